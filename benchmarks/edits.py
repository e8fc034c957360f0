"""Ten ways to make an old photo look new."""

import io
from collections.abc import Callable

from PIL import Image, ImageEnhance, ImageOps


def _crop(picture: Image.Image, start: float, share: float) -> Image.Image:
    left, top, (width, height) = picture.width * start, picture.height * start, picture.size
    return picture.crop((left, top, left + width * share, top + height * share))


def as_jpeg(picture: Image.Image, quality: int = 90) -> bytes:
    content = io.BytesIO()
    picture.save(content, "JPEG", quality=quality)
    return content.getvalue()


EDITS: dict[str, Callable[[Image.Image], Image.Image]] = {
    "JPEG quality 30": lambda picture: Image.open(io.BytesIO(as_jpeg(picture, 30))),
    "half size": lambda picture: picture.reduce(2),
    "90% crop": lambda picture: _crop(picture, 0.05, 0.9),
    "off-centre 80% crop": lambda picture: _crop(picture, 0.2, 0.8),
    "mirror": ImageOps.mirror,
    "5 degree turn": lambda picture: picture.rotate(5, Image.Resampling.BICUBIC),
    "30% brighter": lambda picture: ImageEnhance.Brightness(picture).enhance(1.3),
    "grey": ImageOps.grayscale,
    "black border": lambda picture: ImageOps.expand(picture, max(picture.size) // 10, "black"),
    "quarter turn": lambda picture: picture.transpose(Image.Transpose.ROTATE_90),
}
