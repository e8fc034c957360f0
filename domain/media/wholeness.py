"""The gate keeps a file whole, or refuses it: the original is deleted, so a loss is for good.

Every conversion measures what it was sent and what it wrote, and brings both here.
"""

import math
from typing import NamedTuple

from domain.errors import BlankMedia, UnreadableMedia
from domain.media.media import Modality, Screening

SILENCE = -math.inf
BLANK_WITHIN = 3  # levels of 255
PLAIN_TO_SEE = 16  # so much contrast cannot be lost by rounding
STRAY_PACKETS = 2  # so many bad ones are written by phones that work

_PIXELS_TO_SPARE = 1  # a video's sides are made even
_MS_TO_SPARE = 250  # a codec's padding, or a last block that was left unfinished
_DECIBELS_TO_SPARE = 20  # mixing down, and dropping what nobody hears, cost far less
_FAINTEST_DB = -70  # below this, a codec may round a hiss to silence
_GRAIN_WITHIN = 40  # levels of 255, over which a sensor's noise spreads in the dark
_SMOOTHED_GRAIN_WITHIN = 8
_SOUND_MAY_RUN_ON_MS = 10_000

_BLANKS = {
    Modality.IMAGE: "The picture is all one colour",
    Modality.VIDEO: "The video is all one colour. Is the camera covered?",
    Modality.AUDIO: "The recording is silent. Is the microphone muted?",
}


class Extent(NamedTuple):
    """How much a file holds. What does not apply to it is left at nothing."""

    size: tuple[int, int] = (0, 0)  # as it is displayed
    duration_ms: int = 0
    level_db: float = SILENCE  # of its loudest channel
    contrast: float = 0  # between its most different pixels. Past PLAIN_TO_SEE it need not be exact
    smoothed_contrast: float = math.inf  # of a video, once neighbouring pixels are averaged

    @property
    def looks_blank(self) -> bool:
        """It is one colour, with at most a sensor's noise on it."""
        is_grain = (
            self.contrast <= _GRAIN_WITHIN and self.smoothed_contrast <= _SMOOTHED_GRAIN_WITHIN
        )
        return self.contrast <= BLANK_WITHIN or is_grain


def check_kept(screening: Screening, modality: Modality, sent: Extent, kept: Extent) -> None:
    if loss := _loss(sent, kept):
        raise UnreadableMedia(f"This file cannot be kept whole: {loss}")
    is_sound = modality is Modality.AUDIO
    is_blank = kept.level_db == SILENCE if is_sound else kept.looks_blank
    if is_blank and not screening.may_be_blank:
        raise BlankMedia(_BLANKS[modality])


def check_not_cut_off(listed_ms: int, held_ms: int) -> None:
    if held_ms < listed_ms - _MS_TO_SPARE:
        raise UnreadableMedia(
            f"This file is damaged, or was cut off: it holds {held_ms / 1000:.1f} s "
            f"of the {listed_ms / 1000:.1f} s that it states"
        )


def check_few_lost(packets: int, lost_ms: int) -> None:
    if packets > STRAY_PACKETS and lost_ms > _MS_TO_SPARE:
        raise UnreadableMedia(
            f"This file is damaged: {lost_ms / 1000:.1f} s of it cannot be played"
        )


def check_ends_together(picture_ms: int, sound_ms: int) -> None:
    if sound_ms - picture_ms > max(_SOUND_MAY_RUN_ON_MS, picture_ms):
        raise UnreadableMedia(
            f"This video's sound lasts {sound_ms / 1000:.1f} s, and its picture only "
            f"{picture_ms / 1000:.1f} s. Its timestamps may be damaged"
        )


def _loss(sent: Extent, kept: Extent) -> str | None:
    if any(new < old - _PIXELS_TO_SPARE for old, new in zip(sent.size, kept.size, strict=True)):
        return "it is {}x{}, and only {}x{} could be stored".format(*sent.size, *kept.size)
    if kept.duration_ms < sent.duration_ms - _MS_TO_SPARE:
        return (
            f"only {kept.duration_ms / 1000:.1f} s of its {sent.duration_ms / 1000:.1f} s "
            "can be played. It is damaged, or was cut off"
        )
    if sent.level_db > _FAINTEST_DB and kept.level_db < sent.level_db - _DECIBELS_TO_SPARE:
        return "its sound is too high or too faint for the stored format, and would be lost"
    if sent.contrast >= PLAIN_TO_SEE and kept.contrast <= BLANK_WITHIN:
        return "in 8-bit colour it would be blank"
    return None
