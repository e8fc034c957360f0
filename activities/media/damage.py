"""Finding what a recording had lost before it reached us: its end, or packets in its middle."""

import re
from contextlib import suppress
from itertools import groupby, islice
from pathlib import Path
from typing import Any

import av
from av.container import InputContainer

from activities.media.recordings import Recording, opened
from activities.media.timing import Timing
from domain.media.media import Modality
from domain.media.wholeness import STRAY_PACKETS, check_few_lost, check_not_cut_off

_XING_FRAMES = re.compile(rb"(?:Xing|Info)\0\0\0[\x01\x03\x05\x07\x09\x0b\x0d\x0f](....)", re.S)
_MP3_FRAME_BYTES = 1441  # at most
_SEGMENT = b"\x18\x53\x80\x67"
_GLIMPSE_BYTES = 256
_FILLER_BYTES = 8  # a packet this small stands for a pause, or for a frame that is repeated


def check_holds_what_it_states(recording: Recording) -> None:
    """Only where a length is exact. A recorder's fragments just stop, and others are estimated."""
    path = recording.path
    with opened(path) as container:
        track, name = container.streams[recording.index], container.format.name
        stated = 0.0
        if "mov" in name:
            _check_index(track, path.stat().st_size)
        elif name == "flac":
            stated = recording.stated_seconds
        elif name == "mp3":
            stated = _xing_seconds(path)
        elif "matroska" in name and _lacks_its_end(path):
            stated = (container.duration or 0) / av.time_base
        if stated:
            check_not_cut_off(round(1000 * stated), round(1000 * _end_of(container)))


def check_decodes(recording: Recording, timing: Timing) -> None:
    """ffmpeg hides a hole behind silence or a frozen frame, so the length does not show it."""
    is_video = recording.modality is Modality.VIDEO
    sent, failed, shown = set[int](), set[int](), set[int]()
    with opened(recording.path) as container, suppress(av.FFmpegError):
        track: Any = container.streams[recording.index]
        for packet in container.demux(track):
            if packet.pts is not None and not packet.size:
                continue  # the decoder would take it for the end
            if packet.pts is not None and packet.size > _FILLER_BYTES and not packet.is_discard:
                sent.add(packet.pts)
            try:
                shown.update(frame.pts for frame in packet.decode())
            except av.FFmpegError:
                failed.add(packet.pts)
    if is_video:
        sent = {pts for pts in sent if pts >= (recording.first_frame.pts or 0)}
        # Frames that depend on a lost one can vanish with no error. But a lone packet
        # with no frame of its own is only a second field, or a hidden reference.
        for is_shown, packets in groupby(sorted(sent), shown.__contains__):
            if not is_shown and len(run := list(packets)) > STRAY_PACKETS:
                failed.update(run)
    lost = len(failed & sent)
    check_few_lost(lost, round(1000 * lost * timing.usual_seconds))


def _check_index(track: Any, size: int) -> None:
    if not (track.duration and track.time_base):
        return
    entries = islice(track.index_entries, track.frames)
    missing = (one for one in entries if one.pos + one.size > size and not one.is_discard)
    if first := next(missing, None):
        listed, held = track.duration, max(0, first.timestamp - (track.start_time or 0))
        check_not_cut_off(*(round(1000 * n * track.time_base) for n in (listed, held)))


def _xing_seconds(path: Path) -> float:
    """The header is a frame before the first. ffmpeg does not say if it read it or estimated."""
    with opened(path) as container, path.open("rb") as file:
        first: Any = next(container.demux(audio=0))
        file.seek(start := max(0, (first.pos or 0) - _MP3_FRAME_BYTES))
        found = _XING_FRAMES.search(file.read((first.pos or 0) - start))
        return float(int.from_bytes(found[1]) * first.duration * first.time_base) if found else 0


def _lacks_its_end(path: Path) -> bool:
    """Of a finished Matroska file. In one that has all of its bytes a length proves nothing,
    since web pages write it in afterwards, by the clock."""
    with path.open("rb") as file:
        before, _, after = file.read(_GLIMPSE_BYTES).partition(_SEGMENT)
        file.seek(max(0, (size := path.stat().st_size) - _GLIMPSE_BYTES))
        ends_in_zeros = not any(file.read())
    if not after or not after[0]:
        return False
    width = 9 - after[0].bit_length()  # of the segment's size, which is all ones if unknown
    unknown = (1 << 7 * width) - 1
    stated = int.from_bytes(after[:width]) & unknown
    is_short = size < len(before) + len(_SEGMENT) + width + stated
    return stated != unknown and (is_short or ends_in_zeros)


def _end_of(container: InputContainer) -> float:
    """Of its longest track, in seconds."""
    end = 0.0
    with suppress(av.FFmpegError):
        for packet in container.demux():
            if packet.pts is not None and packet.time_base:
                end = max(end, float((packet.pts + (packet.duration or 0)) * packet.time_base))
    return end
