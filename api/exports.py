"""A job's dataset, as a tar file. What grows with the job waits on disk."""

import asyncio
import hashlib
import json
from collections.abc import AsyncIterator, Iterator
from dataclasses import dataclass
from tempfile import TemporaryFile
from typing import IO, Annotated

from fastapi import Depends, Query
from fastapi.responses import StreamingResponse

from api.gateway import Gateway, TheGateway
from api.signing import TheSigner
from api.sounds import sounds_of
from api.tars import (
    END,
    Member,
    Members,
    SkipQuery,
    SplitsQuery,
    Tar,
    UntilQuery,
    from_disk,
    in_memory,
)
from domain.errors import NotFound
from domain.media import dataset_cards
from domain.media.dataset_cards import Split
from domain.media.datasets import Dataset, Item, Layout, Row, Splits, name_of
from domain.media.media import MEGABYTE, Modality
from store.media.blobs import Blobs
from store.media.exports import Source

SHARD_ITEMS = 500
SHARD_BYTES = 1000 * MEGABYTE


@dataclass(frozen=True)
class Wanted:
    terms: dict[str, object]  # of its dataset
    skip: int


async def _wanted(
    gateway: TheGateway,
    signer: TheSigner,
    layout: Annotated[Layout, Query(alias="format")] = Layout.HUGGING_FACE,
    splits: SplitsQuery = "",
    until: UntilQuery = None,
    skip: SkipQuery = 0,
) -> Wanted:
    site, secret, until = gateway.settings.base_url, signer.secret, until or gateway.now()
    terms = {"layout": layout, "splits": Splits.read(splits), "until": until}
    return Wanted({**terms, "site": site, "secret": secret}, skip)


WantedExport = Annotated[Wanted, Depends(_wanted)]


async def respond(
    gateway: Gateway, dataset: Dataset, source: Source, skip: int
) -> StreamingResponse:
    count, size_bytes = await source.measure()
    if not count:
        raise NotFound("This job has no paid work to export yet")
    members = Export(dataset, source, gateway.blobs).members()
    return Tar(dataset.until).response(dataset.job_id, members, skip, count, size_bytes)


async def with_sounds(dataset: Dataset, items: list[Item], blobs: Blobs) -> list[Item]:
    if dataset.modality is not Modality.AUDIO:
        return items
    sounds = await sounds_of(blobs, (item.content for item in items))
    return [item.with_sound(sounds[item.content]) for item in items]


def _write_table(rows: IO[bytes], sample: Row, table: IO[bytes]) -> None:
    from api.text_tables import write_table  # pyarrow is large, and most gateways never need it

    write_table(rows, sample, table)


class Export:
    def __init__(self, dataset: Dataset, source: Source, blobs: Blobs) -> None:
        self._dataset = dataset
        self._source = source
        self._blobs = blobs

    async def members(self) -> Members:
        dataset, written = self._dataset, []
        for split in dataset.splits.percentages:
            with TemporaryFile() as rows, TemporaryFile() as table:
                count, sample, digest = 0, Row(), hashlib.sha256()
                async for number, batch in self._batches(split):
                    for item in batch:
                        count, sample = count + 1, dataset.row_of(item)
                        digest.update(line := f"{json.dumps(sample)}\n".encode())
                        rows.write(line)
                    for member in self._members_for(split, number, batch):
                        yield member
                if count:
                    yield from_disk(dataset.metadata_path(split), rows)
                    if table_path := dataset.table_path(split):
                        await asyncio.to_thread(_write_table, rows, sample, table)
                        yield from_disk(table_path, table)
                    written.append(Split(split, count, sample, digest.hexdigest()))
        yield in_memory("README.md", dataset_cards.card(dataset, written))
        yield in_memory("croissant.json", dataset_cards.croissant(dataset, written))

    async def _batches(self, split: str) -> AsyncIterator[tuple[int, list[Item]]]:
        """Each is as much as one shard holds."""
        dataset, number, batch, size = self._dataset, 0, list[Item](), 0
        async for item in self._source.items():
            if dataset.splits.of(dataset.pseudonym_of(item)) == split:
                batch.append(item)
                size += item.size_bytes
                if len(batch) == SHARD_ITEMS or size >= SHARD_BYTES:
                    yield number, await with_sounds(dataset, batch, self._blobs)
                    number, batch, size = number + 1, [], 0
        if batch:
            yield number, await with_sounds(dataset, batch, self._blobs)

    def _members_for(self, split: str, number: int, batch: list[Item]) -> Iterator[Member]:
        if self._dataset.layout is Layout.WEBDATASET:
            size = sum(one.packed_size for item in batch for one in self._sample(item)) + len(END)
            yield Member(f"{split}/{number:06d}.tar", size, self._shard(batch))
        elif self._dataset.modality is not Modality.TEXT:
            yield from (self._content(item, f"{split}/") for item in batch)

    async def _shard(self, batch: list[Item]) -> AsyncIterator[bytes]:
        for item in batch:
            for member in self._sample(item):
                async for chunk in Tar(self._dataset.until).packed(member):
                    yield chunk
        yield END

    def _sample(self, item: Item) -> tuple[Member, Member]:
        row = json.dumps(self._dataset.row_of(item))
        return self._content(item), in_memory(f"{item.key}.json", row)

    def _content(self, item: Item, folder: str = "") -> Member:
        name = folder + name_of(item)
        if self._dataset.modality is Modality.TEXT:
            return in_memory(name, item.content)
        return Member(name, item.size_bytes, self._blobs.stream(item.content), item.sha256)
