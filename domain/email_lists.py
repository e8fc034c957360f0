"""Reads a list of addresses, as it is pasted or as a spreadsheet saves it."""

import codecs
import csv
import io
import re
from contextlib import suppress

from domain.errors import Invalid
from domain.model import Model
from domain.text import as_email

_SEPARATORS = re.compile(r"[\s,;|<>()\[\]\":\u201c\u201d]+")
_INVISIBLE = re.compile("[\x00\u200b-\u200f\u2060\ufeff]")
_PLAIN_HEADING = re.compile(r"\s*e-?mail(?:[ _]address)?\s*", re.IGNORECASE)
_NOT_TEXT = {
    b"PK\x03\x04": "an Excel or Numbers workbook",
    b"\xd0\xcf\x11\xe0": "an Excel workbook",
    b"%PDF": "a PDF",
}


class EmailList(Model):
    addresses: tuple[str, ...]
    unreadable: tuple[str, ...]  # has an @, but is no address


def decode(content: bytes) -> str:
    if kind := _NOT_TEXT.get(content[:4]):
        raise Invalid(f"This is {kind}. Save it as CSV, or paste the addresses.")
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return content.decode("utf-32", errors="replace")
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace")
    # An old code page spoils only what is not ASCII. If that is in an address, it is reported.
    return content.decode("utf-8", errors="replace")


def read(text: str) -> EmailList:
    text = _INVISIBLE.sub("", text)
    words = (word.strip("'.=\x1a") for word in _SEPARATORS.split(_the_column(text) or text))
    candidates = dict.fromkeys(word for word in words if "@" in word and not word.startswith("@"))
    found = {word: None if "\ufffd" in word else as_email(word) for word in candidates}
    return EmailList(
        addresses=tuple(dict.fromkeys(filter(None, found.values()))),
        unreadable=tuple(word for word, address in found.items() if address is None),
    )


def _the_column(text: str) -> str | None:
    """In a table with several columns of addresses, such as a manager's too, the people's own."""
    for delimiter in "\t;,|":
        with suppress(csv.Error):
            rows = list(csv.reader(io.StringIO(text, newline=None), delimiter=delimiter))
            first = next((n for n, row in enumerate(rows) if "@" in "".join(row)), 0)
            headings = next((row for row in reversed(rows[:first]) if any(row)), [])
            columns = [
                (heading, [row[n] for row in rows[first:] if n < len(row)])
                for n, heading in enumerate(headings)
            ]
            columns = [(heading, cells) for heading, cells in columns if "@" in "".join(cells)]
            if len(columns) > 1:
                plain = [cells for heading, cells in columns if _PLAIN_HEADING.fullmatch(heading)]
                if len(plain) != 1:
                    names = " and ".join(f'"{heading[:40]}"' for heading, _ in columns[:3])
                    raise Invalid(f'{names} all hold addresses. Head the one to use "Email".')
                return "\n".join(plain[0])
    return None
