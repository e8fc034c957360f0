"""Opening an audio or video file, and running ffmpeg on it.

Neither the probe nor ffmpeg is given a path. Each gets the one open file and a list of containers,
so a playlist, or a reference to another file, reads nothing.
"""

import os
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import IO, Any

import av
import ffmpeg
import imageio_ffmpeg
from av.container import InputContainer
from av.stream import Disposition

from domain.errors import UnreadableMedia, WrongMediaKind
from domain.media.media import Modality
from domain.media.provenance import Label

_CONTAINERS = "mov,matroska,ogg,wav,mp3,aac,flac,amr,aiff,caf,avi,mpegts,gif"
_NO_PROTOCOLS = {"format_whitelist": _CONTAINERS, "protocol_whitelist": "none"}
_PACKETS_TO_TRY = 120  # before a track is given up as undecodable
_MAX_ERROR_RATE = "0.25"  # the share of its packets that may fail to decode
# ffmpeg's own decoders fail on the packets that stand for a pause.
_DECODERS = {"amr_nb": "libopencore_amrnb", "amr_wb": "libopencore_amrwb"}
_NICENESS = 10  # a transcode yields to whoever is waiting for an answer

NO_METADATA = {"map_metadata": -1, "map_chapters": -1, "fflags": "+bitexact", "flags": "+bitexact"}


class FfmpegFailed(Exception):
    pass


@dataclass(frozen=True)
class Recording:
    """The first track of the right type that can be decoded."""

    path: Path
    modality: Modality
    index: int
    codec: str
    first_frame: Any
    pixel_aspect: float
    has_fields: bool  # it is interlaced, by the word of its container or of its first frame
    stated_seconds: float  # by its header
    late_by: float  # the seconds from the start of the file to this track's first frame

    @property
    def decoding(self) -> dict[str, str]:
        """The options that `source` needs for this track."""
        return {f"c:{self.index}": _DECODERS[self.codec]} if self.codec in _DECODERS else {}

    @property
    def channel_names(self) -> list[str]:
        return [channel.name for channel in self.first_frame.layout.channels]

    def frames(self) -> Iterator[Any]:
        with opened(self.path) as container:
            yield from _decoded(container, self.index)


def source(**options: object) -> Any:
    """A stranger's file, as an input for `run_ffmpeg`."""
    return ffmpeg.input("fd:", format_whitelist=_CONTAINERS, protocol_whitelist="fd", **options)


def tags_of(path: Path) -> list[Label]:
    with suppress(av.FFmpegError), opened(path) as container:
        tags = [container.metadata, *(stream.metadata for stream in container.streams)]
        return [Label(name, value) for some in tags for name, value in some.items()]
    return []


def find_recording(path: Path, wanted: Modality | None) -> Recording:
    try:
        with opened(path) as container:
            tracks = [
                (Modality(stream.type), stream.index)
                for stream in (*container.streams.video, *container.streams.audio)
                if not stream.disposition & Disposition.attached_pic  # an album's cover
            ]
    except av.FFmpegError:
        raise _unreadable(path, wanted) from None

    candidates = [track for track in tracks if wanted in (None, track[0])]
    if tracks and not candidates:
        raise WrongMediaKind(f"This file has {tracks[0][0]}, but {wanted} is needed")
    for modality, index in candidates:
        with opened(path) as container:
            if recording := _playable(path, container, modality, index):
                return recording
    raise UnreadableMedia(f"The file is empty: it has no {wanted or 'track'} that can be played")


def find_sound(path: Path) -> Recording | None:
    with suppress(WrongMediaKind, UnreadableMedia):
        return find_recording(path, Modality.AUDIO)
    return None


def alone(recording: Recording, sound: Recording | None, target: Path) -> Recording:
    """The track and its sound in a file of their own, for when ffmpeg trips over another one."""
    try:
        with opened(recording.path) as whole, av.open(str(target), "w", format="mov") as copy:
            tracks = [whole.streams[one.index] for one in (recording, sound) if one]
            copies = {one.index: copy.add_stream_from_template(one, opaque=True) for one in tracks}
            for packet in whole.demux(tracks):
                if packet.dts is not None:
                    packet.stream = copies[packet.stream.index]
                    copy.mux(packet)
    except (av.FFmpegError, ValueError):
        raise FfmpegFailed from None
    return replace(recording, path=target, index=0)


def has_sound_track(path: Path) -> bool:
    with opened(path) as container:
        return bool(container.streams.audio)


def run_ffmpeg(path: Path, *outputs: Any) -> None:
    with ffmpeg_output(path, *outputs):
        pass


@contextmanager
def ffmpeg_output(path: Path, *outputs: Any) -> Iterator[IO[bytes]]:
    """What it writes to `pipe:`, which must be read to its end."""
    options = ["-nostdin", "-loglevel", "quiet", "-max_error_rate", _MAX_ERROR_RATE]
    command = ffmpeg.merge_outputs(*outputs).compile(
        [imageio_ffmpeg.get_ffmpeg_exe(), *options], overwrite_output=True
    )
    with (
        path.open("rb") as file,
        subprocess.Popen(command, stdin=file, stdout=subprocess.PIPE) as process,
    ):
        with suppress(ProcessLookupError):
            os.setpriority(os.PRIO_PROCESS, process.pid, max(_NICENESS, os.nice(0)))
        assert process.stdout is not None
        yield process.stdout
        if process.wait() != 0:
            raise FfmpegFailed


@contextmanager
def opened(path: Path) -> Iterator[InputContainer]:
    file: IO[bytes]
    with (
        path.open("rb") as file,
        av.open(file, "r", container_options=_NO_PROTOCOLS, metadata_errors="replace") as container,
    ):
        yield container


def _playable(
    path: Path, container: InputContainer, modality: Modality, index: int
) -> Recording | None:
    track: Any = container.streams[index]
    if track.codec_context is None:
        return None
    codec = track.codec_context.codec.canonical_name
    for frame in _decoded(container, index, None if codec in _DECODERS else _PACKETS_TO_TRY):
        is_video = modality is Modality.VIDEO
        return Recording(
            path=path,
            modality=modality,
            index=index,
            codec=codec,
            first_frame=frame,
            pixel_aspect=float(getattr(track, "sample_aspect_ratio", None) or 1),
            has_fields=is_video and (frame.interlaced_frame or track.codec_context.field_order > 1),
            stated_seconds=float((track.duration or 0) * (track.time_base or 0)),
            late_by=max(0, (frame.time or 0) - (container.start_time or 0) / av.time_base),
        )
    return None


def _decoded(container: InputContainer, index: int, packets: int | None = None) -> Iterator[Any]:
    stream = container.streams[index]
    if stream.codec_context is not None:
        with suppress(av.FFmpegError):
            for packet in islice(container.demux(stream), packets):
                with suppress(av.FFmpegError):  # one bad packet is not a bad track
                    yield from packet.decode()


def _unreadable(path: Path, wanted: Modality | None) -> UnreadableMedia:
    with path.open("rb") as file:
        if file.read(8).endswith(b"ftyp"):
            return UnreadableMedia("This MP4 has no index: it was cut off before it was finished")
    what = {None: "a picture, audio or video", Modality.IMAGE: "a picture"}.get(wanted, wanted)
    return UnreadableMedia(f"This file is not {what} in a format that we can read")
