"""What the workflows and activities of collection jobs say to each other."""

from uuid import UUID

from pydantic import AliasChoices, Field

from domain.collection.submissions import Status
from domain.commands.messages import Standing, Verdict
from domain.model import Model

EDIT, DELETE, REVIEW, SCREEN = "edit", "delete", "review", "screen"  # updates


class JobRun(Model):
    job_id: UUID
    is_new: bool = False
    gate_queue: str | None = None  # set when its example is to be fetched


class SubmissionRun(Model):
    submission_id: UUID
    is_new: bool = False
    gate_queue: str | None = None  # set when it has a file


class Posted(Verdict):
    approval_id: UUID | None = None  # set when nothing was done, for want of a co-signature


class Reviewed(Model):
    decided_ids: tuple[UUID, ...] = ()
    status: Status | None = None
    filled_job_ids: tuple[UUID, ...] = ()


class JobStanding(Standing):
    status: str = Field(validation_alias=AliasChoices("status", "stage"))  # 0.1.0 wrote the latter


class SubmissionStanding(Standing):
    has_file_to_delete: bool = False
    may_be_judged: bool = False  # by its project's gold and checks
    awaits_model: bool = False  # whose vote is one of its checks


class SubmissionIds(Model):
    ids: tuple[UUID, ...]


class JobSubmissions(Model):
    job_id: UUID
    status: Status
