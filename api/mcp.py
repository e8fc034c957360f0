"""MCP over streamable HTTP. It keeps no session, so any gateway can answer any request.

A tool calls this same gateway's routes in its caller's name, and so meets all their checks.
"""

import asyncio
import importlib

import httpx
from starlette.requests import Request
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Receive, Scope, Send

from api.guards import MAX_BODY_BYTES
from domain.settings import Settings
from gleanery import Client, ClientError

PATH = "/mcp"


async def serve_mcp(
    gateway: ASGIApp, settings: Settings, scope: Scope, receive: Receive, send: Send
) -> None:
    await asyncio.to_thread(importlib.import_module, "gleanery.tools")  # the SDK takes seconds
    from mcp.server.streamable_http_manager import StreamableHTTPSessionManager

    from gleanery.tools import create_server, read_toolsets

    request = Request(scope)
    try:
        if request.headers.get("Origin", settings.base_url) != settings.base_url:
            raise ClientError("A page of another site cannot call this.")
        toolsets = read_toolsets(request.query_params.get("toolsets", ""))
    except ClientError as error:
        await JSONResponse(error.as_json(), 400)(scope, receive, send)
        return
    bearer = request.headers.get("Authorization", "").partition(" ")[2].strip()
    whereabouts = ("X-Forwarded-For", settings.country_header, settings.region_header)

    def connect(token: str | None) -> Client:
        peer = tuple(request.client or ("127.0.0.1", 0))
        return Client(
            settings.base_url,
            bearer or token,
            remembers=False,
            transport=httpx.ASGITransport(gateway, raise_app_exceptions=False, client=peer),  # type: ignore[arg-type]
            headers=[
                (n, v.encode("latin-1")) for n in whereabouts for v in request.headers.getlist(n)
            ],
            trust_env=False,
        )

    manager = StreamableHTTPSessionManager(
        create_server(connect, toolsets, is_local=False, takes_token=not bearer),
        json_response=True,
        stateless=True,
        max_request_body_size=MAX_BODY_BYTES,
    )
    scope["state"]["body_limit"].max_bytes = (
        2 * MAX_BODY_BYTES
    )  # so that the SDK's refusal comes first
    async with manager.run():
        await manager.handle_request(scope, receive, send)
