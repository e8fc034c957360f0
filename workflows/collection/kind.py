"""What the engine knows of collection jobs' workflows."""

from uuid import UUID

from activities.collection.examples import ExampleActivities
from activities.collection.jobs import JobActivities
from activities.collection.projects.imports.adding import AddingActivities
from activities.collection.projects.imports.fetching import FetchingActivities
from activities.collection.projects.imports.screening import ScreeningActivities
from activities.collection.projects.imports.staging import StagingActivities
from activities.collection.projects.lifecycles import ProjectActivities
from activities.collection.projects.quality import QualityActivities
from activities.collection.reminders import ReminderActivities
from activities.collection.search import SearchActivities
from activities.collection.submissions import SubmissionActivities
from activities.collection.wake import WakeActivities
from domain.collection.lifecycles import (
    BULK_REVIEW,
    IMPORT,
    JOB,
    LEARNING,
    PAGE,
    PROJECT,
    SEARCH,
    SUBMISSION,
)
from domain.collection.messages import DELETE, EDIT, REVIEW, SCREEN, JobRun, SubmissionRun
from domain.collection.orders import DeleteJob, EditJob, PostJob, ReviewSubmissions, Search, Submit
from domain.collection.projects.orders import AddFiles, AddItems, ImportOrder, SendAnswerFile
from domain.commands.commands import Command
from domain.commands.messages import VERDICT, Ref, UploadRun
from workflows.collection.bulk_review import BulkReviewWorkflow
from workflows.collection.imports import ImportWorkflow
from workflows.collection.job import JobWorkflow
from workflows.collection.learning import LearningWorkflow
from workflows.collection.project import ProjectWorkflow
from workflows.collection.search import SearchWorkflow
from workflows.collection.submission import SubmissionWorkflow
from workflows.kind import Handover, Kind, Run, plain_run


def _job(job_id: UUID, *, is_new: bool = False, gate_queue: str | None = None) -> Run:
    argument = JobRun(job_id=job_id, is_new=is_new, gate_queue=gate_queue)
    return Run(JobWorkflow, argument, JOB.workflow_id(job_id), "Collection job")


def _submission(submission_id: UUID) -> Run:
    argument = SubmissionRun(submission_id=submission_id)
    return Run(SubmissionWorkflow, argument, SUBMISSION.workflow_id(submission_id), "Submission")


def _post(command: Command) -> Handover:
    return Handover(_job(command.id, is_new=True, gate_queue=command.order.gate_queue), VERDICT)


def _edit(command: Command) -> Handover:
    return Handover(_job(EditJob.model_validate(command.payload).job_id), EDIT, Ref(id=command.id))


def _delete(command: Command) -> Handover:
    job_id = DeleteJob.model_validate(command.payload).job_id
    return Handover(_job(job_id), DELETE, Ref(id=command.id))


def _submit(command: Command) -> Handover:
    order = Submit.model_validate(command.payload)
    argument = SubmissionRun(submission_id=command.id, is_new=True, gate_queue=order.gate_queue)
    summary = f"Submission to {JOB.workflow_id(order.job_id)}"
    run = Run(SubmissionWorkflow, argument, SUBMISSION.workflow_id(command.id), summary)
    return Handover(run, VERDICT, job_id=order.job_id)


def _review(command: Command) -> Handover:
    review = ReviewSubmissions.model_validate(command.payload).review
    if review.is_batch:
        summary = f"Bulk {review.decision} of {len(review.submission_ids)} submissions"
        return Handover(plain_run(BulkReviewWorkflow, BULK_REVIEW, summary)(command.id), VERDICT)
    run = _submission(review.submission_ids[0])
    return Handover(run, REVIEW, Ref(id=command.id), is_mostly_running=True)


def _screen(command: Command) -> Handover:
    order = SendAnswerFile.model_validate(command.payload)
    file = UploadRun(upload_id=command.id, gate_queue=order.gate_queue)
    return Handover(_submission(order.page_id), SCREEN, file, is_mostly_running=True)


def _import(command: Command) -> Handover:
    project_id = ImportOrder.model_validate(command.payload).project_id
    summary = f"Import into {PROJECT.workflow_id(project_id)}"
    return Handover(plain_run(ImportWorkflow, IMPORT, summary)(command.id))


def _search(command: Command) -> Handover:
    return Handover(plain_run(SearchWorkflow, SEARCH, "Search for work")(command.id))


COLLECTION = Kind(
    activities=lambda db, blobs, settings: (
        ExampleActivities(db, blobs, settings),
        JobActivities(db, settings),
        SubmissionActivities(db, settings),
        ReminderActivities(db, settings),
        WakeActivities(db),
        ProjectActivities(db),
        QualityActivities(db, blobs, settings),
        FetchingActivities(db, blobs, settings),
        AddingActivities(db, blobs, settings),
    ),
    media_activities=(SearchActivities, StagingActivities, ScreeningActivities),
    workflows=(
        JobWorkflow,
        SubmissionWorkflow,
        BulkReviewWorkflow,
        SearchWorkflow,
        ProjectWorkflow,
        ImportWorkflow,
        LearningWorkflow,
    ),
    runs={
        JOB: _job,
        SUBMISSION: _submission,
        PAGE: _submission,
        PROJECT: plain_run(ProjectWorkflow, PROJECT, "Project"),
        LEARNING: plain_run(LearningWorkflow, LEARNING, "Learning from a project's answers"),
    },
    handovers={
        PostJob.kind: _post,
        EditJob.kind: _edit,
        DeleteJob.kind: _delete,
        Submit.kind: _submit,
        ReviewSubmissions.kind: _review,
        Search.kind: _search,
        SendAnswerFile.kind: _screen,
        AddFiles.kind: _import,
        AddItems.kind: _import,
    },
)
