"""Uploads. The row lists the pieces and the blob store holds them, so any gateway can go on."""

from collections.abc import AsyncIterator
from datetime import UTC, datetime
from uuid import UUID

import sqlalchemy as sa

from domain.errors import UploadNotFound, WrongOffset
from domain.ids import new_id
from domain.media.uploads import LIFE, LIFE_ONCE_USED, PIECES, Upload, piece_key
from store.database import Connection, Database, lock_name
from store.media.blobs import Blobs
from store.media.tables import uploads

_LONG_AGO = datetime.fromtimestamp(0, UTC)
_SWEPT_AT_ONCE = 500


async def add(tx: Connection, upload: Upload, now: datetime) -> None:
    await lock_name(tx, f"uploads {upload.owner_id}")  # or two could each take the last room
    held = sa.select(sa.func.count(), sa.func.coalesce(sa.func.sum(uploads.c.size_bytes), 0))
    count, size_bytes = (await tx.execute(held.where(_is_held_by(upload.owner_id, now)))).one()
    upload.check_fits_beside(count, int(size_bytes))
    await tx.execute(uploads.insert().values(dict(upload)))


async def get(conn: Connection, upload_id: UUID, owner_id: UUID, now: datetime) -> Upload:
    query = uploads.select().where(uploads.c.id == upload_id, _is_held_by(owner_id, now))
    if (row := (await conn.execute(query)).first()) is None:
        raise UploadNotFound
    return Upload(**row._asdict())


async def append(db: Database, blobs: Blobs, upload: Upload, piece: bytes, now: datetime) -> Upload:
    """Of two requests that send the same bytes, the first to get to the row counts."""
    upload.check_takes(len(piece))
    piece_id = new_id()
    await blobs.put(piece_key(piece_id), piece)
    appending = _update(upload).where(
        uploads.c.received_bytes == upload.received_bytes, uploads.c.expires_at > now
    )
    appending = appending.values(
        received_bytes=upload.received_bytes + len(piece), piece_ids=[*upload.piece_ids, piece_id]
    )
    async with db.connection() as conn:
        row = (await conn.execute(appending.returning(uploads))).first()
    if row is None:
        await blobs.delete([piece_key(piece_id)])
        raise WrongOffset("Another request has changed this upload. Ask where it stands.")
    return Upload(**row._asdict())


async def use(db: Database, blobs: Blobs, upload: Upload, now: datetime) -> AsyncIterator[bytes]:
    """Its bytes, in order. From now on it is kept only a little longer."""
    upload.check_is_whole()
    sooner = sa.func.least(uploads.c.expires_at, now + LIFE_ONCE_USED)
    async with db.connection() as conn:
        await conn.execute(_update(upload).values(expires_at=sooner))
    try:
        for key in upload.piece_keys:
            async for chunk in blobs.stream(key):
                yield chunk
    except FileNotFoundError:
        await delete(db, blobs, upload)
        raise UploadNotFound from None


async def delete(db: Database, blobs: Blobs, upload: Upload) -> None:
    """It expires first, so that it gains no piece meanwhile, and a sweep finishes what fails."""
    ending = _update(upload).values(expires_at=_LONG_AGO).returning(uploads.c.piece_ids)
    async with db.connection() as conn:
        piece_ids = await conn.scalar(ending)
    await blobs.delete(map(piece_key, piece_ids or ()))
    async with db.connection() as conn:
        await conn.execute(uploads.delete().where(uploads.c.id == upload.id))


async def expire_all(conn: Connection) -> None:
    """After a restore, since a backup has their rows and not their pieces."""
    await conn.execute(uploads.update().values(expires_at=_LONG_AGO))


async def sweep(db: Database, blobs: Blobs, now: datetime) -> None:
    expired = uploads.select().where(uploads.c.expires_at <= now).limit(_SWEPT_AT_ONCE)
    async with db.connection() as conn:
        rows = (await conn.execute(expired)).all()
    for row in rows:
        await delete(db, blobs, Upload(**row._asdict()))
    # No row lists the piece of a gateway that died just after storing it.
    await blobs.delete([key async for key in blobs.list_keys(PIECES, datetime.now(UTC) - LIFE)])


def _is_held_by(owner_id: UUID, now: datetime) -> sa.ColumnElement[bool]:
    return (uploads.c.owner_id == owner_id) & (uploads.c.expires_at > now)


def _update(upload: Upload) -> sa.Update:
    return uploads.update().where(uploads.c.id == upload.id)
