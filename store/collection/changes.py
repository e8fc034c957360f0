"""Writes a set of changes: rows, events and postings together."""

from sqlalchemy import update

from domain.collection.changes import CollectionChanges
from domain.collection.notices import of_changes
from domain.collection.submissions import WITHHELD, Status
from store.accounts import complaints
from store.collection import submissions
from store.collection import tables as tables
from store.collection.contributors import contributors
from store.collection.projects import decisions
from store.database import Connection, is_among
from store.events import events
from store.media import media
from store.money import ledger
from store.notices import notices
from store.writes import inserting, updating, write

_MOVING_PARTS = {"id", "status", "pending_since", "deadline", "reviewed_at", "reason", "is_blocked"}
_PRICE = {"gross_micros", "fee_micros", "answer_count"}  # it falls when a page is rejected in part
_NOT_IN_THE_ROW = {"media", "pseudonym", "consent", "withdrawn_at"}
_COUNTERS = {"id", "submitted_count", "pending_count", "approved_count"}
_ERASE_TEXT = update(tables.submissions).where(is_among(tables.submissions.c.id)).values(text=None)


async def save(tx: Connection, changes: CollectionChanges) -> None:
    """The caller holds the lock of every job in `changes`."""
    for job_id in changes.filled_job_ids:
        changes.hold(await submissions.list_in_status(tx, job_id, Status.PENDING))

    await decisions.follow(tx, changes)

    moved = changes.moved.values()
    await write(
        tx,
        inserting(
            tables.submissions, [s.model_dump(exclude=_NOT_IN_THE_ROW) for s in changes.accepted]
        ),
        updating(tables.submissions, [s.model_dump(include=_MOVING_PARTS | _PRICE) for s in moved]),
        updating(tables.jobs, [job.model_dump(include=_COUNTERS) for job in changes.jobs.values()]),
        contributors.counting(changes),
        events.appending(changes.events, changes.now),
        *notices.adding(of_changes(changes)),
    )
    if discarded := [one.id for one in moved if one.is_discarded or one.is_blocked]:
        await tx.execute(_ERASE_TEXT, {"ids": discarded})
        await media.discard(tx, discarded)
    await media.withhold(
        tx, [submission.id for submission in moved if submission.status in WITHHELD]
    )
    await media.withhold(tx, changes.paid_late_ids, is_withheld=False)
    await complaints.close_as_paid(tx, changes.paid_late_ids)
    await ledger.post(tx, changes.postings, changes.now)
