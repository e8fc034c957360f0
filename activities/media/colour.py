"""Any picture's colours as 8-bit sRGB, looking as they do in a viewer."""

import io
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageCms

from domain.media.wholeness import BLANK_WITHIN, PLAIN_TO_SEE

PQ, HLG, _LINEAR = 16, 18, 8
PAPER_WHITE_NITS = 203  # HDR's white (ITU-R BT.2408), which becomes ours

_SRGB = ImageCms.createProfile("sRGB")
_FROM_P3 = [[1.2249, -0.2249, 0], [-0.0421, 1.0421, 0], [-0.0196, -0.0786, 1.0983]]
_FROM_BT2020 = [[1.6605, -0.5876, -0.0728], [-0.1246, 1.1329, -0.0083], [-0.0182, -0.1006, 1.1187]]
_TO_SRGB = {9: _FROM_BT2020, 11: _FROM_P3, 12: _FROM_P3}
_LUMINANCE = np.array([0.2627, 0.678, 0.0593], np.float32)
_KNEE = 0.8  # of white. What is brighter makes room for the highlights
_WHITES = (2**10 - 1, 2**12 - 1, 2**14 - 1, 2**16 - 1)  # of the sensors that write deep grey
_FLOAT_WHITES = (1, 255)
_NO_DATA_FROM = 1e30  # maps mark their gaps with the largest float
_PIXELS_AT_ONCE = 1 << 16
_STEPS = np.linspace(0, 1, 1 << 14)
_ENCODED = np.round(
    255 * np.where(_STEPS <= 0.0031308, _STEPS * 12.92, 1.055 * _STEPS ** (1 / 2.4) - 0.055)
).astype(np.uint8)

Light = NDArray[np.float32]


class Coding(NamedTuple):
    """Colours that are named by their ITU-T H.273 codes, and not described by a profile."""

    primaries: int
    transfer: int

    @property
    def is_hdr(self) -> bool:
        return self.transfer in (PQ, HLG)

    @property
    def is_like_srgb(self) -> bool:
        return self.primaries not in _TO_SRGB and self.transfer not in (PQ, HLG, _LINEAR)


def to_srgb(
    picture: Image.Image,
    coding: Coding | None = None,
    deep_samples: NDArray[np.uint16] | None = None,
) -> Image.Image:
    profile = picture.info.get("icc_profile")
    if picture.mode.startswith(("I", "F")):  # Pillow would clip these, not scale them
        picture = _in_8_bits(np.asarray(picture), is_hdr=bool(coding and coding.is_hdr))
    alpha = None
    if picture.has_transparency_data:
        picture = picture.convert("LA" if picture.mode in ("1", "L", "LA") else "RGBA")
        alpha, picture = picture.getchannel("A"), picture.convert(picture.mode[:-1])
    if picture.mode not in ("L", "RGB", "CMYK"):
        picture = picture.convert("RGB")

    if coding and (coding.is_hdr or not (profile or coding.is_like_srgb)):
        samples = np.asarray(picture.convert("RGB")) if deep_samples is None else deep_samples
        picture = _from_coding(samples, coding)
    elif profile:
        picture = _from_profile(picture, profile)
    if picture.mode != "RGB":
        picture = picture.convert("RGB")
    return picture if alpha is None else _flattened(picture, alpha)


def contrast_in(picture: Image.Image) -> float:
    """The widest range of any of its bands."""
    extremes: Any = picture.getextrema()
    bands = extremes if len(picture.getbands()) > 1 else [extremes]
    return float(max(high - low for low, high in bands))


def _in_8_bits(grey: NDArray[Any], is_hdr: bool) -> Image.Image:
    """Deep grey does not say how much of its range it uses, so its values must."""
    is_float, levels = grey.dtype.kind == "f", grey.astype(np.float32)
    is_known = np.abs(levels) < _NO_DATA_FROM
    black, top = levels.min(initial=0, where=is_known), levels.max(initial=0, where=is_known)
    whites = _FLOAT_WHITES if is_float else _WHITES
    white = next((one for one in whites if black == 0 and one / 4 <= top <= one), top)
    if not is_float and black == 0 and (is_hdr or top <= 255):  # so few values are a mask's labels
        white = _WHITES[-1]
    levels = np.nan_to_num(levels, copy=False).clip(black, white, out=levels)
    levels -= black
    levels *= 255 / (float(white - black) or 1)
    return Image.fromarray(levels.round(out=levels).astype(np.uint8))


