"""Any video, to an upright, 8-bit BT.709 H.264 one with a preview. Most are muted."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import ffmpeg
import numpy as np
from PIL import Image

from activities.media import appraising, previews
from activities.media.damage import check_decodes
from activities.media.frames import displayed_size, standard
from activities.media.protocol import FRAME_SIDE, SKETCH_FRAMES, Conversion
from activities.media.recordings import (
    NO_METADATA,
    Recording,
    find_recording,
    find_sound,
    has_sound_track,
    run_ffmpeg,
    source,
)
from activities.media.sound import Heard, in_stereo, listen, unbroken
from activities.media.timing import Timing, timing_of
from domain.errors import NoSound, TooLarge
from domain.media.media import MAX_VIDEO_PIXELS, Measurements, Modality, Purpose
from domain.media.wholeness import (
    BLANK_WITHIN,
    PLAIN_TO_SEE,
    SILENCE,
    STRAY_PACKETS,
    Extent,
    check_ends_together,
    check_kept,
)

PREVIEW_SIDE = 1280
EMBEDDED_PER_SECOND = 2
MAX_EMBEDDED_FRAMES = 240  # a longer example is sampled more thinly

# Were the filters set up anew when the resolution changes, their clock would start again.
_READING: dict[str, Any] = {"max_pixels": MAX_VIDEO_PIXELS, "reinit_filter:v": 0}
_SURROUND = ("5.1", "5.1(side)", "7.1")  # which AAC can hold
_GLANCE_SIDE = 480
_GRAIN_SIDE = 8  # pixels of a glance, over which a sensor's noise evens out
_H264 = {
    "f": "mp4",
    "vcodec": "libx264",
    "preset": "veryfast",
    "fps_mode": "vfr",
    "movflags": "+faststart",
    **NO_METADATA,
}


def convert(recording: Recording, conversion: Conversion) -> Measurements:
    screening = conversion.screening
    width, height = displayed_size(recording)
    if width * height > MAX_VIDEO_PIXELS:
        raise TooLarge(f"The video is {width}x{height}; the limit is 8K")
    screening.check_shape(width, height)
    timing, limit = timing_of(recording.path, recording.index), screening.max_seconds + 2
    screening.check_length(timing.ms)

    sound = find_sound(recording.path) if screening.keeps_sound else None
    file = source(**_READING, **(sound.decoding if sound else {}))
    # No player shows what comes before the first frame that can be decoded.
    shown = timing._replace(start=max(timing.start, recording.first_frame.time or 0))
    sent, tracks = Extent((width, height), shown.ms), []
    if sound:
        # Before it is listened to, since a leap in its timestamps would be filled with silence.
        sound_timing = timing_of(sound.path, sound.index)
        check_ends_together(shown.ms, sound_ms := sound_timing._replace(start=shown.start).ms)
        screening.check_length(sound_ms)
        track = _in_step(file[str(sound.index)], round(recording.late_by, 3))
        heard = listen(recording.path, track, t=limit)
        sent = sent._replace(level_db=heard.level_db)
        tracks = [_for_aac(track, heard, sound)] if heard.duration_ms else []
    if screening.needs_sound and sent.level_db == SILENCE:
        raise NoSound

    shrink = min(1, PREVIEW_SIDE / max(width, height))
    frames = standard(file[str(recording.index)], recording, _even(width), _even(height))
    picture = frames.filter_multi_output("split")
    preview = picture[1].filter("scale", _even(width * shrink), _even(height * shrink))
    h264 = _H264 | _pacing(timing) | {"t": limit}
    writing = h264 | {"f": screening.format_for(Modality.VIDEO).extension}
    run_ffmpeg(
        recording.path,
        ffmpeg.output(picture[0], *tracks, str(conversion.clean), crf=21, **writing),
        preview.filter("setsar", 1).output(str(conversion.preview), crf=28, **h264),
    )
    stored = timing_of(conversion.clean)
    kept = _extent_of(conversion.clean, stored)
    sound_end = timing_of(conversion.clean, 1).end if has_sound_track(conversion.clean) else 0
    screening.check_length(duration_ms := max(stored.ms, round(1000 * sound_end)))
    if kept.contrast <= BLANK_WITHIN:  # only then is it worth decoding again
        sent = sent._replace(contrast=_contrast_in(recording))
    check_kept(screening, Modality.VIDEO, sent, kept)
    if stored.packets < timing.packets - STRAY_PACKETS:  # likewise
        check_decodes(recording, timing)
    if sound:
        check_decodes(sound, sound_timing)

    _sample(conversion, stored.ms / 1000)
    if screening.is_previewed:
        previews.of_video(conversion, width, height)
    if screening.formats:
        appraising.of_video(conversion, stored.ms)
    return Measurements(
        modality=Modality.VIDEO,
        size_bytes=conversion.clean.stat().st_size,
        width=_even(width),
        height=_even(height),
        duration_ms=duration_ms,
    )


def _extent_of(clean: Path, timing: Timing) -> Extent:
    stored = find_recording(clean, Modality.VIDEO)
    level_db = listen(clean, source().audio).level_db if has_sound_track(clean) else SILENCE
    extent = Extent(displayed_size(stored), timing.ms, level_db)
    for contrast, smoothed in _contrasts_in(stored):
        extent = extent._replace(contrast=contrast, smoothed_contrast=smoothed)
        if not extent.looks_blank:
            break
    return extent


def _contrast_in(recording: Recording) -> int:
    """It is 0 unless it is plain to see."""
    return next((one for one, _ in _contrasts_in(recording) if one >= PLAIN_TO_SEE), 0)


def _contrasts_in(recording: Recording) -> Iterator[tuple[int, int]]:
    """Of the frames so far, as they are and smoothed. Nearly every video needs only its first."""
    low, high = np.full((2, 3), 255), np.zeros((2, 3), int)
    for frame in recording.frames():
        size = min(frame.width, _GLANCE_SIDE), min(frame.height, _GLANCE_SIDE)
        glance = frame.reformat(*size, "rgb24", interpolation="AREA").to_image()
        smoothed = glance.resize([max(1, n // _GRAIN_SIDE) for n in size], Image.Resampling.BOX)
        extremes = np.array([glance.getextrema(), smoothed.getextrema()])
        low, high = np.minimum(low, extremes[..., 0]), np.maximum(high, extremes[..., 1])
        yield tuple((high - low).max(axis=1).tolist())


def _in_step(track: Any, late_by: float) -> Any:
    """The picture is moved to start at 0, and the sound with it."""
    return unbroken(track.filter("atrim", start=late_by), origin=late_by)


def _for_aac(track: Any, heard: Heard, sound: Recording) -> Any:
    """AAC keeps only the bass of a surround layout's fourth channel."""
    names, is_surround = sound.channel_names, sound.first_frame.layout.name in _SURROUND
    if is_surround and names[heard.loudest : heard.loudest + 1] != ["LFE"]:
        return track
    return in_stereo(track, heard, names)


