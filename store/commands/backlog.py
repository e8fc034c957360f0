"""What workflows have yet to do: every open row, and how far behind the work is."""

from datetime import datetime
from uuid import UUID

from sqlalchemy import DateTime, cast, func, literal, null, select, union

from domain.commands import lifecycles
from store.accounts.tables import claims
from store.commands.open_rows import OpenRows
from store.commands.tables import approvals, wakeups
from store.database import Connection
from store.events.tables import deliveries
from store.kinds import KINDS
from store.money.tables import top_ups
from store.notices.tables import notice_boxes

OPEN_ROWS = {
    lifecycles.CLAIM: OpenRows(claims),
    lifecycles.APPROVAL: OpenRows(approvals),
    lifecycles.TOP_UP: OpenRows(top_ups),
    lifecycles.DELIVERY: OpenRows(deliveries),
    lifecycles.NOTICES: OpenRows(notice_boxes),
    **{lifecycle: rows for kind in KINDS for lifecycle, rows in kind.open_rows.items()},
}
_DUE_AT = {
    **{str(name): rows.deadline for name, rows in OPEN_ROWS.items() if rows.deadline is not None},
    "wakeup": wakeups.c.due_at,
}
_OVERDUE = select(
    *(
        select(func.greatest(0, func.extract("epoch", func.now() - func.min(due_at))))
        .scalar_subquery()
        .label(kind)
        for kind, due_at in _DUE_AT.items()
    )
)


async def wake_open_rows(conn: Connection, due_before: datetime | None) -> int:
    """All of them, or only those that are overdue. One that is to be woken already is left."""
    count = 0
    for lifecycle, rows in OPEN_ROWS.items():
        asked_for = select(wakeups.c.row_id).filter_by(lifecycle=lifecycle)
        for ids in rows.ids(due_before):
            new = ids.except_(asked_for).subquery()
            adding = wakeups.insert().from_select(
                ["row_id", "lifecycle"], select(new.c.id, literal(str(lifecycle)))
            )
            count += len((await conn.execute(adding.returning(wakeups.c.id))).all())
    return count


async def list_open_rows(conn: Connection) -> list[tuple[lifecycles.Lifecycle, UUID]]:
    """The one whose deadline is nearest comes first."""
    parts = [
        ids.add_columns(
            literal(str(lifecycle)).label("lifecycle"),
            (cast(null(), DateTime(True)) if rows.deadline is None else rows.deadline).label("due"),
        )
        for lifecycle, rows in OPEN_ROWS.items()
        for ids in rows.ids(None)
    ]
    found = await conn.execute(union(*parts).order_by("due"))
    return [(lifecycles.Lifecycle(row.lifecycle), row.id) for row in found]


async def seconds_overdue(conn: Connection) -> dict[str, float]:
    overdue = (await conn.execute(_OVERDUE)).mappings().one()
    return {kind: float(seconds) for kind, seconds in overdue.items()}
