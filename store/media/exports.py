"""A job's paid work, a batch at a time."""

import hashlib
from collections.abc import AsyncIterator, Callable
from typing import Any, NamedTuple

from sqlalchemy import Row as Record
from sqlalchemy import Select, Table, func, literal, select, tuple_

from domain.accounts.consent import Consent, as_columns
from domain.media import repeats
from domain.media.datasets import Dataset, Item, Row
from domain.media.media import Format
from store.accounts import consents
from store.database import Database
from store.media.tables import media

_BATCH = 200
_FILE = [media.c[name] for name in ("key", "size_bytes", "clean_sha256", "embedding_model")]
_SHAPE = ("width", "height", "duration_ms")


class Source(NamedTuple):
    db: Database
    table: Table
    query: Select[*tuple[Any, ...]]
    item_of: Callable[[Record[*tuple[Any, ...]]], Item]

    async def measure(self) -> tuple[int, int]:
        """How many items there are, and their files' bytes."""
        rows = self.query.subquery()
        async with self.db.connection() as conn:
            result = await conn.execute(select(func.count(), func.sum(rows.c.size_bytes)))
        count, size_bytes = result.one()
        return count, int(size_bytes or 0)

    async def items(self) -> AsyncIterator[Item]:
        """No connection is held between batches, however slowly they are taken."""
        position = (self.table.c.created_at, self.table.c.id)
        query = first = self.query.order_by(*position).limit(_BATCH)
        while True:
            async with self.db.connection() as conn:
                batch = (await conn.execute(query)).all()
            for record in batch:
                yield self.item_of(record)
            if len(batch) < _BATCH:
                return
            last = tuple_(literal(batch[-1].created_at), literal(batch[-1].id))
            query = first.where(tuple_(*position) > last)


def with_files(table: Table, dataset: Dataset, *columns: Any) -> Select[*tuple[Any, ...]]:
    own = (table.c[name] for name in ("id", "contributor_id", "created_at", "status"))
    consent = consents.column(table.c.id).label("consent")
    query = select(*own, consent, *_FILE, *(media.c[name] for name in _SHAPE), *columns)
    return query.outerjoin_from(table, media, media.c.id == table.c.id).where(
        table.c.job_id == dataset.job_id, ~table.c.is_blocked
    )


def item(record: Record[*tuple[Any, ...]], findings: Row) -> Item:
    who = (record.id, record.contributor_id, record.created_at)
    findings = findings | as_columns(record.consent and Consent.model_validate(record.consent))
    if record.key is None:
        encoded = record.text.encode()
        digest = hashlib.sha256(encoded).hexdigest()
        return Item(*who, record.text, "txt", len(encoded), digest, findings)
    stored = Format.of_key(record.key)
    shape = {name: value for name in _SHAPE if (value := getattr(record, name)) is not None}
    gate = {
        "content_type": stored.value,
        **shape,
        "embedding_model": record.embedding_model or repeats.NO_MODEL,
    }
    return Item(
        *who, record.key, stored.extension, record.size_bytes, record.clean_sha256, gate | findings
    )
