"""The events of collection jobs."""

from domain.accounts.accounts import Scope
from domain.events.types import EventType


class CollectionEvent(EventType):
    JOB_POSTED = "job.posted"
    JOB_EDITED = "job.edited"
    JOB_FILLED = "job.filled"
    JOB_REVIEW_DUE = "job.review_due"
    JOB_GOLD_FLAGGED = "job.gold_flagged"
    JOB_DELETED = "job.deleted"
    SUBMISSION_RECEIVED = "submission.received"
    SUBMISSION_PENDING = "submission.pending"
    SUBMISSION_HELD = "submission.held"
    SUBMISSION_APPROVED = "submission.approved"
    SUBMISSION_AUTO_APPROVED = "submission.auto_approved"
    SUBMISSION_REJECTED = "submission.rejected"
    SUBMISSION_EXPIRED = "submission.expired"
    SUBMISSION_CANCELLED = "submission.cancelled"

    @property
    def scope(self) -> Scope:
        return Scope.JOBS_READ


class BonusEvent(EventType):
    BONUS_PAID = "bonus.paid"
    BONUS_RECEIVED = "bonus.received"

    @property
    def scope(self) -> Scope:
        return Scope.PAYMENTS_READ
