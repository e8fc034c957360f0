"""The worker process."""

import asyncio
import logging
import time
from collections.abc import Collection
from contextlib import suppress
from datetime import UTC, datetime, timedelta

from temporalio.api.workflowservice.v1 import DescribeNamespaceRequest
from temporalio.client import Client
from temporalio.service import RPCError

from domain.ids import new_id
from domain.messages import CHAIN_QUEUE, MAIN_QUEUE, MEDIA_QUEUES
from domain.repeats import describe
from domain.settings import Settings
from store import workers
from store.blobs import Blobs
from store.chain import ChainUnavailable
from store.database import OUTAGES, Database
from worker.custody import chain_worker
from worker.reconciliation import Reconciler
from worker.relay import Relay
from worker.wiring import main_workers, media_workers
from workflows.launcher import Launcher, connect

log = logging.getLogger(__name__)

_TIDY_EVERY_SECONDS = 60
_WATCHER_CHECK_SECONDS = 15
_RETRY_SECONDS = 1


async def serve_main(settings: Settings, db: Database) -> None:
    """Run the workflows and their database steps, until cancelled."""
    client, blobs = await _connect_when_ready(settings), Blobs(settings)
    async with main_workers(client, db, blobs, settings), asyncio.TaskGroup() as tasks:
        tasks.create_task(_report_alive(client, settings, [MAIN_QUEUE]))
        tasks.create_task(Relay(db, Launcher(client)).run())
        tasks.create_task(_reconcile(client, Reconciler(db, blobs, Launcher(client))))


async def serve_media(settings: Settings, db: Database, model: str) -> None:
    """Run the media gate, until cancelled."""
    log.info("Repeats are found by %s", describe(model))
    client = await _connect_when_ready(settings)
    async with media_workers(client, db, Blobs(settings), settings, model):
        await _report_alive(client, settings, MEDIA_QUEUES, model)


async def serve_chain(settings: Settings, db: Database) -> None:
    """Watch for deposits and send transfers, until cancelled."""
    client = await _connect_when_ready(settings)
    while True:
        try:
            async with chain_worker(client, db, settings), asyncio.TaskGroup() as tasks:
                tasks.create_task(_report_alive(client, settings, [CHAIN_QUEUE]))
                tasks.create_task(_keep_watching(Launcher(client)))
        except ChainUnavailable as error:
            log.warning("Waiting for Solana: %s", error)
            await asyncio.sleep(_RETRY_SECONDS)


async def _keep_watching(launcher: Launcher) -> None:
    """The watcher never ends by itself, but Temporal's data can be lost."""
    while True:
        with suppress(RPCError):
            await launcher.watch_deposits()
        await asyncio.sleep(_WATCHER_CHECK_SECONDS)


async def _connect_when_ready(settings: Settings) -> Client:
    while True:
        try:
            client = await connect(settings)
            await _namespace_id(client)
        except (RuntimeError, RPCError) as error:
            log.warning("Waiting for Temporal at %s: %s", settings.temporal_address, error)
            await asyncio.sleep(_RETRY_SECONDS)
        else:
            return client


async def _report_alive(
    client: Client, settings: Settings, queues: Collection[str], model: str | None = None
) -> None:
    """A beat says that this worker and Temporal are both up. Gateways stop waiting without one."""
    # A connection of its own, so that a busy pool is not mistaken for a dead worker.
    db, worker_id = Database.of(settings, pool_size=1), new_id()
    log.info("Working on %s", ", ".join(queues))
    try:
        while True:
            with suppress(RPCError, *OUTAGES):
                await _namespace_id(client)
                async with db.connection() as conn:
                    await workers.beat(conn, worker_id, queues, model)
            await asyncio.sleep(workers.BEAT_EVERY.total_seconds())
    finally:
        with suppress(*OUTAGES):
            async with db.connection() as conn:
                await workers.leave(conn, worker_id)
        await db.close()


async def _reconcile(client: Client, reconciler: Reconciler) -> None:
    adopted, next_tidy = None, time.monotonic()
    while True:
        try:
            if (namespace_id := await _namespace_id(client)) != adopted:
                await reconciler.adopt(namespace_id)
                adopted = namespace_id
            if time.monotonic() >= next_tidy:
                next_tidy = time.monotonic() + _TIDY_EVERY_SECONDS
                await reconciler.tidy(datetime.now(UTC))
        except (RPCError, *OUTAGES) as error:
            log.warning("Reconciliation will try again: %s", error)
        except Exception:
            log.exception("Reconciliation failed, and will try again")
        await asyncio.sleep(2 * _RETRY_SECONDS)


async def _namespace_id(client: Client) -> str:
    described = await client.workflow_service.describe_namespace(
        DescribeNamespaceRequest(namespace=client.namespace), timeout=timedelta(seconds=3)
    )
    return described.namespace_info.id
