"""Reduced, marked copies: good enough to judge a file by, and of no use for training."""

import ffmpeg
from PIL import Image, ImageDraw, ImageFont

from activities.media.protocol import Conversion
from activities.media.recordings import NO_METADATA, has_sound_track, run_ffmpeg
from activities.media.sound import mono_of

SIDE = 512  # at most, and never more than half of the file's own
_WORD = "UNPAID"
_SOUND = {"ac": 1, "ar": 8000, "audio_bitrate": "24k"}
_BEEP = "0.8*val(0) + 0.1*sin(2*PI*1000*t)*lt(mod(t+1.7,2),0.12)"  # every two seconds


def of_picture(picture: Image.Image, conversion: Conversion) -> None:
    size = _reduced(*picture.size)
    small = picture.resize(size, reducing_gap=2).convert("RGBA")
    Image.alpha_composite(small, _mark(size)).save(conversion.preview, "WEBP", quality=60)


def of_audio(conversion: Conversion) -> None:
    sound = mono_of(conversion.clean).filter("aeval", _BEEP)
    writing = {"f": "mp3", "acodec": "libmp3lame", **_SOUND, **NO_METADATA}
    run_ffmpeg(conversion.clean, sound.output(str(conversion.preview), **writing))


def of_video(conversion: Conversion, width: int, height: int) -> None:
    """It takes the place of the video's plain preview."""
    size, mark = _reduced(width, height), conversion.folder / "mark.png"
    _mark(size).save(mark)
    sound = [mono_of(conversion.clean)] if has_sound_track(conversion.clean) else []
    picture = ffmpeg.input("fd:")["v"].filter("scale", *size).overlay(ffmpeg.input(str(mark)))
    writing = {"f": "mp4", "vcodec": "libx264", "preset": "veryfast", "movflags": "+faststart"}
    run_ffmpeg(
        conversion.clean,
        ffmpeg.output(picture, *sound, str(conversion.preview), **writing, **_SOUND, **NO_METADATA),
    )


def _reduced(width: int, height: int) -> tuple[int, int]:
    """Even, as H.264 needs."""
    scale = min(SIDE / max(width, height), 0.5)
    return max(2, int(width * scale) // 2 * 2), max(2, int(height * scale) // 2 * 2)


def _mark(size: tuple[int, int]) -> Image.Image:
    """The word, all over, so that no crop is free of it."""
    mark, step = Image.new("RGBA", size), max(24, max(size) // 3)
    pen, font = ImageDraw.Draw(mark), ImageFont.load_default(step // 6)
    for row, y in enumerate(range(step // 8, size[1], step // 2)):
        for x in range(step // 8 - row % 2 * step // 2, size[0], step):
            pen.text((x, y), _WORD, (255, 255, 255, 130), font, stroke_width=1, stroke_fill="#0006")
    return mark
