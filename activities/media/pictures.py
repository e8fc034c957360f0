"""Any picture, to an upright sRGB one with no metadata."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from activities.media import appraising, labels, previews
from activities.media.colour import contrast_in, to_srgb
from activities.media.protocol import SKETCH_SIDE, Conversion
from activities.media.stills import open_still
from domain.errors import TooLarge
from domain.media.media import LOGO_SIDE, Format, Measurements, Modality, Purpose
from domain.media.provenance import check_not_generated
from domain.media.wholeness import BLANK_WITHIN, Extent, check_kept

QUALITY = 85.5  # the half makes up for what the lower effort loses
# Half the time of the default, 4, for a few percent more bytes. Below 2, files grow by a quarter.
EFFORT = 2
_WEBP_MAX_SIDE = 16383
_WEBP_MAX_PIXELS = 110_000_000  # past this, a photo's block headers overflow their 512 kB
_LOSSLESS_SIDE = 512  # a buyer's picture this small has no detail to spare

_OPTIONS: dict[Format, dict[str, Any]] = {
    Format.WEBP: {"quality": QUALITY, "method": EFFORT},
    Format.JPEG: {"quality": 92},
    Format.PNG: {"compress_level": 2},
    Format.GIF: {},
}
_SIDEWAYS = (
    Image.Transpose.ROTATE_90,
    Image.Transpose.ROTATE_270,
    Image.Transpose.TRANSPOSE,
    Image.Transpose.TRANSVERSE,
)


def convert(conversion: Conversion, on_sketched: Callable[[], object]) -> Measurements:
    screening, still = conversion.screening, open_still(conversion.original)
    if screening.must_be_real:
        check_not_generated(labels.in_picture(still.picture))
    picture = to_srgb(still.picture, still.coding, still.deep_samples)
    width, height = _within_webp_limits(*still.picture.size)
    if picture.size != (width, height):
        picture = _resized(picture, (width, height))
    if still.turn is not None:
        picture = picture.transpose(still.turn)
    picture.info = {}

    sketch = _resized(picture, _scaled(picture.size, SKETCH_SIDE / max(picture.size)))
    sent = Extent((height, width) if still.turn in _SIDEWAYS else (width, height))
    kept = Extent(picture.size, contrast=contrast_in(sketch))
    if kept.contrast <= BLANK_WITHIN:  # only then is every pixel worth a look
        sent = sent._replace(contrast=_contrast_as_sent(still.picture))
        kept = kept._replace(contrast=contrast_in(picture))
    check_kept(screening, Modality.IMAGE, sent, kept)
    screening.check_shape(*picture.size)
    sketch.save(conversion.sketch, "JPEG", quality=90)
    on_sketched()

    if screening.purpose is Purpose.LOGO:
        picture.thumbnail((LOGO_SIDE, LOGO_SIDE))
    is_search = screening.purpose is Purpose.SEARCH
    if screening.is_previewed:
        previews.of_picture(picture, conversion)
    if screening.purpose is Purpose.ITEM and max(picture.size) <= _LOSSLESS_SIDE:
        picture.save(conversion.clean, Format.WEBP.name, lossless=True, method=EFFORT)
    elif not is_search:
        _encode(picture, screening.format_for(Modality.IMAGE), conversion.clean)
    if screening.formats:
        appraising.of_picture(picture, conversion)
    return Measurements(
        modality=Modality.IMAGE,
        size_bytes=0 if is_search else conversion.clean.stat().st_size,
        width=picture.width,
        height=picture.height,
    )


def _contrast_as_sent(picture: Image.Image) -> float:
    """Deep grey counts in its own steps, since a depth map or a mask may use only the lowest."""
    if picture.mode.startswith(("I", "F")):
        return float(np.ptp(np.asarray(picture, float)))
    if picture.has_transparency_data:  # what cannot be seen does not count
        return contrast_in(picture.convert("RGBA").convert("RGBa"))
    return contrast_in(picture.convert("RGB"))


def _within_webp_limits(width: int, height: int) -> tuple[int, int]:
    by_area = math.sqrt(_WEBP_MAX_PIXELS / (width * height))
    return _scaled((width, height), min(1, _WEBP_MAX_SIDE / max(width, height), by_area))


def _encode(picture: Image.Image, wanted: Format, target: Path) -> None:
    try:
        picture.save(target, wanted.name, **_OPTIONS[wanted])
    except ValueError:  # a huge and very noisy picture can still overflow WebP's partitions
        raise TooLarge(
            f"At {picture.width}x{picture.height} this picture has too much detail to be stored. "
            "Send a smaller copy"
        ) from None


def _scaled(size: tuple[int, int], scale: float) -> tuple[int, int]:
    return max(1, round(size[0] * scale)), max(1, round(size[1] * scale))


def _resized(picture: Image.Image, size: tuple[int, int]) -> Image.Image:
    return picture.resize(size, Image.Resampling.BICUBIC, reducing_gap=2)
