"""A row, of a table or of a request, read as an item for a form."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

from domain.collection.projects.forms import Capture, DataType, unknown_name
from domain.collection.projects.imports.cells import as_answer, as_json
from domain.collection.projects.imports.columns import (
    DATA,
    GOLD,
    GUESS,
    KEY,
    PRACTICE,
    WHY,
    Column,
    Columns,
)
from domain.collection.projects.imports.imports import bad_row, quoted
from domain.collection.projects.imports.limits import MAX_KEY_CHARACTERS, MAX_NAME_BYTES
from domain.collection.projects.items import MAX_OVERLAP, MAX_WHY_CHARACTERS, Data, Role, Values
from domain.collection.projects.projects import ProjectTerms
from domain.collection.projects.values import read_values
from domain.errors import InvalidAnswer
from domain.text import is_blank, is_storable
from domain.wellformed import faults

_FIELDS = [KEY, DATA, GOLD, GUESS, PRACTICE, "overlap"]
_Layout = Callable[[tuple[str, ...]], list[Column]]


class Row(NamedTuple):
    number: int  # as its sender would count it
    fields: Any


class NewItem(NamedTuple):
    """No model, since a million are made at a time."""

    row: int
    key: str | None
    data: Data
    gold: Values | None
    guess: Values | None
    overlap: int
    room: int = 0
    role: Role = Role.WORK
    why: str | None = None


class ItemReader:
    """A row is flat, as in a table, or is `{key, data, gold, guess, practice, overlap}`."""

    def __init__(self, terms: ProjectTerms, *, may_be_flat: bool) -> None:
        self._terms = terms
        self._may_be_flat = may_be_flat
        self._types = terms.data_types
        self._questions = terms.questions
        self._places = (terms.least_overlap, terms.most_overlap - terms.least_overlap)
        columns = Columns(terms)
        self._of_table: _Layout = lru_cache(columns.of_table)
        self._of_data: _Layout = lru_cache(columns.of_data)

    def read(self, row: Row) -> NewItem:
        try:
            return self._read(*row)
        except ValueError as problem:
            raise bad_row(row.number, str(problem)) from None

    def _read(self, number: int, fields: Any) -> NewItem:
        if not isinstance(fields, dict):
            raise ValueError('an item must be an object, such as {"key": "a", "data": {...}}')
        if not _is_all_storable_text(fields):
            _check_wellformed(fields)
        is_flat = self._may_be_flat and not isinstance(fields.get(DATA), dict)
        parts = self._flat(fields) if is_flat else self._nested(fields)
        data = parts[DATA]
        for name, kind in self._types.items():
            data[name] = _shown(name, kind, data[name])
        gold = self._values(GOLD, parts.get(GOLD), data)
        guess = self._values(GUESS, parts.get(GUESS), data)
        given = (number, _key(parts.get(KEY)), data, gold, guess)
        own_overlap = _overlap(parts.get("overlap"))
        if why := _why(parts.get(PRACTICE), gold):
            return NewItem(*given, 0, 0, Role.PRACTICE, why)
        if gold and self._terms.gold:
            return NewItem(*given, 0, 0, Role.GOLD)
        return NewItem(*given, own_overlap) if own_overlap else NewItem(*given, *self._places)

    def _flat(self, fields: dict[str, Any]) -> dict[str, Any]:
        parts: dict[str, Any] = {DATA: {}}
        for (part, name), cell in zip(self._of_table(tuple(fields)), fields.values(), strict=True):
            if part == KEY:
                parts[KEY] = cell.strip() if isinstance(cell, str) else cell
            elif part != DATA:
                parts.setdefault(part, {})[name] = cell
            elif name in (GOLD, GUESS) and isinstance(cell, dict) and name not in self._types:
                parts.setdefault(name, {}).update(cell)
            else:
                parts[DATA][name] = cell
        return parts

    def _nested(self, fields: dict[str, Any]) -> dict[str, Any]:
        for name in fields:
            if name not in _FIELDS:
                raise ValueError(f"{unknown_name(name, _FIELDS)} An item's own fields go in data.")
        given = {} if fields.get(DATA) is None else fields[DATA]
        if not isinstance(given, dict):
            raise ValueError("data must be an object")
        names = (column.name for column in self._of_data(tuple(given)))
        return fields | {DATA: dict(zip(names, given.values(), strict=True))}

    def _values(self, part: str, given: Any, data: Data) -> Values | None:
        if given is None:
            return None
        if not isinstance(given, dict):
            raise ValueError(f"{part} must be an object, with a value by each question's name")
        values: Values = {}
        for name, cell in given.items():
            question = self._questions.get(name)
            value = as_answer(question, cell) if question else cell
            if value is not None and isinstance(question, Capture):
                raise ValueError(f"{name} takes a file, so it can have no {part}")
            asked = [question] if question else self._terms.ask  # which names the nearest
            try:
                values |= read_values(asked, {name: value}, data, {}, is_whole=False)
            except InvalidAnswer as refusal:
                raise ValueError(f"its {part} is {quoted(str(cell))}. {refusal.detail}") from None
        return values or None


def _is_all_storable_text(fields: dict[str, Any]) -> bool:
    """As a CSV's rows are. Walking through each takes a fifth of the time that reading it does."""
    try:
        return is_storable("".join((*fields, *fields.values())))
    except TypeError:
        return False