def _pacing(timing: Timing) -> dict[str, object]:
    """Where the frame rate varies, reordered frames would give the header a wrong length, and
    ffmpeg would round the frames' times and forget how long the last one stays."""
    if timing.is_even:
        return {}
    last = timing.last_seconds or 1 / 30
    each = f"if(eq(NEXT_PTS\\,NOPTS)\\,{last:.6f}/TB\\,NEXT_PTS-PTS)"
    return {"bf": 0, "enc_time_base:v": "1/90000", "bsf:v": f"setts=duration={each}"}


def _sample(conversion: Conversion, seconds: float) -> None:
    """The sketch's frames, and an example's frames for embedding, from our own preview."""
    small = ffmpeg.input("fd:").filter("scale", FRAME_SIDE, FRAME_SIDE).filter_multi_output("split")
    strip = conversion.folder / "strip"
    wanted = [(strip, SKETCH_FRAMES / seconds, SKETCH_FRAMES)]
    if conversion.screening.purpose is Purpose.EXAMPLE:
        rate = min(EMBEDDED_PER_SECOND, MAX_EMBEDDED_FRAMES / seconds)
        wanted.append((conversion.frames, rate, MAX_EMBEDDED_FRAMES))
    run_ffmpeg(
        conversion.preview,
        *(
            small[number]
            .filter("fps", rate, round="up")  # so that the shortest clip gives a frame
            .output(str(target), f="rawvideo", pix_fmt="rgb24", vframes=most)
            for number, (target, rate, most) in enumerate(wanted)
        ),
    )
    rows = np.resize(np.fromfile(strip, np.uint8), (SKETCH_FRAMES * FRAME_SIDE, FRAME_SIDE, 3))
    Image.fromarray(rows).save(conversion.sketch, "JPEG", quality=90, comment=str(seconds))


def _even(length: float) -> int:
    return max(2, int(length) // 2 * 2)
