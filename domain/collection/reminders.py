"""Telling a buyer that the timer is about to pay for work which nobody has looked at.

A submission asks for a reminder when a quarter of its window is left. That reminder also covers
all that its buyer was sent in the quarter after it, on any job. So with a window of 48 hours, each
submission is told of 12 to 24 hours ahead, and a buyer gets at most one mail in 12 hours.
"""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from uuid import UUID

from domain.collection.events import CollectionEvent
from domain.collection.submissions import Status, Submission
from domain.events.events import Event
from domain.events.mail import Note
from domain.model import Model
from domain.money.money import dollars
from domain.settings import Settings
from domain.wire import Instant

MAX_JOBS_IN_A_MAIL = 10


class Due(Model):
    """The work on one job or project that a reminder tells of."""

    job_id: UUID
    title: str
    is_project: bool
    count: int
    amount_micros: int
    deadline: Instant  # the first

    def event(self, buyer_id: UUID) -> Event:
        return Event(
            account_id=buyer_id,
            type=CollectionEvent.JOB_REVIEW_DUE,
            subject_id=self.job_id,
            job_id=self.job_id,
            data=self.model_dump(mode="json", exclude={"job_id", "title"}),
        )


def notice_period(submission: Submission) -> timedelta | None:
    """How long before its deadline it asks for a reminder."""
    if submission.status is not Status.PENDING or submission.deadline is None:
        return None
    return (submission.deadline - submission.pending_since) / 4


def covers_until(submission: Submission, now: datetime) -> datetime | None:
    """Its reminder is for the work that was pending by then. None if it needs none."""
    if (period := notice_period(submission)) is None:
        return None
    return min(now, submission.pending_since + period)


def notice(settings: Settings, soonest_first: Sequence[Due]) -> Note:
    count = sum(due.count for due in soonest_first)
    amount = dollars(sum(due.amount_micros for due in soonest_first))
    parts = [f"Unless you review this work first, the timer will pay up to {amount} for it."]
    parts += [_paragraph(settings, due) for due in soonest_first[:MAX_JOBS_IN_A_MAIL]]
    if others := len(soonest_first[MAX_JOBS_IN_A_MAIL:]):
        parts.append(f"The rest is on {_counted(others, 'other job')}.")
    parts.append("All your jobs and projects are on your desk:")
    subject = f"{_counted(count, 'submission')} will soon be paid for without your review"
    return Note(subject, "\n\n".join(parts), f"{settings.base_url}/desk")


def _paragraph(settings: Settings, due: Due) -> str:
    path = f"projects/{due.job_id}/review" if due.is_project else f"jobs/{due.job_id}"
    work = _counted(due.count, "page" if due.is_project else "submission")
    when = f"{due.deadline.astimezone(UTC):%Y-%m-%d %H:%M} UTC"
    return (
        f"{' '.join(due.title.split())}\n"
        f"{work} for {dollars(due.amount_micros)}, to be paid from {when}\n"
        f"{settings.base_url}/desk/{path}"
    )


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
