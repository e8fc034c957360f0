"""A process of its own that turns a PDF, DOCX or text file on its input into text on its output.

It reads strangers' files, so it has a limit on memory, and its parent has one on time.
"""

import codecs
import io
import resource
import sys
from collections.abc import Iterator
from itertools import islice

MAX_PAGES = 30
MAX_CHARACTERS = 100_000
REFUSED = 3  # its exit code when its output is the reason for a refusal

_MEMORY_BYTES = 1024 * 1024 * 1024
_W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
_OTHER_KINDS = {b"\xd0\xcf\x11\xe0": "an old or locked Word file", b"{\\rt": "an RTF file"}
_ACCEPTED = "Send a PDF, a DOCX or a text file."


class Unreadable(Exception):
    pass


def text_of(content: bytes) -> str:
    if kind := _OTHER_KINDS.get(content[:4]):
        raise Unreadable(f"This is {kind}. {_ACCEPTED}")
    if b"%PDF-" in content[:1024]:
        text = "\n".join(_pdf_pages(content))
    elif content.startswith(b"PK"):
        text = "\n".join(_docx_lines(content))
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
    for page in islice(reader.pages, MAX_PAGES):
        yield page.extract_text()


def _docx_lines(content: bytes) -> Iterator[str]:
    """Templates put the name in the page's header, and the rest in tables and text boxes."""
    import docx
    from docx.text.paragraph import Paragraph

    document = docx.Document(io.BytesIO(content))
    for section in document.sections[:1]:
        for header in (section.first_page_header, section.header):
            yield from (paragraph.text for paragraph in header.paragraphs)
    for element in document.element.body.iter(f"{_W}p"):
        if not any(parent.tag.endswith("}Fallback") for parent in element.iterancestors()):
            yield Paragraph(element, document).text


def _decoded(content: bytes) -> str:
    for mark, encoding in (
        (codecs.BOM_UTF32_LE, "utf-32"),
        (codecs.BOM_UTF32_BE, "utf-32"),
        (codecs.BOM_UTF16_LE, "utf-16"),
        (codecs.BOM_UTF16_BE, "utf-16"),
    ):
        if content.startswith(mark):
            return content.decode(encoding, errors="replace")
    if b"\x00" in content.rstrip(b"\x00"):
        raise Unreadable(f"This is not a document. {_ACCEPTED}")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")  # its owner sees the result, and mends it


def main() -> int:
    resource.setrlimit(resource.RLIMIT_AS, (_MEMORY_BYTES, _MEMORY_BYTES))
    try:
        text, code = text_of(sys.stdin.buffer.read()), 0
    except Unreadable as refusal:
        text, code = str(refusal), REFUSED
    sys.stdout.buffer.write(text.encode(errors="replace"))
    return code


if __name__ == "__main__":
    sys.exit(main())
