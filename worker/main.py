"""The worker process."""

import asyncio
import logging
import time
from collections.abc import Collection
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from uuid import UUID

from temporalio.api.workflowservice.v1 import DescribeNamespaceRequest
from temporalio.client import Client
from temporalio.service import RPCError

from domain.ids import new_id
from domain.messages import MAIN_QUEUE
from domain.settings import Settings
from store import workers
from store.blobs import Blobs
from store.database import OUTAGES, Database
from worker.reconciliation import Reconciler
from worker.wiring import running_workers
from workflows.launcher import Launcher, connect

log = logging.getLogger(__name__)

_TIDY_EVERY_SECONDS = 60
_RETRY_SECONDS = 1


async def serve(settings: Settings, db: Database, queues: Collection[str]) -> None:
    """Work until cancelled."""
    client = await _connect_when_ready(settings)
    blobs = Blobs(settings)
    worker_id = new_id()
    async with running_workers(client, db, blobs, settings, queues):
        log.info("Working on %s", ", ".join(queues))
        try:
            async with asyncio.TaskGroup() as tasks:
                tasks.create_task(_report_alive(client, settings, worker_id, queues))
                if MAIN_QUEUE in queues:
                    tasks.create_task(_reconcile(client, Reconciler(db, blobs, Launcher(client))))
        finally:
            with suppress(*OUTAGES):
                async with db.connection() as conn:
                    await workers.leave(conn, worker_id)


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
    client: Client, settings: Settings, worker_id: UUID, queues: Collection[str]
) -> None:
    """A beat says that this worker and Temporal are both up. Gateways stop waiting without one."""
    # A connection of its own, so that a busy pool is not mistaken for a dead worker.
    db = Database.of(settings, pool_size=1)
    try:
        while True:
            with suppress(RPCError, *OUTAGES):
                await _namespace_id(client)
                async with db.connection() as conn:
                    await workers.beat(conn, worker_id, queues)
            await asyncio.sleep(workers.BEAT_EVERY.total_seconds())
    finally:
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
