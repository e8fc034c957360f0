"""The queue of live jobs whose words are doubtful, and the wordings that a model has cleared."""

from collections.abc import Sequence
from datetime import datetime
from uuid import UUID

from sqlalchemy import delete, exists, select, update
from sqlalchemy.dialects.postgresql import insert

from domain.accounts.complaints import Ruling
from domain.moderation.doubts import CLEARED_FOR, Doubt
from domain.moderation.moderator import MAX_PASSAGES, Passage, Wording
from store.accounts.tables import cleared_wordings, doubts
from store.database import Connection

_QUEUE_LENGTH = 50
_IS_OPEN = doubts.c.status == Ruling.OPEN.value


async def add(
    tx: Connection, job_id: UUID, account_id: UUID, passages: Sequence[Passage], now: datetime
) -> None:
    """Under the job's lock. Only words that are new to it bring a dismissed job back."""
    row = (await tx.execute(select(doubts).where(doubts.c.id == job_id))).first()
    known = Doubt.model_validate(row._asdict()).passages if row else ()
    if not (new := [passage for passage in passages if passage not in known]):
        return
    kept = [passage.model_dump() for passage in (*new, *known)][: 2 * MAX_PASSAGES]
    since = row.created_at if row and row.status == Ruling.OPEN else now
    values = {"passages": kept, "status": Ruling.OPEN.value, "created_at": since}
    await tx.execute(
        insert(doubts)
        .values(id=job_id, account_id=account_id, **values)
        .on_conflict_do_update(index_elements=["id"], set_=values)
    )


async def list_open(conn: Connection) -> list[Doubt]:
    """Oldest first."""
    query = select(doubts).where(_IS_OPEN).order_by(doubts.c.created_at).limit(_QUEUE_LENGTH)
    return [Doubt.model_validate(row._asdict()) for row in await conn.execute(query)]


async def close(tx: Connection, job_id: UUID, ruling: Ruling) -> UUID | None:
    """Returns the job's buyer, if it was in the queue."""
    its_own = update(doubts).where(doubts.c.id == job_id, _IS_OPEN).values(status=ruling.value)
    buyer_id: UUID | None = await tx.scalar(its_own.returning(doubts.c.account_id))
    return buyer_id


async def clear(tx: Connection, account_id: UUID, wording: Wording, now: datetime) -> None:
    row = {"account_id": account_id, "digest": wording.digest, "created_at": now}
    await tx.execute(insert(cleared_wordings).values(row).on_conflict_do_nothing())


async def is_cleared(conn: Connection, account_id: UUID, wording: Wording) -> bool:
    columns = cleared_wordings.c
    found = exists().where(columns.account_id == account_id, columns.digest == wording.digest)
    return bool(await conn.scalar(select(found)))


async def forget_old(conn: Connection, now: datetime) -> None:
    is_old = cleared_wordings.c.created_at < now - CLEARED_FOR
    await conn.execute(delete(cleared_wordings).where(is_old))
