"""A job of any kind, or a piece of work, as it is found, reported and taken down."""

from datetime import datetime
from uuid import UUID

from domain.media.media import Modality
from domain.model import Model

TAKEN_DOWN = "An operator has taken this down."


class Record(Model):
    kind: str
    noun: str
    id: UUID
    job_id: UUID
    title: str  # its job's
    status: str
    is_blocked: bool  # taken down
    is_paid: bool = False  # of work that is kept here, which a contract's is not
    buyer_id: UUID
    author_id: UUID  # of a job, its buyer
    amount_micros: int | None
    created_at: datetime
    workflow_id: str
    is_vote: bool = False  # on another's work, whose pay rests on it
    desk_path: str = "/desk"  # where its buyer finds a piece of work
    text: str | None = None
    file: tuple[UUID, Modality] | None = None
    other_files: tuple[tuple[UUID, Modality], ...] = ()  # shown beside its text
    remark: str | None = None  # how far a job has come, or why work was decided as it was

    @property
    def is_job(self) -> bool:
        return self.id == self.job_id
