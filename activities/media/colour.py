"""Any picture's colours as 8-bit sRGB, looking as they do in a viewer."""

import io
from contextlib import suppress
from functools import cache

import numpy as np
from PIL import Image, ImageCms, ImageFilter

_SRGB = ImageCms.createProfile("sRGB")
_NCLX_DISPLAY_P3 = 12
_P3_TO_SRGB = np.array([[1.2249, -0.2249, 0], [-0.0421, 1.0421, 0], [-0.0196, -0.0786, 1.0983]])


def to_srgb(picture: Image.Image) -> Image.Image:
    """What is transparent becomes white."""
    profile, nclx = picture.info.get("icc_profile"), picture.info.get("nclx_profile") or {}
    if picture.mode.startswith("I"):  # Pillow would clip 16 bits, not scale them
        picture = Image.fromarray((np.asarray(picture).clip(0, 65535) >> 8).astype(np.uint8))
    alpha = None
    if picture.has_transparency_data:
        picture = picture.convert("LA" if picture.mode in ("1", "L", "LA") else "RGBA")
        alpha, picture = picture.getchannel("A"), picture.convert(picture.mode[:-1])
    if picture.mode not in ("L", "RGB", "CMYK"):
        picture = picture.convert("RGB")

    if profile:
        picture = _from_profile(picture, profile)
    elif nclx.get("color_primaries") == _NCLX_DISPLAY_P3 and picture.mode == "RGB":
        picture = picture.filter(_p3_table())
    if picture.mode != "RGB":
        picture = picture.convert("RGB")
    if alpha is not None:
        picture = Image.composite(picture, Image.new("RGB", picture.size, "white"), alpha)
    return picture


def _from_profile(picture: Image.Image, profile: bytes) -> Image.Image:
    with suppress(ImageCms.PyCMSError, OSError):  # a viewer, too, ignores a broken profile
        source = ImageCms.ImageCmsProfile(io.BytesIO(profile))
        if not (source.profile.profile_description or "").startswith("sRGB"):
            return ImageCms.profileToProfile(picture, source, _SRGB, outputMode="RGB") or picture
    return picture


@cache
def _p3_table() -> ImageFilter.Color3DLUT:
    """For a HEIF that names Display P3 without carrying its profile. The curve is sRGB's."""
    steps = np.linspace(0, 1, 33)
    coded = np.stack(np.meshgrid(steps, steps, steps, indexing="ij")[::-1], axis=-1)
    linear = np.where(coded <= 0.04045, coded / 12.92, ((coded + 0.055) / 1.055) ** 2.4)
    linear = (linear @ _P3_TO_SRGB.T).clip(0, 1)
    recoded = np.where(linear <= 0.0031308, linear * 12.92, 1.055 * linear ** (1 / 2.4) - 0.055)
    return ImageFilter.Color3DLUT(len(steps), recoded.ravel().tolist())
