"""Opening a picture: its pixels, and what its file says that they mean."""

import re
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import av
import numpy as np
import pillow_heif
from numpy.typing import NDArray
from PIL import ExifTags, Image, ImageSequence

from activities.media import jpeg, jpeg_xl
from activities.media.colour import Coding
from domain.errors import TooLarge, UnreadableMedia
from domain.media.media import HEAD_BYTES, MAX_PICTURE_PIXELS, is_jpeg_xl

_FORMATS = ("JPEG", "PNG", "WEBP", "GIF", "AVIF", "HEIF", "TIFF", "BMP")
_UPRIGHT = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}
_REDUCED, _MASK = 1, 4  # what a TIFF's page can say that it is
_THUMBNAIL_SIDE = 256  # at most, of one that does not say so
_MAX_PAGES = 64  # that are looked at
_CODES_IN_PNG = re.compile(rb"\x00\x00\x00\x04cICP(..)", re.DOTALL)
_CODES_IN_PROFILE = re.compile(rb"cicp\x00\x00\x00\x00(..)", re.DOTALL)

pillow_heif.register_heif_opener(thumbnails=False, depth_images=False, aux_images=False)
Image.MAX_IMAGE_PIXELS = None  # we have a limit of our own, with a clearer message


class Still(NamedTuple):
    picture: Image.Image
    turn: Image.Transpose | None  # that makes it upright
    coding: Coding | None
    deep_samples: NDArray[np.uint16] | None  # of HDR, which in 8 bits would come out banded


def open_still(path: Path) -> Still:
    """The first picture in the file."""
    with path.open("rb") as file:
        is_converted = is_jpeg_xl(file.read(HEAD_BYTES))
    if is_converted:
        path = jpeg_xl.to_png(path, path.with_name("png"))
    picture = _decode(path)
    if picture.format == "TIFF" and _has_another_page(path, picture):
        raise UnreadableMedia(
            "This TIFF has several pages, and only one could be stored. "
            "Send each page as a file of its own"
        )
    coding = _coding_of(picture, path)
    return Still(
        picture,
        None if is_converted else _turn_for(picture),
        coding,
        _deep_samples(picture, path) if coding and coding.is_hdr else None,
    )


def _decode(path: Path) -> Image.Image:
    try:
        with path.open("rb") as file:
            picture: Image.Image = Image.open(file, formats=_FORMATS)
            if _is_thumbnail(picture):
                picture.seek(1)
            if picture.width * picture.height <= MAX_PICTURE_PIXELS:
                if picture.format in ("JPEG", "MPO"):
                    return jpeg.decode(path.read_bytes())
                picture.load()
                return picture
    except MemoryError:
        raise TooLarge("The picture needs too much memory to decode") from None
    except Exception:  # each format's decoder fails in ways of its own
        raise UnreadableMedia("The picture is damaged, or was cut off") from None
    raise TooLarge(
        f"The picture is {picture.width}x{picture.height}; "
        f"the limit is {MAX_PICTURE_PIXELS // 10**6} megapixels"
    )


def _is_thumbnail(picture: Any) -> bool:
    """Some scanners' TIFFs start with a reduced copy of the picture that follows."""
    return bool(picture.format == "TIFF" and picture.is_animated and _role_of(picture) & _REDUCED)


def _has_another_page(path: Path, kept: Image.Image) -> bool:
    small = min(_THUMBNAIL_SIDE, max(kept.size) // 2)
    # Some writers leave a pointer to a next page that is not there.
    with suppress(Exception), Image.open(path, formats=["TIFF"]) as file:
        for page in islice(ImageSequence.Iterator(file), kept.tell() + 1, _MAX_PAGES):
            if not _role_of(page) & (_REDUCED | _MASK) and max(page.size) > small:
                return True
    return False


def _role_of(page: Any) -> int:
    return int(page.tag_v2.get(ExifTags.Base.NewSubfileType, 0))


def _turn_for(picture: Image.Image) -> Image.Transpose | None:
    """The HEIF and TIFF decoders turn a picture themselves, and then clear this tag."""
    try:
        return _UPRIGHT.get(picture.getexif().get(ExifTags.Base.Orientation, 1))
    except Exception:  # damaged EXIF is no reason to refuse a good picture
        return None


def _coding_of(picture: Image.Image, path: Path) -> Coding | None:
    named = picture.info.get("nclx_profile")
    if picture.format == "AVIF":  # Pillow does not pass its codes on
        with suppress(Exception):
            named = pillow_heif.open_heif(path).info.get("nclx_profile")
    if named:
        return Coding(named["color_primaries"], named["transfer_characteristics"])
    found = _CODES_IN_PROFILE.search(picture.info.get("icc_profile") or b"")
    if picture.format == "PNG":
        with path.open("rb") as file:
            found = _CODES_IN_PNG.search(file.read(1 << 16).partition(b"IDAT")[0]) or found
    return Coding(*found[1]) if found else None


def _deep_samples(picture: Image.Image, path: Path) -> NDArray[np.uint16] | None:
    """None where no decoder gives this very picture in more bits, as for a tiled AVIF."""
    samples: Any = None
    with suppress(Exception), path.open("rb") as file:
        if picture.format == "HEIF":
            samples = np.asarray(pillow_heif.open_heif(file, convert_hdr_to_8bit=False))[..., :3]
        else:
            allowed = {"format_whitelist": "mov,png_pipe", "protocol_whitelist": "none"}
            with av.open(file, "r", container_options=allowed) as container:
                samples = next(container.decode(video=0)).to_ndarray(format="rgb48le")
    is_same = samples is not None and samples.shape == (picture.height, picture.width, 3)
    return samples if is_same and samples.dtype == np.uint16 else None
