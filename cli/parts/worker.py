"""`gleanery worker`."""

import asyncio
import signal
from collections.abc import Callable, Coroutine
from functools import partial

import uvloop

from activities.vision.catalog import ModelMissing, choose_model
from cli.errors import CommandError
from cli.parts.startup import open_database, start_process
from domain.settings import Settings
from store.database import Database
from store.installation import Mismatch
from worker.main import serve_chain, serve_main, serve_media

Service = Callable[[Settings, Database], Coroutine[None, None, None]]


def run_worker(settings: Settings, *, main: bool, media: bool, chain: bool) -> None:
    try:
        services: list[Service] = [serve_main] if main else []
        if chain:
            services.append(serve_chain)
        if media:
            services.append(partial(serve_media, model=choose_model(settings)))
        start_process()
        uvloop.run(_serve_until_signalled(settings, services))
    except* (ModelMissing, Mismatch) as errors:
        raise CommandError(str(errors.exceptions[0])) from None


async def _serve_until_signalled(settings: Settings, services: list[Service]) -> None:
    async with open_database(settings) as db, asyncio.TaskGroup() as tasks:
        serving = [tasks.create_task(serve(settings, db)) for serve in services]
        for stop in (signal.SIGINT, signal.SIGTERM):
            asyncio.get_running_loop().add_signal_handler(
                stop, lambda: [t.cancel() for t in serving]
            )
