"""Work that its contributor has withdrawn. Only digests of it are kept, to refuse it again."""

from collections.abc import Collection
from datetime import datetime
from typing import Any
from uuid import UUID

from sqlalchemy import ColumnElement, Uuid, exists, literal, select
from sqlalchemy.dialects.postgresql import array, insert

from domain.accounts.records import Record
from domain.errors import Duplicate
from domain.media import repeats
from store.accounts import mailboxes
from store.accounts.tables import withdrawn_work
from store.database import Connection
from store.media.tables import media

_DIGESTS_OF_A_FILE = (media.c.original_sha256, media.c.clean_sha256)


def column(work_id: ColumnElement[Any]) -> ColumnElement[Any]:
    """When a piece of work was withdrawn, or null, for use inside another query."""
    query = select(withdrawn_work.c.created_at).where(withdrawn_work.c.id == work_id)
    return query.scalar_subquery()


async def time_of(conn: Connection, work_id: UUID) -> datetime | None:
    withdrawn_at: datetime | None = await conn.scalar(select(column(literal(work_id, Uuid))))
    return withdrawn_at


async def digests_of(conn: Connection, work: Record) -> list[str]:
    """A page is shown with its items' files, which are not its contributor's."""
    file_ids = [file[0] for file in (work.file, *work.other_files) if file]
    theirs = select(*_DIGESTS_OF_A_FILE).where(
        media.c.id.in_(file_ids), media.c.owner_id == work.author_id
    )
    digests = [digest for row in await conn.execute(theirs) for digest in row]
    return [*digests, repeats.digest_of(work.text)] if work.text else digests


async def add(tx: Connection, work: Record, digests: Collection[str], now: datetime) -> bool:
    """False if it was withdrawn already."""
    adding = insert(withdrawn_work).values(
        id=work.id, account_id=work.author_id, job_id=work.job_id, digests=digests, created_at=now
    )
    return bool(await tx.scalar(adding.on_conflict_do_nothing().returning(withdrawn_work.c.id)))


async def check_file_is_new(conn: Connection, media_id: UUID) -> None:
    """Whoever sends it, to whichever job."""
    is_same = withdrawn_work.c.digests.overlap(array[Any](_DIGESTS_OF_A_FILE))
    await _refuse_if(conn, media.c.id == media_id, is_same)


async def check_text_is_new(conn: Connection, text: str, person_id: UUID) -> None:
    """Only among this person's, since two people may well write the same words."""
    is_same = withdrawn_work.c.digests.contains([repeats.digest_of(text)])
    await _refuse_if(conn, mailboxes.is_theirs(withdrawn_work.c.account_id, person_id), is_same)


async def _refuse_if(conn: Connection, *conditions: ColumnElement[bool]) -> None:
    if await conn.scalar(select(exists().where(*conditions))):
        raise Duplicate(repeats.OF_WITHDRAWN_WORK)
