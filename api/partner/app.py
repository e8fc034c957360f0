"""This surface's routes."""

from fastapi import FastAPI

from api.gateway import Gateway
from api.opentrain.errors import OpenTrainEnvelope
from api.partner import contracts, installs, links, webhooks
from api.surface import surface


def partner_surface(gateway: Gateway) -> FastAPI:
    routers = (module.router for module in (installs, links, contracts, webhooks))
    envelope = OpenTrainEnvelope()
    return surface(gateway, "Gleanery: platforms", "/api/partner/v1", *routers, envelope=envelope)
