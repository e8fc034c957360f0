"""When a person opened a job's page, so that their work on it can be timed."""

from datetime import datetime, timedelta
from uuid import UUID

from sqlalchemy import delete, text
from sqlalchemy.dialects.postgresql import insert

from store.collection.tables import job_visits
from store.database import Connection

_SAME_VISIT = timedelta(minutes=10)  # a phone may load the page again after using its camera
_KEPT_FOR = timedelta(hours=2)
_END = text("""
    WITH visit AS (
        DELETE FROM job_visits WHERE job_id = :job_id AND account_id = :account_id
        RETURNING opened_at
    )
    UPDATE submissions SET opened_at = visit.opened_at FROM visit
    WHERE id = :id AND visit.opened_at BETWEEN created_at - :kept_for AND created_at
""").bindparams(kept_for=_KEPT_FOR)


async def begin(conn: Connection, job_id: UUID, account_id: UUID, now: datetime) -> None:
    adding = insert(job_visits).values(job_id=job_id, account_id=account_id, opened_at=now)
    await conn.execute(
        adding.on_conflict_do_update(
            index_elements=["account_id", "job_id"],
            set_={"opened_at": now},
            where=job_visits.c.opened_at < now - _SAME_VISIT,
        )
    )


async def end(tx: Connection, job_id: UUID, account_id: UUID, submission_id: UUID) -> None:
    await tx.execute(_END, {"job_id": job_id, "account_id": account_id, "id": submission_id})


async def forget_old(conn: Connection, now: datetime) -> None:
    await conn.execute(delete(job_visits).where(job_visits.c.opened_at < now - _KEPT_FOR))
