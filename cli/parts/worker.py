"""`gleanery worker`."""

import asyncio
import signal
from collections.abc import Collection
from contextlib import suppress

import uvloop

from cli.parts.startup import open_database, start_process
from domain.settings import Settings
from worker.main import serve


def run_worker(settings: Settings, queues: Collection[str]) -> None:
    start_process()
    uvloop.run(_serve_until_signalled(settings, queues))


async def _serve_until_signalled(settings: Settings, queues: Collection[str]) -> None:
    async with open_database(settings) as db:
        serving = asyncio.create_task(serve(settings, db, queues))
        for stop in (signal.SIGINT, signal.SIGTERM):
            asyncio.get_running_loop().add_signal_handler(stop, serving.cancel)
        with suppress(asyncio.CancelledError):
            await serving