def _flattened(picture: Image.Image, alpha: Image.Image) -> Image.Image:
    """On white, unless the picture is white itself and would vanish."""
    on_white = Image.composite(picture, Image.new("RGB", picture.size, "white"), alpha)
    if contrast_in(alpha) >= PLAIN_TO_SEE and contrast_in(on_white) <= BLANK_WITHIN:
        return Image.composite(picture, Image.new("RGB", picture.size, "black"), alpha)
    return on_white


def _from_profile(picture: Image.Image, profile: bytes) -> Image.Image:
    with suppress(ImageCms.PyCMSError, OSError):  # a viewer, too, ignores a broken profile
        source = ImageCms.ImageCmsProfile(io.BytesIO(profile))
        if not (source.profile.profile_description or "").startswith("sRGB"):
            return ImageCms.profileToProfile(picture, source, _SRGB, outputMode="RGB") or picture
    return picture


def _from_coding(samples: NDArray[Any], coding: Coding) -> Image.Image:
    curve = _light_of(np.linspace(0, 1, np.iinfo(samples.dtype).max + 1), coding.transfer)
    matrix = np.array(_TO_SRGB.get(coding.primaries, np.eye(3)), np.float32).T
    # Nearly the brightest, so that one glint does not dim all the rest.
    brightest = int(np.percentile(samples[::3, ::3] @ _LUMINANCE, 99.5))
    peak = float(curve[brightest]) ** (1.2 if coding.transfer == HLG else 1)
    result, rows = np.empty(samples.shape, np.uint8), max(1, _PIXELS_AT_ONCE // samples.shape[1])
    for top in range(0, len(samples), rows):
        light = curve[samples[top : top + rows]]
        if coding.transfer == HLG:  # as a display of 1000 nits shows it (ITU-R BT.2100)
            light *= (light @ _LUMINANCE)[..., None] ** 0.2
        if peak > 1:
            light = _rolled_off(light, peak)
        steps = (light @ matrix).clip(0, 1) * (len(_ENCODED) - 1) + 0.5
        result[top : top + rows] = _ENCODED[steps.astype(np.uint16)]
    return Image.fromarray(result)


def _light_of(coded: NDArray[Any], transfer: int) -> Light:
    """Linear light, in which white is 1."""
    if transfer == PQ:
        root = coded ** (32 / 2523)
        share = ((root - 107 / 128).clip(0) / (2413 / 128 - 2392 / 128 * root)) ** (8192 / 1305)
        light = share * 10_000 / PAPER_WHITE_NITS
    elif transfer == HLG:
        bright = (np.exp((coded - 0.55991073) / 0.17883277) + 0.28466892) / 12
        light = np.where(coded <= 0.5, coded**2 / 3, bright) / 0.265  # white is coded as 0.75
    elif transfer == _LINEAR:
        light = coded
    else:
        light = np.where(coded <= 0.04045, coded / 12.92, ((coded + 0.055) / 1.055) ** 2.4)
    return np.asarray(light, np.float32)


def _rolled_off(light: Light, peak: float) -> Light:
    """Reinhard's curve above the knee, so that the picture's own peak lands on white."""
    brightest = np.maximum(np.maximum(light[..., 0], light[..., 1]), light[..., 2]).clip(_KNEE)
    over, most = (brightest - _KNEE) / (1 - _KNEE), (peak - _KNEE) / (1 - _KNEE)
    mapped = _KNEE + (1 - _KNEE) * over * (1 + over / most**2) / (1 + over)
    return np.asarray(light * (mapped / brightest)[..., None], np.float32)
