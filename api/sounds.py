"""The sample rates and channels of stored recordings, read from their own headers.

No table has them, so this serves for files of every release. Only the gate's own output is read.
"""

import asyncio
import io
from collections.abc import Iterable

from tinytag import TinyTag

from domain.media.datasets import Sound
from domain.media.media import Format, Modality
from store.media.blobs import Blobs

_HEAD_BYTES = 16 * 1024  # the gate writes no tags, and puts an M4A's index first
_READ_AT_ONCE = 16


async def sounds_of(blobs: Blobs, keys: Iterable[str]) -> dict[str, Sound]:
    """For those of these files that are sound alone."""
    wanted = [key for key in set(keys) if Format.of_key(key).modality is Modality.AUDIO]
    found = dict[str, Sound]()
    for start in range(0, len(wanted), _READ_AT_ONCE):
        some = wanted[start : start + _READ_AT_ONCE]
        sounds = await asyncio.gather(*(_sound_of(blobs, key) for key in some))
        found.update(zip(some, sounds, strict=True))
    return found


async def _sound_of(blobs: Blobs, key: str) -> Sound:
    head = b"".join([chunk async for chunk in blobs.stream(key, (0, _HEAD_BYTES))])
    stored = Format.of_key(key)
    header = TinyTag.get(f"a.{stored.extension}", io.BytesIO(head), tags=False)
    hertz = _ticks_a_second(head) if stored is Format.M4A else header.samplerate
    return Sound(hertz or 0, header.channels or 0)


def _ticks_a_second(head: bytes) -> int:
    """An M4A's field for the rate ends at 65,535. Its track's clock ticks once for each sample."""
    start = head.index(b"mdhd") + 16  # after the box's name, its version and two times
    return int.from_bytes(head[start : start + 4])
