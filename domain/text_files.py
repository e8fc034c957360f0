"""How the bytes of a file that somebody saved become text, and whether that is only a guess.

The command line and the resume reader import this, so it imports nothing that is slow to load.
"""

import re
from collections.abc import Iterable
from itertools import chain, dropwhile, islice
from typing import NamedTuple

from domain.byte_order_marks import split_mark
from domain.code_pages import code_page_of

CHUNK_BYTES = 128 * 1024
UNDECODED = "\ufffd"

_WIDE = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
_MIN_WIDE_BYTES = 8
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
_RUN_OF_UTF8 = re.compile(rb"(?:[\xd0\xd1][\x80-\xbf]|[\xe3-\xed][\x80-\xbf]{2}){6}")


class Encoding(NamedTuple):
    name: str
    is_sure: bool = True

    @property
    def is_unicode(self) -> bool:
        return self.name.startswith("utf-")


def decode(content: bytes, errors: str = "replace") -> tuple[str, Encoding]:
    """What cannot be read becomes UNDECODED. A reader decides what a guess is good enough for."""
    starts = range(0, len(content), CHUNK_BYTES)
    encoding = encoding_of(content[start : start + CHUNK_BYTES] for start in starts)
    return split_mark(content)[1].decode(encoding.name, errors), encoding


def is_binary(text: str) -> bool:
    """Whether what was decoded was no text. A stray NUL or a colour code does not make it so."""
    text = text.rstrip("\0")
    return 20 * (len(_CONTROL.findall(text)) + text.count(UNDECODED)) > len(text) + 20


def encoding_of(chunks: Iterable[bytes], given: str | None = None) -> Encoding:
    """It reads only as far as it must. A byte-order mark overrules the encoding that is given."""
    head = next(rest := iter(chunks), b"")
    if marked := split_mark(head)[0]:
        return Encoding(marked)
    if given in ("utf-16", "utf-32"):
        order = "be" if head[::2].count(0) > head[1::2].count(0) else "le"
        return Encoding(f"{given}-{order}")
    if known := given or _wide_encoding(head):
        return Encoding(known)
    telling = dropwhile(lambda chunk: chunk.isascii(), chain([head], rest))
    return _narrow_encoding(b"".join(islice(telling, 2)))


def _wide_encoding(head: bytes) -> str | None:
    """In UTF-16 and UTF-32, even a space or a line's end has a zero byte."""
    if len(head) < _MIN_WIDE_BYTES or 0 not in head or _is_utf8_with_stray_nul(head):
        return None
    plain_counts = {}
    for name in _WIDE:
        text = head.decode(name, errors="replace").removesuffix(UNDECODED)  # its end may be cut
        if UNDECODED not in text and not _CONTROL.search(text := text.rstrip("\0")):
            plain_counts[name] = sum(map(str.isascii, text))
    best = max(plain_counts, key=plain_counts.__getitem__, default=None)
    # Read two bytes at a time, a narrow file loses its line ends.
    line_ends = max(head.count(b"\r\n"), head.count(b"\n") // 10)
    return best if best and plain_counts[best] > line_ends else None


def _is_utf8_with_stray_nul(head: bytes) -> bool:
    text = head.replace(b"\0", b"").decode(errors="replace")
    are_few = 4 * head.rstrip(b"\0").count(0) < len(head)
    return are_few and UNDECODED not in text and not _CONTROL.search(text)


def _narrow_encoding(sample: bytes) -> Encoding:
    """UTF-8 can have a stray byte in it, and a code page can have some valid UTF-8 by chance."""
    text = sample.decode(errors="ignore")
    valid = len(text) - len(text.encode("ascii", errors="ignore"))
    stray = len(sample) - len(text.encode())
    if 4 * stray <= valid:
        return Encoding("utf-8")
    page = code_page_of(sample)
    if page.is_latin and stray <= valid:
        return Encoding("utf-8")
    is_mixed = valid if page.is_latin else _RUN_OF_UTF8.search(sample)  # files were joined
    return Encoding(page.name, page.is_sure and not is_mixed)
