"""Blob storage: a folder, or anything that speaks S3."""

import asyncio
from collections.abc import AsyncIterator, Iterable
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from obstore.store import LocalStore, ObjectStore, from_url

from domain.settings import Settings

_CHUNK_BYTES = 256 * 1024
_PART_BYTES = 5 * 1024 * 1024  # the least that S3 accepts


class Blobs:
    """A missing blob raises FileNotFoundError."""

    def __init__(self, settings: Settings) -> None:
        location = settings.blob_url or str(settings.data_dir / "blobs")
        self._store: ObjectStore = (
            from_url(location) if "://" in location else LocalStore(Path(location), mkdir=True)
        )

    async def put(self, key: str, source: Path) -> None:
        await self._store.put_async(key, source, chunk_size=_PART_BYTES, max_concurrency=2)

    async def size(self, key: str) -> int:
        return (await self._store.head_async(key))["size"]

    async def stream(self, key: str, span: tuple[int, int] | None = None) -> AsyncIterator[bytes]:
        """All of a blob, or its bytes from `span[0]` up to but not including `span[1]`."""
        result = await self._store.get_async(key, options={"range": span} if span else None)
        async for chunk in result.stream(min_chunk_size=_CHUNK_BYTES):
            yield bytes(chunk)

    async def read(self, key: str) -> bytes:
        return b"".join([chunk async for chunk in self.stream(key)])

    async def download(self, key: str, target: Path) -> None:
        with target.open("wb") as file:
            async for chunk in self.stream(key):
                await asyncio.to_thread(file.write, chunk)

    async def delete(self, keys: Iterable[str | None]) -> None:
        for key in filter(None, keys):
            with suppress(FileNotFoundError):
                await self._store.delete_async(key)

    async def keys_older_than(self, prefix: str, moment: datetime) -> AsyncIterator[str]:
        async for batch in self._store.list(prefix):
            for blob in batch:
                if blob["last_modified"] < moment:
                    yield blob["path"]
