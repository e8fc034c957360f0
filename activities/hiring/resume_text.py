"""A process of its own that turns a PDF, DOCX or text file on its input into text on its output.

It reads strangers' files, so it has a limit on memory, and its parent has one on time.
"""

import io
import re
import resource
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

if __name__ == "__main__":  # it is run by its path, with no PYTHONPATH
    sys.path.insert(0, str(Path(__file__).parents[2]))

from domain.text_files import decode, is_binary

MAX_PAGES = 30
MAX_CHARACTERS = 100_000
REFUSED = 3  # its exit code when its output is the reason for a refusal

_MEMORY_BYTES = 1024 * 1024 * 1024
_MAX_UNPACKED_BYTES = 50 * 1024 * 1024
_W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
_SIGNS = {f"{_W}tab": "\t", f"{_W}br": "\n", f"{_W}cr": "\n", f"{_W}noBreakHyphen": "-"}
_OTHER_KINDS = {
    b"\xd0\xcf\x11\xe0": "an old or locked Word file",
    b"{\\rtf": "an RTF file",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
}
_ACCEPTED = "Send a PDF, a DOCX or a text file."
_HEADING = re.compile(
    r"(?i)(?:\w+ )?(?:experience|education|skills|languages|summary|profile|contact)"
)
_NARROWEST_COLUMN_POINTS = 100
_SAME_PLACE_POINTS = 3


class Unreadable(Exception):
    pass


class _Piece(NamedTuple):
    text: str
    x: float
    y: float
    size: float


def text_of(content: bytes) -> str:
    for start, kind in _OTHER_KINDS.items():
        if content.startswith(start):
            raise Unreadable(f"This is {kind}. {_ACCEPTED}")
    if content.startswith(b"PK\x03\x04"):
        text = "\n".join(_docx_lines(content))
    elif b"%PDF-" in content[:1024]:
        text = "\n".join(_pdf_pages(content))
    else:
        text = _decoded(content)
    if not text.strip():
        raise Unreadable("This file has no text in it. A scan cannot be read.")
    return text[:MAX_CHARACTERS]


def _pdf_pages(content: bytes) -> Iterator[str]:
    from pypdf import PdfReader

    reader = PdfReader(io.BytesIO(content))
    if reader.is_encrypted and not reader.decrypt(""):
        raise Unreadable("This PDF needs a password. Save it without one.")
    yield from map(_page_text, islice(reader.pages, MAX_PAGES))


def _page_text(page: Any) -> str:
    """Two columns are read one after the other, starting with the one that has the name."""
    pieces = []

    def note(text: str, space: list[float], place: list[float], _: object, size: float) -> None:
        if text.strip():
            x = place[4] * space[0] + place[5] * space[2] + space[4]
            y = place[4] * space[1] + place[5] * space[3] + space[5]
            pieces.append(_Piece(text, x, y, abs(size * place[0] * space[0])))

    text: str = page.extract_text(visitor_text=note)
    if (edge := _second_column(pieces)) is None:
        return text
    columns = [[one for one in pieces if (one.x >= edge) == is_right] for is_right in (False, True)]
    columns.sort(key=lambda column: -max(one.size for one in column))
    return "\n".join(map(_joined, columns))


def _second_column(pieces: list[_Piece]) -> float | None:
    """Where it begins. Unlike dates at the right margin, a column has headings of its own."""
    starts = [one.x for one in pieces if _HEADING.fullmatch(one.text.strip())]
    if not starts or max(starts) - min(starts) < _NARROWEST_COLUMN_POINTS:
        return None
    aligned = sum(abs(one.x - max(starts)) < _SAME_PLACE_POINTS for one in pieces)
    return max(starts) - _SAME_PLACE_POINTS if aligned >= 3 else None


def _joined(column: list[_Piece]) -> str:
    return "".join(
        ("\n" if abs(one.y - last.y) > _SAME_PLACE_POINTS else "") + one.text.strip("\n")
        for last, one in zip([column[0], *column], column, strict=False)
    )


def _docx_lines(content: bytes) -> Iterator[str]:
    """Templates put the name in the page's header, and the rest in tables and text boxes."""
    import docx

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > _MAX_UNPACKED_BYTES:
            raise Unreadable("This file is too large once it is unpacked.")
    document = docx.Document(io.BytesIO(content))
    for section in document.sections[:1]:
        headers = (section.first_page_header, section.header)
        yield from dict.fromkeys(line for one in headers for line in _lines_in(one.part.element))
    yield from _lines_in(document.element.body)


def _lines_in(element: Any) -> Iterator[str]:
    if element.tag == f"{_W}p":
        yield "".join(_words_in(element))
    elif element.tag == f"{_W}tr":
        cells = [list(filter(str.strip, _lines_in(cell))) for cell in element]
        lines = [line for cell in cells for line in cell]
        yield from ["\t".join(lines)] if all(len(cell) < 2 for cell in cells) else lines
    else:
        for child in element:
            yield from _lines_in(child)


def _words_in(element: Any) -> Iterator[str]:
    """Also those in content controls, links and tracked insertions. A Fallback is a second copy."""
    for child in element:
        if child.tag == f"{_W}t":
            yield child.text or ""
        elif child.tag == f"{_W}txbxContent":
            yield "\n".join(("", *_lines_in(child), ""))
        elif child.tag in _SIGNS:
            yield _SIGNS[child.tag]
        elif not str(child.tag).endswith(("}Fallback", "}pPr", "}moveFrom")):
            yield from _words_in(child)


def _decoded(content: bytes) -> str:
    text, _ = decode(content)  # a guess will do: its owner sees the result, and mends it
    if is_binary(text):
        raise Unreadable(f"This is not a document. {_ACCEPTED}")
    return text


def main() -> int:
    with suppress(ValueError):  # macOS has no such limit
        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY_BYTES, _MEMORY_BYTES))
    try:
        text, code = text_of(sys.stdin.buffer.read()), 0
    except Unreadable as refusal:
        text, code = str(refusal), REFUSED
    sys.stdout.buffer.write(text.encode(errors="replace"))
    return code


if __name__ == "__main__":
    sys.exit(main())
