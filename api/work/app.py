"""This surface's routes."""

from fastapi import FastAPI

from api.gateway import Gateway
from api.surface import surface
from api.work import (
    bonuses,
    complaints,
    consent,
    drops,
    jobs,
    me,
    projects,
    scored,
    submissions,
    withdrawals,
)
from api.work.hiring import contracts, listings, messages, profile

_MODULES = (
    projects,
    jobs,
    submissions,
    me,
    consent,
    bonuses,
    withdrawals,
    complaints,
    scored,
    drops,
    profile,
    listings,
    contracts,
    messages,
)


def work_surface(gateway: Gateway) -> FastAPI:
    return surface(gateway, "Gleanery: contributing", "/work/v1", *(m.router for m in _MODULES))
