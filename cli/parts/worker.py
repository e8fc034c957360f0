"""`gleanery worker`."""

import asyncio
from collections.abc import Callable, Coroutine
from functools import partial

import uvloop

from activities.vision.catalog import ModelMissing, choose_model
from cli.errors import CommandError
from cli.parts.monitor import Monitor
from cli.parts.startup import on_stop_signal, open_blobs, open_database, start_process
from domain.settings import Settings
from store.database import Database
from store.installation import Mismatch
from worker.main import serve_chain, serve_main, serve_media
from worker.pulse import Pulse

Service = Callable[[Settings, Database, Pulse], Coroutine[None, None, None]]


def run_worker(settings: Settings, *, main: bool, media: bool, chain: bool) -> None:
    try:
        services: list[Service] = []
        if main:
            services.append(partial(serve_main, blobs=open_blobs(settings)))
        if chain:
            services.append(serve_chain)
        if media:
            model = choose_model(settings)
            services.append(partial(serve_media, blobs=open_blobs(settings), model=model))
        start_process(settings)
        uvloop.run(_serve_until_signalled(settings, services))
    except* (ModelMissing, Mismatch, CommandError) as errors:
        raise CommandError(str(errors.exceptions[0])) from None


async def _serve_until_signalled(settings: Settings, services: list[Service]) -> None:
    monitor, pulses = Monitor(), {serve: Pulse(settings) for serve in services}
    async with (
        monitor.serving(settings),
        open_database(settings) as db,
        asyncio.TaskGroup() as tasks,
    ):
        serving = [tasks.create_task(serve(settings, db, pulse)) for serve, pulse in pulses.items()]

        async def is_ready() -> bool:
            return all(pulse.is_beating for pulse in pulses.values())

        def stop() -> None:
            monitor.is_stopping = True
            for task in serving:
                task.cancel()

        monitor.is_ready = is_ready
        on_stop_signal(stop)
