"""The gateway: every surface behind one port."""

import uvicorn
from starlette.types import ASGIApp, Receive, Scope, Send

from api import mcp
from api.agent.app import agent_surface
from api.drops.app import drops_surface
from api.firsthand.app import firsthand_surface
from api.gateway import Gateway
from api.guards import Guards
from api.opendojo import account, download, jobs, members, submissions, uploads
from api.opentrain.app import opentrain_surface
from api.partner.app import partner_surface
from api.projects import contributors, exports, imports, projects
from api.sandbox import accounts as sandbox_accounts
from api.sandbox import chain
from api.site import discovery, files, health, media, stripe
from api.surface import surface
from api.tus.app import tus_surface
from api.web.app import web_app
from api.web.sandbox import SANDBOX_PAGES
from api.work.app import work_surface
from domain.settings import Mode

_SITE_PATHS = (
    "/healthz",
    "/media/",
    "/files/",
    "/llms.txt",
    "/auth.md",
    "/.well-known/",
    "/stripe/",
)


def create_app(gateway: Gateway) -> ASGIApp:
    buying = (
        projects,
        imports,
        exports,
        contributors,
        jobs,
        submissions,
        download,
        members,
        uploads,
        account,
    )
    surfaces = [
        surface(
            gateway, "Gleanery: projects and collection jobs", "/v1", *(m.router for m in buying)
        ),
        work_surface(gateway),
        tus_surface(gateway),
        opentrain_surface(gateway),
        agent_surface(gateway),
        partner_surface(gateway),
        drops_surface(gateway),  # after the others that are under /api
        firsthand_surface(gateway),
    ]
    if gateway.settings.mode is Mode.SANDBOX:
        surfaces.append(
            surface(gateway, "Gleanery: sandbox", "/sandbox", sandbox_accounts.router, chain.router)
        )
    site = surface(
        gateway, "Gleanery", "", *(m.router for m in (health, media, files, discovery, stripe))
    )
    pages = web_app(gateway)

    # Unlike a mount, this leaves the path whole, so each OpenAPI document shows full paths.
    async def by_prefix(scope: Scope, receive: Receive, send: Send) -> None:
        path = scope["path"]
        chosen = (app for app in surfaces if path.startswith(f"{app.state.prefix}/"))
        if path == mcp.PATH:
            scope["state"]["surface"] = mcp.PATH
            await mcp.serve_mcp(whole, gateway.settings, scope, receive, send)
            return
        if path.startswith(_SITE_PATHS):
            app = site
        else:
            app = pages if path in SANDBOX_PAGES else next(chosen, pages)
        if app is pages and not path.startswith("/static/"):
            await gateway.brand.refresh_if_old(gateway.db)
        scope["state"]["surface"] = app.state.prefix or "/"
        await app(scope, receive, send)

    whole = Guards(by_prefix)
    return whole


def server_config(gateway: Gateway) -> uvicorn.Config:
    return uvicorn.Config(
        create_app(gateway),
        host=gateway.settings.host,
        port=gateway.settings.port,
        lifespan="off",
        ws="none",
        log_config=None,
        access_log=False,  # see api/observing.py
        server_header=False,
        proxy_headers=False,
        timeout_keep_alive=75,  # longer than clients' and proxies', so that they close first
        timeout_lame_duck=gateway.settings.drain_seconds,
        timeout_graceful_shutdown=gateway.settings.shutdown_seconds,
    )
