"""CSV, with the files beside it."""

import asyncio
import codecs
import csv
import io
import json
from collections.abc import Iterable
from contextlib import ExitStack
from tempfile import TemporaryFile
from typing import IO, Any

from api.projects.layouts.shards import Batches, member_of
from api.tars import Members, from_disk
from domain.collection.projects.column_types import Struct
from domain.collection.projects.dataset_tables import Columns, File, Row, Table, flattened
from domain.collection.projects.datasets import Part, ProjectDataset
from domain.text import is_like_formula
from store.media.blobs import Blobs


async def sheets(dataset: ProjectDataset, batches: Batches, blobs: Blobs) -> Members:
    written = dict[tuple[Table, str], IO[bytes]]()

    def write(parts: list[Part]) -> list[File]:
        files = dict[str, File]()
        for place, rows in dataset.rows_of(parts).items():
            columns = dataset.tables.columns(place[0])
            if place not in written:
                written[place] = on_disk.enter_context(TemporaryFile())  # noqa: SIM115
                written[place].write(codecs.BOM_UTF8 + _lines([flattened(columns)]))  # for Excel
            written[place].write(_lines(_values(columns, row) for row in rows))
            files |= {file.name: file for row in rows for file in row.files.values()}
        return list(files.values())

    with ExitStack() as on_disk:
        async for parts in batches:
            for file in await asyncio.to_thread(write, parts):
                yield member_of(file, _path(file), blobs)
            yield None
        for (table, split), sheet in written.items():
            yield from_disk(f"{table}/{split}.csv", sheet)


def _values(columns: Columns, row: Row) -> Iterable[Any]:
    for name, kind in columns.items():
        value = row.cells.get(name)
        yield from row.cells[name].values() if isinstance(kind, Struct) else [value]


def _lines(rows: Iterable[Iterable[Any]]) -> bytes:
    lines = io.StringIO()
    csv.writer(lines, quoting=csv.QUOTE_NONNUMERIC).writerows(map(_cell, row) for row in rows)
    return lines.getvalue().encode()


def _cell(value: Any) -> Any:
    match value:
        case File():
            return _path(value)
        case str():
            return f"'{value}" if is_like_formula(value) else value
        case bool() | list() | dict():
            return json.dumps(value, ensure_ascii=False)
    return value


def _path(file: File) -> str:
    return f"media/{file.name}"
