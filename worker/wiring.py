"""Which workflows and activities run on which task queue."""

from collections.abc import AsyncIterator, Callable, Collection
from contextlib import AsyncExitStack, asynccontextmanager
from datetime import timedelta

from temporalio.client import Client
from temporalio.worker import UnsandboxedWorkflowRunner, Worker

from activities.commands import CommandActivities
from activities.disposal import DisposalActivities
from activities.examples import ExampleActivities
from activities.gate import GateActivities
from activities.jobs import JobActivities
from activities.media.pool import DecoderPool
from activities.submissions import SubmissionActivities
from activities.wake import WakeActivities
from domain.messages import MAIN_QUEUE, MEDIA_QUEUE
from domain.settings import Settings
from store.blobs import Blobs
from store.database import Database
from workflows.job import JobWorkflow
from workflows.review import BulkReviewWorkflow
from workflows.submission import SubmissionWorkflow
from workflows.upload import UploadWorkflow

WORKFLOWS = (JobWorkflow, SubmissionWorkflow, BulkReviewWorkflow, UploadWorkflow)

# The SDK's sandbox imports a workflow's modules afresh for every run, which costs more than the run.
# These workflows keep no state in modules, and replay tests hold them to being deterministic.
RUNNER = UnsandboxedWorkflowRunner()
_GRACE = timedelta(seconds=5)


def workflow_worker(
    client: Client, queue: str, workflows: Collection[type], *steps: object
) -> Worker:
    return Worker(
        client,
        task_queue=queue,
        workflows=list(workflows),
        activities=_activities_of(*steps),
        workflow_runner=RUNNER,
        max_cached_workflows=1000,
        # How long a task waits for the worker that last ran its workflow, which may have died.
        sticky_queue_schedule_to_start_timeout=timedelta(seconds=2),
        graceful_shutdown_timeout=_GRACE,
    )


@asynccontextmanager
async def running_workers(
    client: Client, db: Database, blobs: Blobs, settings: Settings, queues: Collection[str]
) -> AsyncIterator[None]:
    examples = ExampleActivities(db, blobs, settings)
    async with AsyncExitStack() as stack:
        if MAIN_QUEUE in queues:
            steps = (
                CommandActivities(db),
                DisposalActivities(db, blobs),
                JobActivities(db, settings),
                SubmissionActivities(db, settings),
                WakeActivities(db),
                examples,
            )
            await stack.enter_async_context(workflow_worker(client, MAIN_QUEUE, WORKFLOWS, *steps))
        if MEDIA_QUEUE in queues:
            decoders = DecoderPool(settings.decoder_processes)
            stack.push_async_callback(decoders.close)
            media_worker = Worker(
                client,
                task_queue=MEDIA_QUEUE,
                activities=_activities_of(GateActivities(db, blobs, decoders), examples),
                max_concurrent_activities=4 * settings.decoder_processes,
                graceful_shutdown_timeout=_GRACE,
            )
            await stack.enter_async_context(media_worker)
        yield


def _activities_of(*owners: object) -> list[Callable[..., object]]:
    """Every public method of an activities class is an activity."""
    return [
        getattr(owner, name) for owner in owners for name in dir(owner) if not name.startswith("_")
    ]
