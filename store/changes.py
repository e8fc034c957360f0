"""Writes a set of changes: rows, events and postings together, in a few statements."""

from sqlalchemy import update

from domain.changes import Changes
from domain.submissions import DISCARDED, Status, Submission
from store import events, jobs, ledger, media, submissions
from store.database import Connection, insert_all, is_among, update_all
from store.tables import submissions as submissions_table

_MOVING_PARTS = {"id", "status", "pending_since", "deadline", "reviewed_at", "reason"}
_ERASE_TEXT = update(submissions_table).where(is_among(submissions_table.c.id)).values(text=None)


async def add_submission(tx: Connection, submission: Submission, text: str | None) -> None:
    await insert_all(tx, submissions_table, [submission.model_dump() | {"text": text}])


async def save(tx: Connection, changes: Changes) -> None:
    """The caller holds the lock of every job in `changes`."""
    for job_id in changes.filled_job_ids:
        changes.hold(await submissions.list_in_status(tx, job_id, Status.PENDING))

    moved = changes.moved.values()
    await update_all(tx, submissions_table, [s.model_dump(include=_MOVING_PARTS) for s in moved])
    if discarded := [submission.id for submission in moved if submission.status in DISCARDED]:
        await tx.execute(_ERASE_TEXT, {"ids": discarded})
        await media.discard(tx, discarded)
    await jobs.save_counters(tx, changes.jobs.values())
    await events.append(tx, changes.events, changes.now)
    await ledger.post(tx, changes.postings, changes.now)
