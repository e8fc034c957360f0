"""Everything that an account has bought, gathered from what each kind declares."""

from collections.abc import Collection
from typing import Any
from uuid import UUID

from sqlalchemy import Row, literal, select

from domain.accounts.accounts import Caller
from domain.accounts.purchases import Purchase, Standing, State
from domain.paging import Page
from store.database import Connection
from store.kinds import KINDS
from store.paging import paged

PURCHASES = {one.name: one for kind in KINDS for one in kind.purchases}


async def list_for(
    conn: Connection,
    caller: Caller,
    page: Page,
    *,
    kind: str | None = None,
    state: State | None = None,
    only_waiting: bool = False,
) -> tuple[list[Purchase], str | None]:
    """Newest first, with the next page's cursor. Each kind is asked for one page at most."""
    rows: list[Row[*tuple[Any, ...]]] = []
    for name in [kind] if kind else PURCHASES:
        own = PURCHASES[name].reached_by(caller).subquery()
        query = select(own, literal(name).label("kind"))
        if state:
            query = query.where(own.c.state == state.value)
        if only_waiting:
            query = query.where(own.c.waiting_count > 0)
        rows += await conn.execute(paged(query, own, page.one_more.but(offset=0)))
    rows.sort(key=lambda row: (row.created_at, row.id), reverse=True)
    rows, cursor = page.cut(rows)
    standings: dict[UUID, Standing] = {}
    for name in {row.kind for row in rows}:
        standings |= await PURCHASES[name].read(conn, [row.id for row in rows if row.kind == name])
    return [Purchase(**row._asdict(), **dict(standings[row.id])) for row in rows], cursor


async def behind(
    conn: Connection, caller: Caller, subject_ids: Collection[UUID]
) -> dict[UUID, tuple[UUID, str]]:
    """The id and title of what each posting's subject is part of, if the caller reaches that."""
    found: dict[UUID, tuple[UUID, str]] = {}
    for one in PURCHASES.values():
        own, subjects = one.reached_by(caller).subquery(), one.subjects
        query = select(subjects.c.subject_id, own.c.id).where(
            subjects.c.subject_id.in_(subject_ids), subjects.c.purchase_id == own.c.id
        )
        if ids := dict((await conn.execute(query)).all()):
            read = await one.read(conn, list({*ids.values()}))
            found |= {subject: (whole, read[whole].title) for subject, whole in ids.items()}
    return found
