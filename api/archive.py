"""A ZIP file, written as it is sent."""

import io
import zipfile
from collections.abc import AsyncIterator, Iterable
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer


class ArchiveEntry(NamedTuple):
    name: str
    content: AsyncIterator[bytes]


class _Outlet(io.RawIOBase):
    """A file that cannot seek, so that zipfile puts each entry's size after its data."""

    def __init__(self) -> None:
        self._waiting = bytearray()

    def write(self, data: "ReadableBuffer") -> int:
        self._waiting += data
        return len(memoryview(data))

    def drain(self) -> bytes:
        chunk, self._waiting = bytes(self._waiting), bytearray()
        return chunk


async def stream_zip(entries: Iterable[ArchiveEntry]) -> AsyncIterator[bytes]:
    outlet = _Outlet()
    # Media does not compress. Level 0 is used because not every reader can stream a stored entry.
    with zipfile.ZipFile(outlet, "w", zipfile.ZIP_DEFLATED, compresslevel=0) as archive:
        for entry in entries:
            with archive.open(entry.name, "w") as file:
                async for chunk in entry.content:
                    file.write(chunk)
                    yield outlet.drain()
    yield outlet.drain()
