"""Drops, as their sender's desk lists them."""

from collections.abc import Sequence
from uuid import UUID

from sqlalchemy import case, func, select

from domain.accounts.accounts import Caller
from domain.accounts.purchases import Standing, State
from domain.drops.drops import IN_ESCROW, MAX_CLAIMS, Brief, DropStatus
from store.database import Connection
from store.drops.tables import drop_claims, drops
from store.kind import Purchases, Rows
from store.money import spending

_STATE = case(
    (drops.c.is_blocked, State.TAKEN_DOWN),
    (drops.c.status == DropStatus.PENDING_PAYMENT, State.DRAFT),
    (drops.c.status.in_(IN_ESCROW), State.RUNNING),
    (drops.c.status == DropStatus.VERIFIED, State.FINISHED),
    else_=State.CANCELLED,
)
_ENTRIES = (
    select(func.count(drop_claims.c.entered_at))
    .where(drop_claims.c.drop_id == drops.c.id)
    .scalar_subquery()
)
_WAITING = case((drops.c.status == DropStatus.AWAITING_RANKING, _ENTRIES), else_=0)
_SUBJECTS = select(drops.c.id.label("subject_id"), drops.c.id.label("purchase_id")).subquery()


def _sent(caller: Caller) -> Rows:
    return select(
        drops.c.id, drops.c.created_at, _STATE.label("state"), _WAITING.label("waiting_count")
    ).where(drops.c.account_id == caller.account.id)


async def _read(conn: Connection, ids: Sequence[UUID]) -> dict[UUID, Standing]:
    spent = await spending.totals(conn, _SUBJECTS, ids)
    briefs = select(drops.c.id, _ENTRIES.label("entries"), *drops.c[*Brief.model_fields])
    return {
        row.id: Standing(
            title=Brief.model_validate(row._asdict()).title,
            done=row.entries,
            wanted=MAX_CLAIMS,
            spent_micros=spent[row.id],
            budget_micros=row.price_micros,
        )
        for row in await conn.execute(briefs.where(drops.c.id.in_(ids)))
    }


SENT_DROPS = Purchases(
    name="drops", noun="Drop", pieces="entries", reached_by=_sent, read=_read, subjects=_SUBJECTS
)
