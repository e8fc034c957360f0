"""A brand's colour, made readable on a light page and on a dark one."""

import colorsys
import re

from domain.errors import Invalid

MIN_CONTRAST = 4.5  # what WCAG 2 asks of text at level AA
# Of the backgrounds in base.css that a link can be on, the nearest to it in each scheme.
DARKEST_LIGHT, LIGHTEST_DARK = "#dff0e4", "#1a3626"

_HEX = re.compile("#?([0-9a-f]{6})")
_STEPS = 200


def read(typed: str) -> str:
    if (match := _HEX.fullmatch(typed.lower())) is None:
        raise Invalid("The colour must be six hexadecimal digits, such as #1f6b45")
    return f"#{match[1]}"


def on_light(colour: str) -> str:
    return _readable(colour, DARKEST_LIGHT, towards=0)


def on_dark(colour: str) -> str:
    return _readable(colour, LIGHTEST_DARK, towards=1)


def contrast(one: str, other: str) -> float:
    darker, lighter = sorted(map(_luminance, (one, other)))
    return (lighter + 0.05) / (darker + 0.05)


def _readable(colour: str, background: str, towards: int) -> str:
    """The nearest shade of its hue that has enough contrast. At worst that is black, or white."""
    hue, lightness, saturation = colorsys.rgb_to_hls(*_channels(colour))
    levels = (lightness + (towards - lightness) * step / _STEPS for step in range(_STEPS + 1))
    shades = (_as_hex(colorsys.hls_to_rgb(hue, level, saturation)) for level in levels)
    return next(shade for shade in shades if contrast(shade, background) >= MIN_CONTRAST)


def _luminance(colour: str) -> float:
    red, green, blue = (
        level / 12.92 if level <= 0.04045 else ((level + 0.055) / 1.055) ** 2.4
        for level in _channels(colour)
    )
    return float(0.2126 * red + 0.7152 * green + 0.0722 * blue)


def _channels(colour: str) -> list[float]:
    return [level / 255 for level in bytes.fromhex(colour[1:])]


def _as_hex(channels: tuple[float, float, float]) -> str:
    return "#" + bytes(round(level * 255) for level in channels).hex()
