"""Results, as tables. Other people's text is in them, so none of it may steer the terminal."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import rich.progress
from rich.box import SIMPLE_HEAD
from rich.console import Console
from rich.table import Table
from rich.text import Text

from domain.text import printable
from gleanery.operations import Json, Progress

_MAX_COLUMNS = 6
_MAX_WIDTH = 200  # of a column. Longer text goes on to more lines


def show(result: Json, columns: Sequence[str], *, as_json: bool) -> None:
    if as_json:
        print(json.dumps(result, indent=2))
        return
    console, fields = Console(), dict(_flattened(result))
    console.width = console.width if console.is_terminal else 10_000  # a pipe has no edge
    lists = {name: value for name, value in fields.items() if _is_rows(value)}
    plain = {name: _words(value) for name, value in fields.items() if name not in lists}
    width = max((len(name) for name, text in plain.items() if text), default=0)
    for name, text in plain.items():
        if text:  # unwrapped, so that a link can be copied
            console.print(
                Text.assemble((_words(name).ljust(width + 2), "dim"), text), soft_wrap=True
            )
    for name, rows in lists.items():
        console.print(_table(name, [dict(_flattened(row)) for row in rows], columns))
    if not lists and not any(plain.values()):
        console.print("There are none.")


def failure(message: str, details: Any) -> str:
    return _words(message) + (f"\nDetails: {json.dumps(details)}" if details else "")


@contextmanager
def progress(*, is_wanted: bool) -> Iterator[Progress]:
    console = Console(stderr=True)
    with rich.progress.Progress(
        console=console, disable=not (is_wanted and console.is_terminal)
    ) as bar:
        task = bar.add_task("", total=None)
        yield lambda done, total: bar.update(task, completed=min(done, total), total=total)


def _table(name: str, rows: list[Json], wanted: Sequence[str]) -> Table:
    known = list(dict.fromkeys(field for row in rows for field in row))
    columns = [field for one in wanted for field in known if f"{field}.".startswith(f"{one}.")]
    columns = columns or known[:_MAX_COLUMNS]
    endings = [column.rpartition(".")[2] for column in columns]
    table = Table(title=Text(_words(name)), title_justify="left", box=SIMPLE_HEAD)
    for column, ending in zip(columns, endings, strict=True):
        heading = Text(_words(ending if endings.count(ending) == 1 else column))
        table.add_column(heading, overflow="fold", no_wrap=column == "id", max_width=_MAX_WIDTH)
    for row in rows:
        table.add_row(*(Text(_words(row.get(column))) for column in columns))
    return table


def _flattened(value: Json, prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, item in value.items():
        if isinstance(item, dict):
            yield from _flattened(item, f"{prefix}{name}.")
        else:
            yield prefix + name, item


def _is_rows(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(one, dict) for one in value)


def _words(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(map(_words, value))
    is_json = isinstance(value, bool | dict)
    text = "" if value is None else json.dumps(value, ensure_ascii=False) if is_json else str(value)
    return printable(text)
