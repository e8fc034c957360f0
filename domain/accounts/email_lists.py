"""Reads a list of addresses, as it is pasted or as a spreadsheet saves it."""

import csv
import io
import re
from collections.abc import Iterator

from domain import text_files
from domain.errors import Invalid
from domain.model import Model
from domain.text import as_email, visible
from domain.text_files import UNDECODED

_SEPARATORS = re.compile(
    r"[\s,;|<>()\[\]\":\u201c\u201d\u00ab\u00bb\u3001\u3002\uff08\uff09\uff0c\uff1a\uff1b]+"
)
_LETTER_BEYOND_ASCII = re.compile(r"[^\W\x00-\x7f]")
_PLAIN_HEADING = re.compile(r"\s*e-?mail(?:[ _]address)?\s*", re.IGNORECASE)
_ENDS_IN_A_DOMAIN = re.compile(r"\w\.[a-z]{2,}\s*$", re.IGNORECASE)
_NOT_TEXT = {
    b"PK\x03\x04": "an Excel or Numbers workbook",
    b"\xd0\xcf\x11\xe0": "an Excel workbook",
    b"%PDF": "a PDF",
}


class EmailList(Model):
    addresses: tuple[str, ...]
    unreadable: tuple[str, ...]  # meant as an address, but not one


def decode(content: bytes) -> str:
    if kind := _NOT_TEXT.get(content[:4]):
        raise Invalid(f"This is {kind}. Save it as CSV, or paste the addresses.")
    text, encoding = text_files.decode(content)
    # An address with a letter that is only guessed at is reported, and not taken.
    return text if encoding.is_sure else _LETTER_BEYOND_ASCII.sub(UNDECODED, text)


def read(text: str) -> EmailList:
    text, mistyped = visible(text), []
    for columns in _tables(text):
        own = [cells for heading, cells in columns if _PLAIN_HEADING.fullmatch(heading)]
        if len(own) == 1:
            mistyped += [c for c in own[0] if _ENDS_IN_A_DOMAIN.search(c) and not _candidates(c)]
        if len(columns) > 1:  # such as a manager's address beside the person's own
            if len(own) != 1:
                names = " and ".join(f'"{heading[:40]}"' for heading, _ in columns[:3])
                raise Invalid(f'{names} all hold addresses. Head the one to use "Email".')
            text = "\n".join(own[0])
            break
    found = {word: None if UNDECODED in word else as_email(word) for word in _candidates(text)}
    unreadable = [word for word, address in found.items() if address is None]
    return EmailList(
        addresses=tuple(dict.fromkeys(filter(None, found.values()))),
        unreadable=tuple(dict.fromkeys(unreadable + mistyped)),
    )


def _candidates(text: str) -> list[str]:
    words = dict.fromkeys(word.strip("'.=\x1a") for word in _SEPARATORS.split(text))
    return [word for word in words if "@" in word and not word.startswith("@")]


def _tables(text: str) -> Iterator[list[tuple[str, list[str]]]]:
    """For each delimiter that the text might have, its columns of addresses with their headings."""
    for delimiter in "\t;,|":
        try:
            rows = list(csv.reader(io.StringIO(text, newline=None), delimiter=delimiter))
        except csv.Error:
            continue
        first = next((n for n, row in enumerate(rows) if "@" in "".join(row)), 0)
        headings = next((row for row in reversed(rows[:first]) if any(row)), [])
        columns: list[tuple[str, list[str]]] = [(heading, []) for heading in headings]
        for row in rows[first:]:
            for cell, (_, cells) in zip(row, columns, strict=False):
                cells.append(cell)
        listed = [(heading, cells) for heading, cells in columns if "@" in "".join(cells)]
        if not _is_a_note(headings, [heading for heading, _ in listed], rows[first:]):
            yield listed


def _is_a_note(line: list[str], above_addresses: list[str], rows: list[list[str]]) -> bool:
    """Whether the line above is like "Hi Sam, please add these", and so heads no columns."""
    if any(map(_PLAIN_HEADING.fullmatch, above_addresses)):
        return False
    if sum("mail" in heading.lower() for heading in above_addresses) > 1:
        return False
    records = [row for row in rows if "@" in "".join(row)]
    if all(len(row) == len(line) and row[0] and "@" not in row[0] for row in records):
        return False  # each starts with a name
    return any(not heading[:1].strip() for heading in above_addresses)
