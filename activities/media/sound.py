"""Listening to a track, and mixing its channels so that none is lost."""

import struct
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import ffmpeg
import numpy as np
from numpy.typing import NDArray

from activities.media.recordings import FfmpegFailed, ffmpeg_output
from domain.media.wholeness import SILENCE

# A few steps of 16-bit dither. A quiet room is tens of times louder.
_SILENT_WITHIN = 10 ** (-76 / 20)
_OPPOSED_FROM = -0.5  # the correlation at which a channel is taken to be wired backwards
_SAMPLES_AT_ONCE = 1 << 15
_PLAIN = {"FL", "FR", "NONE"}
_LEFT = ("FL", "FLC", "BL", "SL", "TFL", "TBL", "WL")
_RIGHT = ("FR", "FRC", "BR", "SR", "TFR", "TBR", "WR")


@dataclass(frozen=True)
class Heard:
    """All of a track, as ffmpeg decodes it."""

    duration_ms: int
    lows: NDArray[np.float64]  # of each channel
    highs: NDArray[np.float64]
    covariance: NDArray[np.float64]

    @property
    def channels(self) -> int:
        return len(self.lows)

    @property
    def is_live(self) -> NDArray[np.bool_]:
        return self.highs - self.lows > _SILENT_WITHIN

    @property
    def loudest(self) -> int:
        return int(self.covariance.diagonal().argmax())

    @property
    def level_db(self) -> float:
        power = self.covariance.diagonal().max(initial=1e-20)
        return float(10 * np.log10(power)) if self.is_live.any() else SILENCE


def unbroken(track: Any, origin: object = "STARTT") -> Any:
    """Timestamps can lie, so every sample is kept, in order. Only a leap ahead is believed, and
    filled with silence: it is a pause, for which a call or a recorder has sent nothing."""
    paused = f"st(0, max(ld(0), T - {origin} - N/SR))"
    return track.filter("asetpts", f"(N/SR + {paused})/TB").filter("aresample", **{"async": 1})


def listen(path: Path, track: Any, **options: object) -> Heard:
    # Of the formats that can be piped, Sun's has the simplest header.
    output = track.output("pipe:", f="au", acodec="pcm_f32be", map_metadata=-1, **options)
    with ffmpeg_output(path, output) as pipe:
        if len(header := pipe.read(24)) < 24:
            raise FfmpegFailed
        _, start, _, _, rate, channels = struct.unpack(">6I", header)
        pipe.read(start - len(header))
        lows, highs = np.full(channels, np.inf), np.full(channels, -np.inf)
        count, sums, products = 0, np.zeros(channels), np.zeros((channels, channels))
        while chunk := pipe.read(4 * channels * _SAMPLES_AT_ONCE):
            floats = np.frombuffer(chunk, ">f4", len(chunk) // (4 * channels) * channels)
            rows = floats.reshape(-1, channels).T.astype(float, order="C")
            rows[~np.isfinite(rows)] = 0
            lows = np.minimum(lows, rows.min(axis=1, initial=np.inf))
            highs = np.maximum(highs, rows.max(axis=1, initial=-np.inf))
            count, sums, products = (
                count + rows.shape[1],
                sums + rows.sum(1),
                products + rows @ rows.T,
            )
    means = sums / max(1, count)
    covariance = products / max(1, count) - np.outer(means, means)
    return Heard(round(1000 * count / rate), lows, highs, covariance)


def in_stereo(track: Any, heard: Heard, names: list[str]) -> Any:
    """ffmpeg's own mix drops the bass channel, whatever is on it, and fails on odd layouts."""
    if heard.channels == 2 and not set(names) <= _PLAIN:
        return track.filter("channelmap", map="0|1", channel_layout="stereo")
    if heard.channels <= 2:
        return track
    if len(names) != heard.channels:
        names = [""] * heard.channels
    sides = (np.array([name not in other for name in names]) for other in (_RIGHT, _LEFT))
    return _panned(track, "stereo", [_gains(heard, side & heard.is_live) for side in sides])


def in_mono(track: Any, heard: Heard) -> Any:
    return track if heard.channels == 1 else _panned(track, "mono", [_gains(heard, heard.is_live)])


def mono_of(clean: Path) -> Any:
    """The sound of one of our own files, as an input for `run_ffmpeg`."""
    track = ffmpeg.input("fd:").audio
    return in_mono(track, listen(clean, track))


def _gains(heard: Heard, wanted: NDArray[np.bool_]) -> NDArray[np.float64]:
    """Their mean, with any that would cancel the louder ones turned over."""
    signs, between = np.zeros(heard.channels), heard.covariance
    for one in sorted(np.flatnonzero(wanted), key=lambda one: -between[one, one]):
        scale = np.sqrt(abs(signs @ between @ signs * between[one, one]))
        signs[one] = -1 if signs @ between[one] < _OPPOSED_FROM * scale else 1
    peaks = np.maximum(-heard.lows, heard.highs)[wanted]
    return signs / (peaks.sum() / peaks.max()) if wanted.any() else signs


def _panned(track: Any, layout: str, outputs: list[NDArray[np.float64]]) -> Any:
    sums = ("".join(f"{gain:+.6f}*c{n}" for n, gain in enumerate(gains)) for gains in outputs)
    mix = "|".join(f"c{n}={terms.removeprefix('+')}" for n, terms in enumerate(sums))
    return track.filter("pan", args=f"{layout}|{mix}")
