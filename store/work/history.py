"""One person's work and earnings, gathered from every kind of job."""

from uuid import UUID

from sqlalchemy import select

from domain.money.ledger import Book, PostingKind
from domain.paging import Page
from domain.work.history import Earning, Line, PaidFor
from store.database import Connection
from store.kinds import KINDS
from store.money.tables import entries, postings

_IS_PAID_IN = postings.c.kind.in_([PostingKind.PAYMENT, PostingKind.CAPTURE]) & (
    entries.c.amount_micros > 0
)
_IS_TAKEN_BACK = (postings.c.kind == PostingKind.REVERSAL) & (entries.c.amount_micros < 0)
_EARNINGS = (
    select(*postings.c["id", "subject_id", "created_at"], entries.c.amount_micros)
    .join_from(entries, postings, postings.c.id == entries.c.posting_id)
    .where(entries.c.book == Book.AVAILABLE, _IS_PAID_IN | _IS_TAKEN_BACK)
    .order_by(entries.c.posting_id.desc())
)


async def lines(conn: Connection, person_id: UUID, page: Page) -> list[Line]:
    """Newest first."""
    each = page.but(offset=0)
    found = [
        one for kind in KINDS for own in kind.lines for one in await own(conn, person_id, each)
    ]
    return sorted(found, key=lambda line: (line.created_at, line.id), reverse=True)[: page.limit]


async def earnings(conn: Connection, person_id: UUID, page: Page) -> list[Earning]:
    """Newest first. They are read from the ledger, so they are what the balance was made of."""
    query = _EARNINGS.where(entries.c.account_id == person_id).limit(page.limit)
    if page.after is not None:
        query = query.where(entries.c.posting_id < page.after.id)
    rows = (await conn.execute(query)).all()
    paid_for: dict[UUID, PaidFor] = {}
    for kind in KINDS:
        if unnamed := {row.subject_id for row in rows} - paid_for.keys():
            paid_for |= await kind.paid_for(conn, unnamed)
    return [Earning(**row._asdict(), paid_for=paid_for.get(row.subject_id)) for row in rows]
