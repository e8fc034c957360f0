"""This surface's routes."""

from fastapi import FastAPI

from api.agent import identity, oauth
from api.agent.errors import OAuthEnvelope
from api.gateway import Gateway
from api.surface import surface


def agent_surface(gateway: Gateway) -> FastAPI:
    routers = (identity.router, oauth.router)
    return surface(
        gateway, "Gleanery: registering", "/api/agent", *routers, envelope=OAuthEnvelope()
    )
