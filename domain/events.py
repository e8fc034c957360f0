"""The event stream: what happened, written in the transaction that made it happen."""

from uuid import UUID

from pydantic import Field

from domain.ids import new_id
from domain.model import Model


class Event(Model):
    id: UUID = Field(default_factory=new_id)
    account_id: UUID
    type: str
    subject_id: UUID
    job_id: UUID | None = None
