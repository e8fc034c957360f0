"""A decoder process: the only place where a stranger's media is decoded."""

import os
import queue
import resource
import signal
import sys
import threading
from collections.abc import Callable

from activities.media import audio, labels, pictures, video, voices
from activities.media.damage import check_holds_what_it_states
from activities.media.protocol import Conversion, Reply
from activities.media.raw import check_not_raw
from activities.media.recordings import (
    FfmpegFailed,
    Recording,
    alone,
    find_recording,
    find_sound,
    tags_of,
)
from domain.errors import Refusal, UnreadableMedia, WrongMediaKind
from domain.media.media import (
    HEAD_BYTES,
    MEGABYTE,
    Measurements,
    Modality,
    Purpose,
    check_size,
    is_picture,
)
from domain.media.provenance import check_not_generated


def convert(
    conversion: Conversion, on_sketched: Callable[[], object] = lambda: None
) -> Measurements:
    """Provenance is checked before anything else can be wrong with a file."""
    screening = conversion.screening
    with conversion.original.open("rb") as file:
        head = file.read(HEAD_BYTES)
    if not head:
        raise UnreadableMedia("The file is empty")
    if screening.must_be_real:
        check_not_generated(labels.in_any_file(conversion.original))
    check_not_raw(conversion.original, head)

    is_animated_example = head.startswith(b"GIF8") and screening.purpose is Purpose.EXAMPLE
    if is_picture(head) and not (is_animated_example and screening.modality is Modality.VIDEO):
        if screening.modality not in (None, Modality.IMAGE):
            raise WrongMediaKind(f"This is a picture, but {screening.modality} is needed")
        return pictures.convert(conversion, on_sketched)

    if screening.must_be_real:
        check_not_generated(tags_of(conversion.original))
    recording = find_recording(conversion.original, screening.modality)
    check_size(recording.modality, conversion.original.stat().st_size)
    check_holds_what_it_states(recording)
    try:
        measured = _transcode(recording, conversion)
        if screening.needs_speech:
            voices.check_has_speech(conversion)
    except FfmpegFailed:
        raise UnreadableMedia("The recording is too damaged to convert") from None
    return measured


def _transcode(recording: Recording, conversion: Conversion) -> Measurements:
    is_video = recording.modality is Modality.VIDEO
    transcode = video.convert if is_video else audio.convert
    try:
        return transcode(recording, conversion)
    except FfmpegFailed:
        has_both = is_video and conversion.screening.keeps_sound
        sound = find_sound(recording.path) if has_both else None
        return transcode(alone(recording, sound, conversion.folder / "track"), conversion)


def main(max_megabytes: int) -> None:
    # ffmpeg inherits both limits.
    resource.setrlimit(resource.RLIMIT_DATA, (max_megabytes * MEGABYTE,) * 2)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    # Replies get a pipe of their own, since a library may print.
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "w")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())

    def send(reply: Reply) -> None:
        print(reply.model_dump_json(), file=replies, flush=True)

    requests: queue.SimpleQueue[str] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests,), daemon=True).start()
    send(Reply())
    while True:
        conversion = Conversion.model_validate_json(requests.get())
        try:
            send(Reply(measurements=convert(conversion, lambda: send(Reply(is_sketched=True)))))
        except Refusal as refusal:
            send(Reply(refusal=refusal.record()))


def _listen(requests: "queue.SimpleQueue[str]") -> None:
    """When the worker dies its pipe closes. We go too, even in mid-file, and take ffmpeg along."""
    for line in sys.stdin:
        requests.put(line)
    os.killpg(os.getpid(), signal.SIGKILL)


if __name__ == "__main__":
    main(int(sys.argv[1]))
