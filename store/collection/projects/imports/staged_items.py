"""Items that have been read and checked, and are not yet a project's."""

from collections import Counter
from typing import IO, Any
from uuid import UUID

from psycopg.errors import UniqueViolation
from pydantic_core import to_json
from sqlalchemy import select, text
from sqlalchemy.exc import IntegrityError

from domain.collection.projects.imports.imports import Import, bad_row, quoted
from domain.collection.projects.imports.limits import MAX_ITEM_BYTES, MAX_UNPACKED_BYTES
from domain.collection.projects.imports.rows import NewItem
from domain.collection.projects.items import Data, Role
from domain.errors import InvalidItems
from domain.media.media import MEGABYTE
from store.collection.projects.imports.copying import NULL, as_field, copy_into
from store.collection.projects.imports.tables import staged_items
from store.database import Connection

_LINE = b"%b\t%d\t%d\t%b\t%b\t%b\t%b\t%b\t%d\t%d\t%b\t%b\n"
_NUMBER = "CAST(:items_total AS integer) + s.position"
_KEY = f'coalesce(s.key, ({_NUMBER})::text) COLLATE "C"'
_FIRST_TAKEN_KEY = text(f"""
    SELECT row_number, {_KEY} FROM staged_items s
    WHERE import_id = :import_id AND (
        SELECT (i.project_id, i.key) = (:project_id, {_KEY}) FROM items i
        WHERE (i.project_id, i.key) >= (:project_id, {_KEY}) ORDER BY i.project_id, i.key LIMIT 1
    )
    ORDER BY position LIMIT 1
""")
_ADD = text(f"""
    INSERT INTO items (project_id, number, turn, key, data, files, gold, guess, overlap, room,
                       role, why)
    SELECT :project_id, {_NUMBER}, {_NUMBER}, {_KEY}, data,
           CASE WHEN files IS NOT NULL THEN (
               SELECT jsonb_object_agg(used.key, (
                   SELECT media_id FROM staged_files f
                   WHERE f.import_id = s.import_id AND f.number = used.value::integer
               )) FROM jsonb_each(files) used
           ) END,
           gold, guess, overlap, room, role, why
    FROM staged_items s WHERE import_id = :import_id
""")


class Spool:
    """Items in a scratch file, as COPY takes them. No connection is held while they are read."""

    def __init__(self, import_id: UUID, file: IO[bytes]) -> None:
        self.item_count = self._answers_wanted = self._room = self._bytes = 0
        self._roles = Counter[Role]()
        self._import_id = str(import_id).encode()
        self._file = file

    def write(self, item: NewItem, files: dict[str, int]) -> None:
        data = to_json(item.data)
        extras = (files or None, item.gold, item.guess)
        parts = [NULL if one is None else as_field(to_json(one)) for one in extras]
        if len(data) + sum(map(len, parts)) > MAX_ITEM_BYTES:
            raise bad_row(item.row, f"an item may have {MAX_ITEM_BYTES:,} bytes, as JSON")
        self.item_count += 1
        self._answers_wanted += item.overlap
        self._room += item.room
        self._roles[item.role] += 1
        key = NULL if item.key is None else as_field(item.key.encode())
        place = (self._import_id, self.item_count, item.row)
        why = NULL if item.why is None else as_field(item.why.encode())
        asked = (item.overlap, item.room, item.role.encode(), why)
        self._bytes += self._file.write(_LINE % (*place, key, as_field(data), *parts, *asked))
        if self._bytes > MAX_UNPACKED_BYTES:
            limit = MAX_UNPACKED_BYTES // MEGABYTE
            raise InvalidItems(f"These items come to over {limit:,} MB. Send several files.")

    def as_import(self, project_id: UUID) -> Import:
        return Import(
            id=UUID(self._import_id.decode()),
            project_id=project_id,
            item_count=self.item_count,
            answers_wanted=self._answers_wanted,
            room=self._room,
            gold_count=self._roles[Role.GOLD],
            practice_count=self._roles[Role.PRACTICE],
        )

    async def stage(self, tx: Connection) -> None:
        if self.item_count:
            self._file.seek(0)
            await copy_into(tx, staged_items, iter(lambda: self._file.read(MEGABYTE), b""))


async def first(conn: Connection, import_id: UUID, count: int) -> list[Data]:
    query = select(staged_items.c.data).filter_by(import_id=import_id)
    query = query.where(staged_items.c.position <= count).order_by(staged_items.c.position)
    return list(await conn.scalars(query))


async def check_keys_are_new(conn: Connection, staged: Import, items_total: int) -> None:
    if items_total:
        for row, key in await conn.execute(_FIRST_TAKEN_KEY, _parameters(staged, items_total)):
            raise bad_row(row, f"the project has an item with the key {quoted(key)} already")


async def add_to_project(tx: Connection, staged: Import, items_total: int) -> None:
    """They are numbered on from `items_total`, which the account's spending lock holds still."""
    try:
        async with tx.begin_nested():
            await tx.execute(_ADD, _parameters(staged, items_total))
    except IntegrityError as error:
        if not isinstance(error.orig, UniqueViolation):
            raise
        await check_keys_are_new(tx, staged, items_total)
        raise InvalidItems(
            "An item with no key takes its number as its key, and another row has that key"
        ) from None


def _parameters(staged: Import, items_total: int) -> dict[str, Any]:
    return {"import_id": staged.id, "project_id": staged.project_id, "items_total": items_total}
