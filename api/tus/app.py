"""This surface, and what the protocol asks of every request to it."""

from fastapi import FastAPI
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Receive, Scope, Send

from api.gateway import Gateway
from api.surface import surface
from api.tus import uploads


def tus_surface(gateway: Gateway) -> FastAPI:
    app = surface(gateway, "Gleanery: resumable uploads", "/tus", uploads.discovery, uploads.router)
    app.add_middleware(_Protocol)
    return app


class _Protocol:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        scope["state"]["answer_headers"].update(
            {"tus-resumable": uploads.VERSION, "cache-control": "no-store"}
        )
        if method := Headers(scope=scope).get("X-HTTP-Method-Override"):
            scope = {**scope, "method": method.upper()}  # the server must still see the real one
        await self._app(scope, receive, send)
