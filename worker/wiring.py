"""Which workflows and activities run on which task queue."""

import asyncio
from collections.abc import AsyncIterator, Callable, Collection
from contextlib import AsyncExitStack, asynccontextmanager
from datetime import timedelta

from temporalio.client import Client
from temporalio.worker import UnsandboxedWorkflowRunner, Worker
from temporalio.workflow import NondeterminismError

from activities.events.sending import SendingActivities
from activities.media.gate import GateActivities
from activities.media.pool import DecoderPool
from activities.media.repeats import RepeatFinder
from activities.notices.pushing import PushActivities
from domain.commands.messages import MAIN_QUEUE, MEDIA_QUEUE, TRANSCODE_QUEUE, WEBHOOK_QUEUE
from domain.settings import Settings
from store.database import Database
from store.media.blobs import Blobs
from worker.failures import PlainFailures
from worker.metrics import Timing
from workflows.engine import ENGINE
from workflows.kinds import KINDS

WORKFLOWS = tuple(one for kind in (ENGINE, *KINDS) for one in kind.workflows)

# The SDK's sandbox imports a workflow's modules afresh for every run, which costs more than the
# run. These workflows keep no state in modules, and replay tests hold them to being deterministic.
RUNNER = UnsandboxedWorkflowRunner()
_SENDS_AT_ONCE = 500


def workflow_worker(
    client: Client, settings: Settings, queue: str, workflows: Collection[type], *steps: object
) -> Worker:
    return Worker(
        client,
        task_queue=queue,
        workflows=list(workflows),
        activities=_activities_of(*steps),
        workflow_runner=RUNNER,
        max_cached_workflows=1000,
        # A run that this code cannot replay ends. If its row is open, another takes its place.
        workflow_failure_exception_types=[NondeterminismError],
        # How long a task waits for the worker that last ran its workflow, which may have died.
        sticky_queue_schedule_to_start_timeout=timedelta(seconds=2),
        graceful_shutdown_timeout=timedelta(seconds=settings.shutdown_seconds),
        interceptors=[Timing(), PlainFailures()],
    )


def activity_worker(
    client: Client, settings: Settings, queue: str, at_once: int, *steps: object
) -> Worker:
    return Worker(
        client,
        task_queue=queue,
        activities=_activities_of(*steps),
        max_concurrent_activities=at_once,  # the rest stay on the queue, for any worker
        max_heartbeat_throttle_interval=timedelta(seconds=2),
        graceful_shutdown_timeout=timedelta(seconds=settings.shutdown_seconds),
        interceptors=[Timing(), PlainFailures()],
    )


@asynccontextmanager
async def main_workers(
    client: Client, db: Database, blobs: Blobs, settings: Settings
) -> AsyncIterator[None]:
    steps = [one for kind in (ENGINE, *KINDS) for one in kind.activities(db, blobs, settings)]
    calls = (SendingActivities(db, settings), PushActivities(db, settings))
    async with (
        workflow_worker(client, settings, MAIN_QUEUE, WORKFLOWS, *steps),
        activity_worker(client, settings, WEBHOOK_QUEUE, _SENDS_AT_ONCE, *calls),
    ):
        yield


@asynccontextmanager
async def media_workers(
    client: Client, db: Database, blobs: Blobs, settings: Settings, model: str
) -> AsyncIterator[None]:
    """Recordings have a queue and decoders of their own, so no photo waits behind a long video."""
    from activities.media.vision.analyst import (
        Analyst,  # a worker for the main queue has no use for it
    )

    analyst = await asyncio.to_thread(Analyst, model)
    repeats, size = RepeatFinder(db, blobs, analyst), settings.decoder_processes
    time_limits = {
        MEDIA_QUEUE: settings.decode_seconds,
        TRANSCODE_QUEUE: settings.transcode_seconds,
    }
    async with AsyncExitStack() as stack:
        for queue, seconds in time_limits.items():
            decoders = DecoderPool(size, seconds, settings.decoder_memory_mb)
            stack.push_async_callback(decoders.close)
            steps = (
                GateActivities(db, blobs, decoders, repeats),
                *(
                    one(db, blobs, decoders, analyst)
                    for kind in KINDS
                    for one in kind.media_activities
                ),
            )
            await stack.enter_async_context(activity_worker(client, settings, queue, size, *steps))
        yield


def _activities_of(*owners: object) -> list[Callable[..., object]]:
    """Every public method of an activities class is an activity."""
    return [
        getattr(owner, name) for owner in owners for name in dir(owner) if not name.startswith("_")
    ]
