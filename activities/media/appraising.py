"""Measuring a file's quality, and making the small copies that a model is given."""

from pathlib import Path
from statistics import median

import av
import numpy as np
from numpy.typing import NDArray
from PIL import Image

from activities.media.protocol import Conversion
from activities.media.recordings import NO_METADATA, has_sound_track, run_ffmpeg
from activities.media.sound import mono_of
from activities.media.steadiness import structure_in, swell_in
from domain.media.appraisals import KEYFRAME_SHARES, Appraisal, Look, Sound

GLIMPSE_SIDE = 1024
_MEASURED_SIDE = 768  # so that a figure means the same at any resolution
_WIDE_STEP = 8
_PALETTE_LENGTH = 5
_SAMPLE_RATE = 16_000
_WINDOW = _SAMPLE_RATE // 20
_SILENCE_BELOW_DB = 35  # under the loud parts

Levels = NDArray[np.float32]


def of_picture(picture: Image.Image, conversion: Conversion) -> None:
    glimpse = _within(picture, GLIMPSE_SIDE)
    glimpse.save(conversion.glimpse, "JPEG", quality=85)
    _keep(Appraisal(look=look_of(glimpse)), conversion)


def of_video(conversion: Conversion, duration_ms: int) -> None:
    seconds = tuple(round(share * duration_ms / 1000, 3) for share in KEYFRAME_SHARES)
    frames = []
    for moment, target in zip(seconds, conversion.keyframes, strict=True):
        frame = _frame_at(conversion.clean, moment)
        frame.save(target, "PNG", compress_level=1)
        frames.append(_within(frame, _MEASURED_SIDE))
    Image.fromarray(np.vstack([np.asarray(one) for one in frames])).save(
        conversion.glimpse, "JPEG", quality=85
    )
    looks = list(map(look_of, frames))
    figures = ("blur", "darkest", "brightest", "noise", "structure")
    middle = looks[1].but(**{name: median(getattr(x, name) for x in looks) for name in figures})
    _keep(Appraisal(look=middle, sound=_listen(conversion), keyframe_seconds=seconds), conversion)


def of_audio(conversion: Conversion) -> None:
    _keep(Appraisal(sound=_listen(conversion)), conversion)


def look_of(picture: Image.Image) -> Look:
    small = _within(picture, _MEASURED_SIDE)
    grey = np.asarray(small.convert("L"), np.float32)
    grey = np.pad(grey, [(0, max(0, 2 * _WIDE_STEP - side)) for side in grey.shape], "edge")
    darkest, brightest = np.percentile(grey, (0.05, 99.95)) / 255
    return Look(
        blur=round(max(_blur_along(grey), _blur_along(grey.T)), 3),
        darkest=round(float(darkest), 3),
        brightest=round(float(brightest), 3),
        noise=round(_noise_in(grey), 2),
        structure=round(structure_in(grey), 3),
        palette=_palette_of(small),
    )


def _blur_along(grey: Levels) -> float:
    """A sharp edge rises as far in one pixel as in eight. Only the strongest edges count, so a
    sharp subject before a soft background is sharp."""
    narrow, wide = (
        float(np.percentile(np.abs(grey[step:] - grey[:-step]), 99.9)) for step in (1, _WIDE_STEP)
    )
    if wide == 0:  # there is no edge this way, as in a picture of stripes
        return 0
    width = wide / max(narrow, wide / _WIDE_STEP)
    return float(np.log(max(width, 1)) / np.log(_WIDE_STEP))


def _noise_in(grey: Levels) -> float:
    """Immerkær's estimate (1996), taken at a low quantile so that texture is not counted."""
    second = np.diff(np.diff(grey, 2, axis=0), 2, axis=1)
    return float(np.percentile(np.abs(second), 25)) / (6 * 0.3186)


def _palette_of(picture: Image.Image) -> tuple[str, ...]:
    reduced = _within(picture, 96).quantize(_PALETTE_LENGTH).convert("RGB")
    colours, counts = np.unique(np.asarray(reduced).reshape(-1, 3), axis=0, return_counts=True)
    return tuple(f"#{bytes(colours[i]).hex().upper()}" for i in np.argsort(-counts))


def _listen(conversion: Conversion) -> Sound | None:
    if not has_sound_track(conversion.clean):
        return None
    sound, samples = (
        mono_of(conversion.clean).filter_multi_output("asplit"),
        conversion.folder / "mono",
    )
    mono = {"ac": 1, "ar": _SAMPLE_RATE}
    run_ffmpeg(
        conversion.clean,
        sound[0].output(
            str(conversion.speech), f="mp3", audio_bitrate="32k", **mono, **NO_METADATA
        ),
        sound[1].output(str(samples), f="s16le", **mono),
    )
    levels: Levels = np.divide(np.fromfile(samples, np.int16), 32768, dtype=np.float32)
    windows = np.pad(levels, (0, -len(levels) % _WINDOW or _WINDOW)).reshape(-1, _WINDOW)
    decibels = 10 * np.log10((windows**2).mean(axis=1) + 1e-10)
    loud = float(np.sort(decibels)[-min(3, len(decibels))])  # so that one click is not the measure
    swell = swell_in(levels)
    return Sound(
        silence=round(float((decibels < loud - _SILENCE_BELOW_DB).mean()), 3),
        clipping=round(float((np.abs(windows) >= 0.97).mean()), 4),
        loudness_db=round(loud, 1),
        swell=swell and round(swell, 1),
    )


def _frame_at(video: Path, seconds: float) -> Image.Image:
    """The one that is on the screen then. This reads only our own file."""
    with av.open(str(video)) as container:
        container.seek(int(seconds * av.time_base))
        frames = container.decode(video=0)
        shown = next(frames)
        for frame in frames:
            if frame.time > seconds:
                break
            shown = frame
        return Image.fromarray(shown.to_ndarray(format="rgb24"))


def _within(picture: Image.Image, side: int) -> Image.Image:
    scale = min(1, side / max(picture.size))
    width, height = (max(1, round(length * scale)) for length in picture.size)
    return picture.resize((width, height), Image.Resampling.LANCZOS, reducing_gap=3).convert("RGB")


def _keep(appraisal: Appraisal, conversion: Conversion) -> None:
    conversion.appraisal.write_text(appraisal.model_dump_json())
