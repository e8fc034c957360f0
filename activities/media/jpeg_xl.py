"""JPEG XL, which Pillow cannot read and ffmpeg can."""

import mmap
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

import ffmpeg

from activities.media.recordings import FfmpegFailed, run_ffmpeg
from domain.errors import UnreadableMedia
from domain.media.media import MAX_PICTURE_PIXELS

_PACKED_XMP = re.compile(rb"brobxml ")
_MAX_PACKETS = 4


def to_png(path: Path, target: Path) -> Path:
    """Its first picture, upright, with its depth, its EXIF and the name of its colours."""
    source = ffmpeg.input(
        "fd:",
        format_whitelist="jpegxl_pipe,jpegxl_anim",
        protocol_whitelist="fd",
        max_pixels=MAX_PICTURE_PIXELS,
        xerror=None,  # or it would try a file that was cut off again and again
    )
    writing = {"f": "image2pipe", "vcodec": "png", "compression_level": 0, "pred": "none"}
    with suppress(FfmpegFailed):
        run_ffmpeg(path, source.output(str(target), vframes=1, **writing))
        if target.stat().st_size:
            return target
    raise UnreadableMedia(
        "The picture is damaged, was cut off, "
        f"or is over the limit of {MAX_PICTURE_PIXELS // 10**6} megapixels"
    )


def packed_xmp(content: mmap.mmap, most_bytes: int) -> Iterator[bytes]:
    """Encoders compress it with Brotli, which hides it from a scan."""
    for box in islice(_PACKED_XMP.finditer(content), _MAX_PACKETS):
        import pyarrow  # here, since it is large and few files need it

        start = box.start() - 4
        packed = content[box.end() : start + int.from_bytes(content[start : box.start()])]
        with suppress(OSError):
            stream = pyarrow.CompressedInputStream(pyarrow.BufferReader(packed), "brotli")
            yield stream.read(most_bytes)
