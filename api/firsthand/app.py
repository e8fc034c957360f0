"""This surface's routes."""

from fastapi import FastAPI

from api.firsthand import events, exports, jobs, keys, organization, webhooks
from api.firsthand.wire import FirstHandEnvelope
from api.gateway import Gateway
from api.surface import surface


def firsthand_surface(gateway: Gateway) -> FastAPI:
    routers = (module.router for module in (jobs, exports, events, webhooks, keys, organization))
    envelope = FirstHandEnvelope()
    return surface(gateway, "Gleanery: scored jobs", "/firsthand/v1", *routers, envelope=envelope)
