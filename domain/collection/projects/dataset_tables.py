"""A project's two tables: the names and types of their columns, and their rows."""

from collections.abc import Mapping
from enum import StrEnum
from typing import Any, NamedTuple

from domain.accounts.consent import as_columns
from domain.collection.projects.answers import Answer
from domain.collection.projects.column_names import Names, stems_of
from domain.collection.projects.column_types import (
    ColumnType,
    Scalar,
    Struct,
    type_of_answer,
    type_of_data,
    type_of_result,
)
from domain.collection.projects.forms import Form
from domain.collection.projects.items import Item
from domain.collection.projects.results import Result
from domain.media.datasets import Sound
from domain.media.media import Format, Media, Modality, Purpose, Screening

MAX_DATA_COLUMNS = 1000
_OWN = ("key", "answer_count", "answer_id", "contributor_id", "submitted_on", "about_you")
_MORE = "more_data"

Columns = dict[str, ColumnType]


class Table(StrEnum):
    RESULTS = "results"  # a row for each item
    ANSWERS = "answers"


class File(NamedTuple):
    """Its name has none of a user's text but a few plain letters of its column's name."""

    owner: str  # the id of its item's row, or its answer's
    suffix: str
    media: Media

    @property
    def name(self) -> str:
        return f"{self.owner}.{self.suffix}"


class Row(NamedTuple):
    id: str
    cells: dict[str, Any]  # by column. One that is left out is null

    @property
    def files(self) -> dict[str, File]:
        return {name: cell for name, cell in self.cells.items() if isinstance(cell, File)}


