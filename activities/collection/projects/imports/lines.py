"""A text file's lines, in whichever encoding it has."""

import codecs
from collections.abc import Generator
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import TextIO

from domain.collection.projects.imports.limits import MAX_LINES, MAX_ROW_CHARACTERS
from domain.errors import InvalidItems
from domain.text import is_storable
from domain.text_files import CHUNK_BYTES, Encoding, encoding_of

_MARK = "\ufeff"
_FLAG, _UNDECODABLE = "gleanery-flag", "\udfff"

# A decoder reads ahead, so its error would not tell which line is at fault.
codecs.register_error(_FLAG, lambda error: (_UNDECODABLE, error.end))


@dataclass(frozen=True)
class TextFile:
    path: Path
    given_encoding: str | None = None

    def lines(self) -> Generator[str]:
        """With their line ends, as they were written."""
        with self._open() as file:
            number = 0
            while line := file.readline(MAX_ROW_CHARACTERS + 1):
                number += 1
                if number > MAX_LINES:
                    raise InvalidItems(f"A file may have {MAX_LINES:,} lines. Send several.")
                if len(line) > MAX_ROW_CHARACTERS:
                    raise InvalidItems(f"Line {number} is over {MAX_ROW_CHARACTERS:,} characters")
                if not is_storable(line):
                    raise _unreadable(line, number, self._encoding)
                yield line.lstrip(_MARK)  # of the file, or of each that was joined to make it

    def chunks(self, size: int) -> Generator[str]:
        """For a format in which one line may be the whole file."""
        with self._open() as file:
            number, chunk = 1, file.read(size).lstrip(_MARK)
            while chunk:
                if not is_storable(chunk):
                    for offset, line in enumerate(chunk.split("\n")):
                        if not is_storable(line):
                            raise _unreadable(line, number + offset, self._encoding)
                yield chunk
                number, chunk = number + chunk.count("\n"), file.read(size)

    @cached_property
    def _encoding(self) -> Encoding:
        with self.path.open("rb") as file:
            return encoding_of(iter(partial(file.read, CHUNK_BYTES), b""), self.given_encoding)

    def _open(self) -> TextIO:
        return self.path.open(encoding=_read_as(self._encoding), errors=_FLAG, newline="")


def _read_as(encoding: Encoding) -> str:
    """Nobody reads every row before it is paid for, so a mere guess is not acted on."""
    return encoding.name if encoding.is_sure else "utf-8"


def _unreadable(line: str, number: int, encoding: Encoding) -> InvalidItems:
    if _UNDECODABLE not in line:
        return InvalidItems(f"Line {number} has a NUL character, which text cannot contain")
    at = line.index(_UNDECODABLE)
    near = line[max(0, at - 20) : at + 20].replace(_UNDECODABLE, "?").strip()
    hint = ", such as cp1252 or shift_jis" if encoding.is_sure else f". It may be {encoding.name}"
    return InvalidItems(
        f"Line {number} is not {_read_as(encoding).upper()}, near {near!r}. Save the file as "
        f"UTF-8, or say which encoding it has in the field `encoding`{hint}."
    )
