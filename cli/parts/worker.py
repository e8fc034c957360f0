"""`gleanery worker`."""

import asyncio
import signal

import uvloop

from activities.vision.catalog import ModelMissing, choose_model
from cli.errors import CommandError
from cli.parts.startup import open_database, start_process
from domain.settings import Settings
from worker.main import serve_main, serve_media


def run_worker(settings: Settings, *, main: bool, media: bool) -> None:
    try:
        model = choose_model(settings) if media else None
    except ModelMissing as error:
        raise CommandError(str(error)) from None
    start_process()
    uvloop.run(_serve_until_signalled(settings, main, model))


async def _serve_until_signalled(settings: Settings, main: bool, model: str | None) -> None:
    async with open_database(settings) as db, asyncio.TaskGroup() as tasks:
        serving = [tasks.create_task(serve_main(settings, db))] if main else []
        if model is not None:
            serving.append(tasks.create_task(serve_media(settings, db, model)))
        for stop in (signal.SIGINT, signal.SIGTERM):
            asyncio.get_running_loop().add_signal_handler(
                stop, lambda: [t.cancel() for t in serving]
            )
