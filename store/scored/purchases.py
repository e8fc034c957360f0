"""Scored jobs, as their buyer's desk lists them."""

from collections.abc import Sequence
from uuid import UUID

from sqlalchemy import case, func, select

from domain.accounts.accounts import Caller
from domain.accounts.purchases import Standing, State
from domain.scored.files import FileStatus
from store.database import Connection
from store.kind import Purchases, Rows
from store.scored import jobs
from store.scored.tables import scored_files as files
from store.scored.tables import scored_jobs

_STATE = case(
    (scored_jobs.c.is_blocked, State.TAKEN_DOWN),
    (scored_jobs.c.cancelled_at.is_not(None), State.CANCELLED),
    (scored_jobs.c.completed_at.is_not(None), State.FINISHED),
    else_=State.RUNNING,
)
_IN_REVIEW = select(func.count()).where(
    files.c.job_id == scored_jobs.c.id, files.c.status == FileStatus.PENDING_REVIEW
)
_WAITING = case((scored_jobs.c.taken_count > 0, _IN_REVIEW.scalar_subquery()), else_=0)


def _owned(caller: Caller) -> Rows:
    return select(
        scored_jobs.c.id,
        scored_jobs.c.created_at,
        _STATE.label("state"),
        _WAITING.label("waiting_count"),
    ).where(scored_jobs.c.account_id == caller.account.id)


async def _read(conn: Connection, ids: Sequence[UUID]) -> dict[UUID, Standing]:
    found = await jobs.by_id(conn, set(ids))
    may_be_voided = [job.id for job in found.values() if job.cancelled_at]
    query = select(files.c.job_id, func.sum(files.c.kept_micros)).group_by(files.c.job_id)
    kept = dict((await conn.execute(query.where(files.c.job_id.in_(may_be_voided)))).all())
    return {
        job.id: Standing(
            title=job.terms.heading,
            done=job.approved_count,
            wanted=job.terms.files_needed,
            spent_micros=job.terms.total_micros - job.unspent_micros + int(kept.get(job.id, 0)),
            budget_micros=job.terms.total_micros,
        )
        for job in found.values()
    }


SCORED_JOBS = Purchases(
    name="scored",
    noun="Scored job",
    pieces="files",
    reached_by=_owned,
    read=_read,
    subjects=select(
        scored_jobs.c.id.label("subject_id"), scored_jobs.c.id.label("purchase_id")
    ).subquery(),
    paid_work=select(
        files.c.job_id.label("subject_id"),
        files.c.job_id.label("purchase_id"),
        func.coalesce(files.c.approved_at, files.c.created_at).label("paid_at"),
        case((files.c.status == FileStatus.APPROVED, 1), else_=0).label("pieces"),
    )
    .where(files.c.approved_at.is_not(None) | (files.c.kept_micros > 0))  # voided, and part spent
    .subquery(),
)
