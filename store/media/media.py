"""The files that have passed the gate.

A file is served for as long as it has a live row here. One that is withheld is kept for an appeal:
the links that its buyer was given no longer work.
"""

from collections.abc import Collection
from itertools import chain
from typing import Any
from uuid import UUID

from sqlalchemy import ColumnElement, delete, func, or_, select, text, update
from sqlalchemy.dialects.postgresql import insert

from domain.media.appraisals import Appraisal
from domain.media.media import UNUSED_EXAMPLE_KEPT_FOR, Media, Purpose
from store.database import Connection, is_among
from store.media.tables import media

_COLUMNS = [media.c[name] for name in Media.model_fields]
_AS_JSON = func.json_build_object(
    *chain.from_iterable((text(f"'{column.name}'"), column) for column in _COLUMNS)
)
_IN_A_WHILE = func.now() + UNUSED_EXAMPLE_KEPT_FOR
_IS_LIVE = ~media.c.is_discarded
_IS_SERVED = _IS_LIVE & ~media.c.is_withheld


def column(media_id: ColumnElement[Any]) -> ColumnElement[Any]:
    """A file that is served, as one JSON value, or null, for use inside another query."""
    query = select(_AS_JSON).where(media.c.id == media_id, _IS_SERVED)
    return query.scalar_subquery()


async def add(conn: Connection, file: Media, purpose: Purpose) -> Media:
    """A repeat keeps the first attempt's keys, so that it overwrites that attempt's blobs."""
    keep_until = _IN_A_WHILE if purpose in (Purpose.EXAMPLE, Purpose.ITEM, Purpose.LOGO) else None
    measured = file.model_dump(exclude={"id", "key", "preview_key"})
    result = await conn.execute(
        insert(media)
        .values(**file.model_dump(), keep_until=keep_until)
        .on_conflict_do_update(index_elements=["id"], set_=measured)
        .returning(*_COLUMNS)
    )
    return Media.model_validate(result.mappings().one())


async def save_appraisal(conn: Connection, media_id: UUID, appraisal: Appraisal) -> None:
    await conn.execute(
        update(media).filter_by(id=media_id).values(appraisal=appraisal.model_dump())
    )


async def find(conn: Connection, media_id: UUID) -> Media | None:
    return await _first(conn, media.c.id == media_id, _IS_LIVE)


async def find_by_key(conn: Connection, key: str) -> Media | None:
    return await _first(conn, or_(media.c.key == key, media.c.preview_key == key), _IS_SERVED)


async def find_served(conn: Connection, media_id: UUID) -> Media | None:
    return await _first(conn, media.c.id == media_id, _IS_SERVED)


async def served_by_id(conn: Connection, media_ids: Collection[str]) -> dict[str, Media]:
    """For ids that are kept in JSON."""
    if not media_ids:
        return {}
    query = select(*_COLUMNS).where(is_among(media.c.id), _IS_SERVED)
    result = await conn.execute(query, {"ids": list(map(UUID, media_ids))})
    return {str(row["id"]): Media.model_validate(row) for row in result.mappings()}


async def withhold(
    tx: Connection, media_ids: Collection[UUID], *, is_withheld: bool = True
) -> None:
    if media_ids:
        marking = update(media).where(is_among(media.c.id)).values(is_withheld=is_withheld)
        await tx.execute(marking, {"ids": list(media_ids)})


async def discard(conn: Connection, media_ids: Collection[UUID]) -> list[Media]:
    """Stop serving files. Their rows stay until their blobs are gone, so none is lost sight of."""
    if not media_ids:
        return []
    result = await conn.execute(
        update(media).where(is_among(media.c.id)).values(is_discarded=True).returning(*_COLUMNS),
        {"ids": list(media_ids)},
    )
    return [Media.model_validate(row) for row in result.mappings()]


async def keep_example(tx: Connection, media_id: UUID, *, for_good: bool) -> bool:
    """For good, or for a while. False if it has just been discarded: the row's lock decides."""
    keep_until = None if for_good else _IN_A_WHILE
    result = await tx.execute(
        update(media).where(media.c.id == media_id, _IS_LIVE).values(keep_until=keep_until)
    )
    return result.rowcount == 1


async def discarded_ids(conn: Connection, limit: int) -> list[UUID]:
    return list(await conn.scalars(select(media.c.id).where(media.c.is_discarded).limit(limit)))


async def forget(conn: Connection, media_id: UUID) -> None:
    await conn.execute(delete(media).where(media.c.id == media_id, media.c.is_discarded))


async def _first(conn: Connection, *conditions: ColumnElement[bool]) -> Media | None:
    result = await conn.execute(select(*_COLUMNS).where(*conditions))
    return Media.model_validate(row) if (row := result.mappings().first()) else None
