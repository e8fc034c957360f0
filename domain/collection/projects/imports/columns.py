"""What each column of a table is, in a form's own spelling."""

import re
import unicodedata
from collections.abc import Collection, Iterable
from typing import NamedTuple

from domain.collection.projects.forms import Form, fold, unknown_name
from domain.collection.projects.imports.imports import quoted
from domain.collection.projects.imports.limits import MAX_COLUMN_NAME_CHARACTERS, MAX_COLUMNS

KEY, DATA, GOLD, GUESS = "key", "data", "gold", "guess"
PRACTICE, WHY = "practice", "why"
FILE_NAME = "file_name"  # Hugging Face's column for a row's media
_SPACING = re.compile(r"[\s_\-\u200b\ufeff]+")
_LISTED = 12


class Column(NamedTuple):
    part: str  # of an item
    name: str  # within that part


class Columns:
    """Raises ValueError for a header that the form cannot use."""

    def __init__(self, form: Form) -> None:
        self.needed = list(form.data_types)
        self._questions = list(form.questions)
        self._only_file = next(iter(form.file_types)) if len(form.file_types) == 1 else None

    def count_known(self, headers: Collection[str]) -> int:
        """How many of the names that the form needs are among them. A key counts if none is."""
        if not self.needed:
            return int(KEY in map(_loose, headers))
        return len(self._spellings(headers))

    def of_table(self, headers: Collection[str]) -> list[Column]:
        spellings = self._checked_spellings(headers)
        columns = [
            Column(DATA, spellings[header]) if header in spellings else self._other(header)
            for header in headers
        ]
        return _distinct(columns)

    def of_data(self, names: Collection[str]) -> list[Column]:
        """For an item's `data`, in which no name has a meaning of its own."""
        spellings = self._checked_spellings(names)
        return _distinct([Column(DATA, spellings.get(name, name)) for name in names])

    def _checked_spellings(self, headers: Collection[str]) -> dict[str, str]:
        if len(headers) > MAX_COLUMNS:
            raise ValueError(f"it has {len(headers):,} columns, and the limit is {MAX_COLUMNS}")
        if any(len(header) > MAX_COLUMN_NAME_CHARACTERS for header in headers):
            raise ValueError(f"a column's name is over {MAX_COLUMN_NAME_CHARACTERS} characters")
        spellings = self._spellings(headers)
        if missing := [name for name in self.needed if name not in spellings.values()]:
            raise ValueError(
                f"the form needs {_listed(missing)}, but there is only {_listed(headers)}"
                if headers
                else f"the form needs {_listed(missing)} in its data"
            )
        return spellings

    def _spellings(self, headers: Collection[str]) -> dict[str, str]:
        """The form's name for each header that it needs. The closest spelling wins."""
        spellings: dict[str, str] = {}
        for spell in (str, fold, _loose):
            wanted = {spell(name): name for name in self.needed if name not in spellings.values()}
            for header in headers:
                if wanted and header not in spellings and spell(header) in wanted:
                    spellings[header] = wanted.pop(spell(header))
        if self._only_file and self._only_file not in spellings.values():
            for header in headers:
                if header not in spellings and _loose(header) == _loose(FILE_NAME):
                    return spellings | {header: self._only_file}
        return spellings

    def _other(self, header: str) -> Column:
        if _loose(header) == KEY:
            return Column(KEY, KEY)
        if _loose(header) == f"{PRACTICE}.{WHY}":
            return Column(PRACTICE, WHY)
        part, dot, name = header.partition(".")
        if not (dot and _loose(part) in (GOLD, GUESS)):
            return Column(DATA, header.strip())
        for spell in (fold, _loose):
            for question in self._questions:
                if spell(question) == spell(name):
                    return Column(_loose(part), question)
        unknown = unknown_name(name.strip(), self._questions, "question")
        raise ValueError(f"the column {quoted(header)} fits nothing. {unknown}")


def _loose(name: str) -> str:
    return _SPACING.sub("", unicodedata.normalize("NFKC", name).casefold())


def _distinct(columns: list[Column]) -> list[Column]:
    seen: set[Column] = set()
    for column in columns:
        if column in seen:
            raise ValueError(f"two columns are called {quoted(column.name)}")
        seen.add(column)
    return columns


def _listed(names: Iterable[str]) -> str:
    shown = [quoted(name) for name in names]
    return ", ".join(shown[:_LISTED]) + (", ..." if len(shown) > _LISTED else "")
