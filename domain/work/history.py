"""One person's work and earnings, line by line."""

from dataclasses import dataclass
from datetime import datetime
from uuid import UUID

from domain.model import Model


@dataclass(frozen=True, kw_only=True)
class Line:
    """A piece of work, or a place that was taken for one."""

    sort: str  # which names how it is shown
    work: Model  # its kind's own, for that
    id: UUID
    job_id: UUID  # for a milestone, its contract's
    title: str
    created_at: datetime
    status: str
    net_micros: int  # what it paid, or would


class PaidFor(Model):
    sort: str
    job_id: UUID | None = None
    title: str = ""


class Earning(Model):
    """A payment for work, or one that was taken back."""

    id: UUID
    created_at: datetime
    amount_micros: int
    paid_for: PaidFor | None
