"""Blob storage: a folder, or anything that speaks S3."""

import asyncio
import os
import re
from collections.abc import AsyncIterator, Iterable, Iterator
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta
from pathlib import Path

from obstore.exceptions import BaseError
from obstore.store import LocalStore, ObjectStore, S3Store, from_url

from domain.settings import Settings

_CHUNK_BYTES = 256 * 1024
_PART_BYTES = 5 * 1024 * 1024  # the least that S3 accepts
_ID = re.compile("[0-9a-f-]{36}")  # whoever knows a key can read its file, so none is logged


class BlobsUnavailable(Exception):
    """The store is full, cannot be reached, or will not let us in."""


class Blobs:
    """A missing blob raises FileNotFoundError."""

    def __init__(self, settings: Settings) -> None:
        location = settings.blob_url or str(settings.data_dir / "blobs")
        with _translating():
            self._store = (
                _remote(location) if "://" in location else LocalStore(Path(location), mkdir=True)
            )

    async def put(self, key: str, source: Path | bytes) -> None:
        with _translating():
            await self._store.put_async(key, source, chunk_size=_PART_BYTES, max_concurrency=2)

    async def size(self, key: str) -> int:
        with _translating():
            return (await self._store.head_async(key))["size"]

    async def stream(self, key: str, span: tuple[int, int] | None = None) -> AsyncIterator[bytes]:
        """All of a blob, or its bytes from `span[0]` up to but not including `span[1]`."""
        with _translating():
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
            with _translating(), suppress(FileNotFoundError):
                await self._store.delete_async(key)

    async def list_keys(
        self, prefix: str = "", before: datetime | None = None
    ) -> AsyncIterator[str]:
        with _translating():
            async for batch in self._store.list(prefix or None):
                for blob in batch:
                    if before is None or blob["last_modified"] < before:
                        yield blob["path"]


def _remote(url: str) -> ObjectStore:
    """By default a whole transfer gets 30 s, which is too little for a video on its way to a phone,
    and a store that is down is tried for 3 minutes, which is too long for a caller.
    """
    store = from_url(
        url,
        client_options={
            "timeout": timedelta(hours=6),
            "read_timeout": timedelta(minutes=2),
            # Giving any option hides those in the environment.
            "allow_http": os.environ.get("AWS_ALLOW_HTTP", "").lower() in ("true", "on", "1"),
        },
        retry_config={"max_retries": 3, "retry_timeout": timedelta(seconds=10)},
    )
    if not isinstance(store, S3Store):
        return store
    # Even one blob would be deleted with the bulk call, which some S3 stores lack.
    return S3Store.from_url(
        url,
        disable_bulk_delete=True,
        client_options=store.client_options,
        retry_config=store.retry_config,
    )


@contextmanager
def _translating() -> Iterator[None]:
    try:
        yield
    except BaseError as error:
        raise BlobsUnavailable(_ID.sub("...", str(error).partition("\n")[0])) from None
