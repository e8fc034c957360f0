"""How long a track is, from its packets. A browser's header has no length, or says 0."""

from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import av
import numpy as np

from activities.media.recordings import opened

_EVEN_WITHIN = 0.025  # seconds


class Timing(NamedTuple):
    start: float = 0
    end: float = 0
    last_seconds: float = 0  # for which its last packet lasts
    is_even: bool = True
    packets: int = 0
    usual_seconds: float = 0  # from one packet to the next

    @property
    def ms(self) -> int:
        return max(1, round((self.end - self.start) * 1000))


def timing_of(path: Path, index: int = 0) -> Timing:
    times, last_time, last_seconds = [], -np.inf, 0.0
    with opened(path) as container:
        track, stated_end = container.streams[index], (container.duration or 0) / av.time_base
        is_video, stated_start = track.type == "video", (container.start_time or 0) / av.time_base
        with suppress(av.FFmpegError):  # it may stop in mid-block
            for packet in container.demux(track):
                if packet.pts is not None and packet.time_base and not packet.is_discard:
                    times.append(time := float(packet.pts * packet.time_base))
                    if time >= last_time:
                        last_time = time
                        last_seconds = float((packet.duration or 0) * packet.time_base)
    if not times:
        return Timing()
    # A packet's own duration can be anything. It is believed as far as another one lasts, or,
    # since a video may end on a still, as far as the header agrees.
    steps = np.diff(np.sort(times))
    still = stated_start + stated_end - last_time if is_video else 0
    last_seconds = min(last_seconds, max(float(steps.max(initial=0)), still))
    is_even = (
        np.ptp(np.append(steps, last_seconds or steps[-1:])) <= _EVEN_WITHIN if times[1:] else True
    )
    usual = float(np.median(steps)) if times[1:] else 0
    end = last_time + last_seconds
    return Timing(min(times), end, last_seconds, bool(is_even), len(times), usual)
