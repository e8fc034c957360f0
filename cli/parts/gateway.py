"""`gleanery api`."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import uvicorn
import uvloop

from api.app import create_server
from api.gateway import Gateway
from cli.parts.startup import open_database, start_process
from domain.settings import Settings
from store.blobs import Blobs
from workflows.launcher import Launcher, connect


def run_gateway(settings: Settings) -> None:
    start_process()
    uvloop.run(_serve(settings))


async def _serve(settings: Settings) -> None:
    async with gateway_server(settings) as server:
        await server.serve()


@asynccontextmanager
async def gateway_server(settings: Settings) -> AsyncIterator[uvicorn.Server]:
    async with open_database(settings) as db:
        # Lazily, because reads must work while Temporal is down.
        launcher = Launcher(await connect(settings, lazy=True))
        yield create_server(Gateway(settings, db, Blobs(settings), launcher))
