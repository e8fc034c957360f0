"""Any picture, to an upright WebP with no metadata."""

import imagehash
import pillow_heif
from PIL import Image, ImageOps

from activities.media.protocol import Conversion
from domain.errors import UnreadableMedia
from domain.media import Measurements, Modality

_FORMATS = ("JPEG", "PNG", "WEBP", "GIF", "AVIF", "HEIF")

pillow_heif.register_heif_opener()


def convert(conversion: Conversion) -> Measurements:
    try:
        with Image.open(conversion.original, formats=_FORMATS) as original:
            picture = ImageOps.exif_transpose(original).convert("RGB")
    except (OSError, ValueError, Image.DecompressionBombError):
        raise UnreadableMedia("This file is not a picture, or is damaged") from None
    conversion.screening.check_shape(*picture.size)
    picture.info = {}
    picture.save(conversion.clean, "WEBP", quality=85)
    return Measurements(
        modality=Modality.IMAGE,
        size_bytes=conversion.clean.stat().st_size,
        width=picture.width,
        height=picture.height,
        phash=str(imagehash.phash(picture)),
    )
