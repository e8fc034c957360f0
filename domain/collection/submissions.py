"""A submission, and the states that it can move between."""

from datetime import datetime, timedelta
from enum import StrEnum
from uuid import UUID

from domain.accounts.consent import Consent
from domain.media.media import Media, Modality
from domain.model import Model


class Status(StrEnum):
    PENDING = "pending"
    HELD = "held"
    APPROVED = "approved"
    AUTO_APPROVED = "auto_approved"
    REJECTED = "rejected"
    EXPIRED = "expired"
    CANCELLED = "cancelled"  # its job was deleted


NEXT: dict[Status, frozenset[Status]] = {
    Status.PENDING: frozenset(
        {Status.APPROVED, Status.AUTO_APPROVED, Status.REJECTED, Status.HELD, Status.CANCELLED}
    ),
    Status.HELD: frozenset({Status.PENDING, Status.EXPIRED, Status.CANCELLED, Status.REJECTED}),
    # Overturned, or paid for on appeal.
    Status.REJECTED: frozenset({Status.APPROVED}),
    Status.EXPIRED: frozenset({Status.APPROVED}),
    Status.CANCELLED: frozenset({Status.APPROVED}),
}
AT_DEADLINE = {Status.PENDING: Status.AUTO_APPROVED, Status.HELD: Status.EXPIRED}

OPEN = frozenset(AT_DEADLINE)  # its price is earmarked
PAID = frozenset({Status.APPROVED, Status.AUTO_APPROVED})
WITHHELD = frozenset({Status.EXPIRED, Status.CANCELLED})  # its buyer can no longer see it
UNPAID = WITHHELD | {Status.REJECTED}

# How long unpaid work is kept, for its contributor to appeal and its buyer to overturn a rejection.
RECONSIDERATION = timedelta(days=7)

# A newcomer's score is that of someone with this many approvals, so one rejection is no ruin.
_BENEFIT_OF_THE_DOUBT = 9


class Submission(Model):
    """Where a submission stands, and its price. The price is fixed when the work is accepted."""

    id: UUID
    job_id: UUID
    buyer_id: UUID
    contributor_id: UUID
    modality: Modality
    status: Status
    gross_micros: int
    fee_micros: int
    created_at: datetime
    pending_since: datetime
    deadline: datetime | None
    reviewed_at: datetime | None = None  # when it was paid, or ended unpaid; None if it was voided
    reason: str | None = None
    is_blocked: bool = False  # taken down: its content is deleted, even if it was paid for
    answer_count: int | None = None  # set if it is a project's page, and it is priced by these

    @property
    def net_micros(self) -> int:
        return self.gross_micros - self.fee_micros

    @property
    def is_discarded(self) -> bool:
        """Work that has not been paid for, and now never will be, is deleted."""
        return self.deadline is None and self.status not in PAID

    @property
    def has_file(self) -> bool:
        return self.modality is not Modality.TEXT and not (self.is_discarded or self.is_blocked)

    def can_be_reconsidered(self, now: datetime) -> bool:
        is_kept = self.status in UNPAID and not self.is_discarded
        return is_kept and self.reviewed_at is not None and now < self.reviewed_at + RECONSIDERATION


class Work(Submission):
    """A submission together with the work itself."""

    text: str | None
    media: Media | None = None
    pseudonym: UUID | None = None  # by which the buyer of a page knows its contributor
    consent: Consent | None = None
    withdrawn_at: datetime | None = None


class TrackRecord(Model):
    """A contributor's submissions, summed up."""

    counts: dict[Status, int]
    upheld_appeals: int

    @property
    def accuracy(self) -> float:
        """From 1 down towards 0. Only a buyer's own decisions count, never a timer's."""
        good = self.counts.get(Status.APPROVED, 0) + _BENEFIT_OF_THE_DOUBT
        return good / (good + self.counts.get(Status.REJECTED, 0) - self.upheld_appeals)