def _check_wellformed(value: Any, *within: str) -> None:
    for place, fault in faults(value, within):
        where = quoted(".".join(map(str, place))) if place else "a name"
        raise ValueError(f"{where} cannot be stored. {fault}.")


def _key(given: Any) -> str | None:
    if type(given) is int:
        return str(given)
    if not (given is None or isinstance(given, str)):
        raise ValueError("key must be text. Write it in quotes.")
    if given and len(given) > MAX_KEY_CHARACTERS:
        raise ValueError(f"key is over {MAX_KEY_CHARACTERS} characters")
    return given or None


def _why(practice: Any, gold: Values | None) -> str | None:
    if practice is None:
        return None
    if not (isinstance(practice, dict) and practice.keys() == {WHY}):
        raise ValueError('practice must be {"why": "..."}, which says why its gold is right')
    if (why := practice[WHY]) is None or (isinstance(why, str) and is_blank(why)):
        return None
    if not isinstance(why, str) or len(why) > MAX_WHY_CHARACTERS:
        raise ValueError(f"practice.why must be text of at most {MAX_WHY_CHARACTERS:,} characters")
    if gold is None:
        raise ValueError("a practice item needs a gold value, to show as the right answer")
    return why.strip()


def _overlap(given: Any) -> int | None:
    if given is None:
        return None
    if isinstance(given, str):
        given = as_json(given)
    if type(given) not in (int, float) or given % 1 or not 1 <= given <= MAX_OVERLAP:
        raise ValueError(f"overlap must be a whole number from 1 to {MAX_OVERLAP:,}")
    return int(given)


def _shown(name: str, kind: DataType, value: Any) -> Any:
    if value is None or (isinstance(value, str) and is_blank(value)):
        raise ValueError(f"{name!r} is empty, and the form shows it")
    if kind is DataType.CHAT:
        return _chat(name, value)
    if kind is DataType.TEXT or kind is DataType.MARKDOWN:
        if not isinstance(value, str):
            raise ValueError(f"{name!r} must be text. Write it in quotes.")
    elif not isinstance(value, str) or len(value.encode()) > MAX_NAME_BYTES:
        raise ValueError(
            f"{name!r} must be a file's name, path or URL, of at most {MAX_NAME_BYTES:,} bytes"
        )
    return value


def _chat(name: str, value: Any) -> Any:
    turns = as_json(value) if isinstance(value, str) else value
    if not (isinstance(turns, list) and turns and all(map(_is_turn, turns))):
        raise ValueError(f'{name!r} must be a JSON list of {{"role": "...", "content": "..."}}')
    _check_wellformed(turns, name)
    return turns


def _is_turn(turn: Any) -> bool:
    return isinstance(turn, dict) and all(
        isinstance(turn.get(part), str) for part in ("role", "content")
    )
