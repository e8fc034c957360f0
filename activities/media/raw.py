"""Knowing a camera's raw file. To other decoders it looks like its own thumbnail, or a video."""

import re
from contextlib import suppress
from pathlib import Path
from typing import IO

from PIL import ExifTags, TiffImagePlugin

from domain.errors import UnreadableMedia

_Tags = TiffImagePlugin.ImageFileDirectory_v2
_TAG = ExifTags.Base

_HEAD = re.compile(
    rb"II\*\x00....(?:CR\x02|IIII)|....ftypcrx |II\x1a\x00\x00\x00HEAPCCDR"  # Canon, Phase One
    rb"|IIR[OS]|MMOR|IIU\x00|FUJIFILMCCD-RAW|FOVb|\x00MRM",  # Olympus, Panasonic, Sigma, Minolta
    re.DOTALL,
)
_SENSOR_DATA = (32803, 34892)  # a colour filter array, and linear raw
_RAW_COMPRESSIONS = (32767, 32769, 32770, 34713, 65000, 65535)  # the makers' own
_MAX_SUBPICTURES = 16


def check_not_raw(path: Path, head: bytes) -> None:
    if _HEAD.match(head) or (head.startswith((b"II*\0", b"MM\0*")) and _is_raw_tiff(path, head)):
        raise UnreadableMedia(
            "This is a camera's raw file, which has yet to be developed. "
            "Export it as a JPEG or a HEIC, and send that"
        )


def _is_raw_tiff(path: Path, head: bytes) -> bool:
    """DNG, NEF, ARW, PEF and the like. Most put a thumbnail first, and the photo beneath it."""
    with suppress(Exception), path.open("rb") as file:  # what is damaged is refused later, as such
        first = _tags_at(file, head, _Tags(head[:8]).next)
        if _TAG.DNGVersion in first or _holds_sensor_data(first):
            return True
        offsets = first.get(_TAG.SubIFDs, ())
        for offset in offsets[:_MAX_SUBPICTURES] if isinstance(offsets, tuple) else [offsets]:
            beneath = _tags_at(file, head, offset)
            is_larger = beneath.get(_TAG.ImageWidth, 0) > first.get(_TAG.ImageWidth, 0)
            if is_larger or _holds_sensor_data(beneath):
                return True
    return False


def _holds_sensor_data(tags: _Tags) -> bool:
    return (
        tags.get(_TAG.PhotometricInterpretation) in _SENSOR_DATA
        or tags.get(_TAG.Compression) in _RAW_COMPRESSIONS
    )


def _tags_at(file: IO[bytes], head: bytes, offset: int) -> _Tags:
    tags = _Tags(head[:8])
    file.seek(offset)
    tags.load(file)
    return tags