class Tables:
    def __init__(
        self, form: Form, seen: Mapping[str, ColumnType], language: str | None = None
    ) -> None:
        """`seen` has the types of the items' data. Any that it leaves out go in one column."""
        self._form = form
        self._has_more = len(seen) > MAX_DATA_COLUMNS
        self._data = dict(list(seen.items())[:MAX_DATA_COLUMNS])
        self._data |= {name: type_of_data(shown) for name, shown in form.data_types.items()}
        self._captures, self._shown_files = form.captures, form.file_types
        self._judged = [one for one in form.ask if one.name not in self._captures]

        names = Names([*_OWN, _MORE, *(f"about_you.{one.name}" for one in form.about_you)])
        self._asked = names.give({name: name for name in form.questions}, "answer_")
        sure = {one.name: f"{self._asked[one.name]}_confidence" for one in self._judged}
        self._confidence = names.give(sure, "answer_")
        self._given = names.give({name: name for name in form.data_types}, "data_")
        sources = {name: f"{self._given[name]}_source" for name in self._shown_files}
        self._source = names.give(sources, "data_")
        self._given |= names.give({n: n for n in self._data if n not in self._given}, "data_")
        self.data_columns = frozenset(self._given.values())
        named = names.give({language: "language"} if language else {}, "project_")
        self._language = {column: code for code, column in named.items()}
        self._consent = names.give({name: name for name in as_columns(None)}, "project_")
        sounds = [
            *(self._given[n] for n, kind in self._data.items() if kind is Modality.AUDIO),
            *(self._asked[q.name] for q in form.ask if type_of_answer(q) is Modality.AUDIO),
        ]
        self._of_sound = {
            column: names.give({one: f"{column}_{one}" for one in Sound._fields}, "file_")
            for column in sounds
        }
        self._stems = stems_of(
            [
                *(self._given[n] for n in self._shown_files),
                *map(self._asked.__getitem__, self._captures),
            ]
        )

    @property
    def default(self) -> Table:
        return Table.ANSWERS if self._captures else Table.RESULTS

    def columns(self, table: Table) -> Columns:
        columns = self._main_columns(table)
        measured = [n for c in columns for n in self._of_sound.get(c, {}).values()]
        columns |= dict.fromkeys(measured, Scalar.INTEGER)
        return columns | dict.fromkeys(self._language, Scalar.TEXT)

    def suffixes(self, table: Table) -> dict[str, Modality]:
        """How the names of a row's files end."""
        gate = Screening(purpose=Purpose.ITEM)  # which keeps an answer's file in the same format
        return {
            f"{self._stems[name]}.{gate.format_for(kind).extension}": kind
            for name, kind in self.columns(table).items()
            if isinstance(kind, Modality)
        }

    def with_sounds(self, row: Row, sounds: Mapping[str, Sound]) -> Row:
        """`sounds` is by the keys of the files."""
        for column, names in self._of_sound.items():
            if file := row.cells.get(column):
                row.cells.update(zip(names.values(), sounds[file.media.key], strict=True))
        return row

    def _main_columns(self, table: Table) -> Columns:
        columns = self._item_columns(table)
        if table is Table.RESULTS:
            for one in self._judged:
                columns[self._asked[one.name]] = type_of_result(one)
                columns[self._confidence[one.name]] = Scalar.NUMBER
            return columns | {"answer_count": Scalar.INTEGER}
        columns |= {self._asked[one.name]: type_of_answer(one) for one in self._form.ask}
        columns |= dict.fromkeys(("answer_id", "contributor_id", "submitted_on"), Scalar.TEXT)
        columns |= dict.fromkeys(self._consent.values(), Scalar.TEXT)
        if about := {one.name: type_of_answer(one) for one in self._form.about_you}:
            columns["about_you"] = Struct(about)
        return columns

    def result_row(self, item: Item, result: Result, answer_count: int) -> Row:
        cells = self._item_cells(Table.RESULTS, item)
        for one in self._judged:
            cells[self._asked[one.name]] = result.values.get(one.name)
            cells[self._confidence[one.name]] = result.confidence.get(one.name)
        return Row(_row_id(item), cells | {"answer_count": answer_count})

    def answer_row(self, item: Item, answer: Answer) -> Row:
        cells = self._item_cells(Table.ANSWERS, item)
        for name, column in self._asked.items():
            if name in self._captures:
                cells[column] = self._file(answer.id.hex, column, answer.files.get(name))
            else:
                cells[column] = answer.values.get(name)
        cells["answer_id"] = str(answer.id)
        cells["contributor_id"] = str(answer.contributor_id)
        cells["submitted_on"] = f"{answer.created_at:%Y-%m-%d}"
        cells |= {self._consent[name]: said for name, said in as_columns(answer.consent).items()}
        if about := {one.name: answer.about_you.get(one.name) for one in self._form.about_you}:
            cells["about_you"] = about
        return Row(answer.id.hex, cells)

    def file_of(self, item: Item, name: str) -> File | None:
        return self._file(_row_id(item), self._given[name], item.files.get(name))

    def _has_items_files(self, table: Table) -> bool:
        """Labels would otherwise bring a copy of their picture each."""
        return table in (Table.RESULTS, self.default)

    def _item_columns(self, table: Table) -> Columns:
        columns: Columns = {"key": Scalar.TEXT}
        for name, kind in self._data.items():
            if name not in self._source or self._has_items_files(table):
                columns[self._given[name]] = kind
            if name in self._source:
                columns[self._source[name]] = Scalar.TEXT
        return columns | ({_MORE: Scalar.JSON} if self._has_more else {})

    def _item_cells(self, table: Table, item: Item) -> dict[str, Any]:
        cells: dict[str, Any] = {"key": item.key, **self._language}
        for name, value in item.data.items():
            if name in self._source:
                if self._has_items_files(table):
                    cells[self._given[name]] = self.file_of(item, name)
                cells[self._source[name]] = value
            elif name in self._given:
                cells[self._given[name]] = value
            else:
                cells.setdefault(_MORE, {})[name] = value
        return cells

    def _file(self, owner: str, column: str, media: Media | None) -> File | None:
        if media is None:
            return None
        return File(owner, f"{self._stems[column]}.{Format.of_key(media.key).extension}", media)


def flattened(columns: Columns) -> Columns:
    """For a sheet, in which each of a struct's fields has a column."""
    flat = Columns()
    for name, kind in columns.items():
        if isinstance(kind, Struct):
            flat |= {f"{name}.{field}": one for field, one in kind.fields.items()}
        else:
            flat[name] = kind
    return flat


def _row_id(item: Item) -> str:
    return f"{item.number:08d}"
