"""A ZIP file, written as it is sent."""

import io
import zipfile
from collections.abc import AsyncIterator, Iterable
from datetime import datetime
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer


class ArchiveEntry(NamedTuple):
    name: str
    modified_at: datetime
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
    with zipfile.ZipFile(outlet, "w") as archive:
        for entry in entries:
            with archive.open(_describe(entry), "w") as file:
                async for chunk in entry.content:
                    file.write(chunk)
                    yield outlet.drain()
    yield outlet.drain()


def _describe(entry: ArchiveEntry) -> zipfile.ZipInfo:
    info = zipfile.ZipInfo(entry.name, entry.modified_at.timetuple()[:6])
    info.external_attr = 0o644 << 16
    # Media does not compress, but not every reader can stream an entry that is merely stored.
    info.compress_type = zipfile.ZIP_DEFLATED
    info._compresslevel = 0  # type: ignore[attr-defined]  # public only from Python 3.13
    return info
