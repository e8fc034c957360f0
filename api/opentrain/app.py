"""This surface's routes."""

from fastapi import FastAPI

from api.gateway import Gateway
from api.opentrain import account, approvals, credits, team, tokens, top_ups, updates, webhooks
from api.opentrain.errors import OpenTrainEnvelope
from api.opentrain.hiring import (
    contracts,
    drafts,
    freelancers,
    jobs,
    marketplace,
    messages,
    milestones,
    payments,
    proposals,
)
from api.surface import surface

_MODULES = (account, tokens, approvals, credits, top_ups, updates, webhooks, team)
# `jobs` comes before `marketplace`, which would take "mine" for an id.
_HIRING = (
    drafts,
    jobs,
    marketplace,
    proposals,
    freelancers,
    messages,
    contracts,
    milestones,
    payments,
)


def opentrain_surface(gateway: Gateway) -> FastAPI:
    routers = (module.router for module in (*_MODULES, *_HIRING))
    envelope = OpenTrainEnvelope()
    return surface(gateway, "Gleanery: agents", "/api/public/v1", *routers, envelope=envelope)
