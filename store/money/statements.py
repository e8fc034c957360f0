"""An account's statement, for people to read."""

from collections.abc import AsyncIterator
from datetime import date, datetime
from uuid import UUID

from sqlalchemy import text

from domain.model import Model
from domain.money.ledger import Book, PostingKind
from store.database import Connection

# Moves between an account's own spendable books are left out, as a bank leaves out holds.
_LINES = text("""
    SELECT p.id, p.kind, p.subject_id, p.created_at, e.amount_micros FROM (
        SELECT posting_id, sum(amount_micros) AS amount_micros FROM entries
        WHERE account_id = :account_id AND book IN ('available', 'earmarked')
          AND posting_id < :before
        GROUP BY 1 HAVING sum(amount_micros) <> 0 ORDER BY 1 DESC LIMIT :limit
    ) e JOIN postings p ON p.id = e.posting_id ORDER BY p.id DESC
""")
_ENTRIES = text("""
    SELECT p.id, p.kind, p.subject_id, p.created_at, book, amount_micros
    FROM entries JOIN postings p ON p.id = posting_id
    WHERE account_id = :account_id AND posting_id IN (
        SELECT DISTINCT posting_id FROM entries
        WHERE account_id = :account_id AND posting_id < :before ORDER BY 1 DESC LIMIT :limit
    ) ORDER BY p.id DESC, line
""")
_BALANCE_BEFORE = text("""
    SELECT coalesce(sum(amount_micros), 0) FROM entries JOIN postings p ON p.id = posting_id
    WHERE account_id = :account_id AND p.created_at < CAST(:first AS date)
""")
# What a posting takes from one book comes before what it adds to another.
_BETWEEN = text("""
    SELECT p.id, p.kind, p.subject_id, p.created_at, book, amount_micros
    FROM entries JOIN postings p ON p.id = posting_id
    WHERE account_id = :account_id
      AND p.created_at >= CAST(:first AS date) AND p.created_at < CAST(:last AS date) + 1
    ORDER BY p.created_at, p.id, amount_micros, line
""")
_BATCH = 1000


class Line(Model):
    id: UUID
    kind: PostingKind
    subject_id: UUID
    created_at: datetime
    amount_micros: int


class BookEntry(Line):
    book: Book


async def lines(conn: Connection, account_id: UUID, before: UUID | None, limit: int) -> list[Line]:
    result = await conn.execute(_LINES, _bounds(account_id, before, limit))
    return [Line.model_validate(row) for row in result.mappings()]


async def entries(
    conn: Connection, account_id: UUID, before: UUID | None, limit: int
) -> list[BookEntry]:
    """In every one of its books. `limit` counts postings."""
    result = await conn.execute(_ENTRIES, _bounds(account_id, before, limit))
    return [BookEntry.model_validate(row) for row in result.mappings()]


async def balance_before(conn: Connection, account_id: UUID, first: date) -> int:
    """Of all its books together. Days are in UTC."""
    return int(await conn.scalar(_BALANCE_BEFORE, {"account_id": account_id, "first": first}))


async def between(
    tx: Connection, account_id: UUID, first: date, last: date
) -> AsyncIterator[list[BookEntry]]:
    """Oldest first, a batch at a time. Both days are included."""
    async with tx.stream(
        _BETWEEN, {"account_id": account_id, "first": first, "last": last}
    ) as rows:
        async for batch in rows.mappings().partitions(_BATCH):
            yield [BookEntry.model_validate(row) for row in batch]


def _bounds(account_id: UUID, before: UUID | None, limit: int) -> dict[str, object]:
    return {"account_id": account_id, "before": before or UUID(int=2**128 - 1), "limit": limit}
