"""Whether a JPEG is whole, judged by its pixels.

Its end marker says nothing. Some phones leave it out and append a video, and some programs add one
to whatever part of a file they got, which a decoder then fills up with grey.
"""

import io
import re
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageChops

_END = b"\xff\xd9"
_SCAN, _PROGRESSIVE = 0xDA, 0xC2
_MARKER = re.compile(rb"\xff[^\x00\xd0-\xd8\xff]")  # restarts are part of a scan
_BETWEEN_SCANS = re.compile(rb"\xff+[\xc4\xcc\xda\xdb\xdd\xe0-\xef\xfe]")
# It holds every restart marker, since a decoder skips ahead to the one that it is waiting for.
_FILLER = b"".join(bytes([*range(37, 255), 0xFF, 0xD0 + number % 8]) for number in range(9))
_LAST_BLOCK = 18  # pixels a side, with its blended edge. Some encoders drop their last bits


class _Scans(NamedTuple):
    content: bytes  # the file, up to the end of its first picture's last scan
    is_progressive: bool
    are_all_there: bool


def decode(content: bytes) -> Image.Image:
    """Raises EOFError if it was cut off. An ordinary photo is decoded only once."""
    scans = _scans_of(content)
    picture = _loaded(scans.content + _END)
    may_be_short = scans.is_progressive or _ends_in_grey(picture)
    if not scans.are_all_there or (may_be_short and _reads_past_its_end(picture, scans.content)):
        raise EOFError
    return picture


def _scans_of(content: bytes) -> _Scans:
    at, end, is_progressive = 2, 0, False
    unfinished: set[tuple[int, int]] = set()  # each component's coefficients
    while found := (_BETWEEN_SCANS.match if end else _MARKER.search)(content, at):
        kind, start = found[0][-1], found.end()
        at = start + max(2, int.from_bytes(content[start : start + 2]))
        header = content[start + 2 : at]
        if at > len(content):
            break
        if kind in (0xC0, 0xC1, _PROGRESSIVE) and not end:
            is_progressive = kind == _PROGRESSIVE
            unfinished = {(one, n) for one in header[6::3] for n in range(64)}
        elif kind == _SCAN:
            first, last, bits = header[-3:] if is_progressive else (0, 63, 0)
            if bits & 0x0F == 0:
                unfinished -= {(one, n) for one in header[1:-3:2] for n in range(first, last + 1)}
            following = _MARKER.search(content, at)
            # With no marker at all, zeros at the end are room that a download never filled.
            at = end = following.start() if following else len(content.rstrip(b"\0"))
    return _Scans(content[:end], is_progressive, not unfinished)


def _ends_in_grey(picture: Image.Image) -> bool:
    corner = picture.getpixel((picture.width - 1, picture.height - 1))
    return bool(np.abs(np.array(corner) - 128).max() <= 1)


def _reads_past_its_end(picture: Image.Image, scans: bytes) -> bool:
    """A whole picture is the same whatever comes after it."""
    changed = ImageChops.difference(picture, _loaded(scans + _FILLER + _END)).getbbox()
    if changed is None:
        return False
    return changed[0] < picture.width - _LAST_BLOCK or changed[1] < picture.height - _LAST_BLOCK


def _loaded(content: bytes) -> Image.Image:
    picture = Image.open(io.BytesIO(content), formats=["JPEG"])
    picture.load()
    return picture
