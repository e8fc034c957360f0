"""Finding the jobs whose examples are most like a photo or a phrase."""

import asyncio
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from temporalio import activity

from activities.commands.commands import carry_out, prepare
from activities.heartbeat import heartbeating
from activities.media.pool import DecoderPool
from activities.media.protocol import Conversion
from domain.collection.feed import MAX_RESULTS, SearchMethod, SearchResult
from domain.collection.orders import Search
from domain.commands.commands import Command
from domain.commands.messages import Ref, Verdict
from domain.errors import SearchUnavailable
from domain.media.media import Embedding, Screening, quarantine_key
from domain.paging import Page
from store.collection import feed
from store.database import Connection, Database
from store.media.blobs import Blobs

if TYPE_CHECKING:
    from activities.media.vision.analyst import Analyst


class SearchActivities:
    def __init__(
        self, db: Database, blobs: Blobs, decoders: DecoderPool, analyst: "Analyst"
    ) -> None:
        self._db = db
        self._blobs = blobs
        self._decoders = decoders
        self._analyst = analyst

    @activity.defn(name="search_jobs")
    async def search(self, ref: Ref) -> Verdict:
        async with heartbeating():
            verdict = await prepare(self._db, ref.id, self._search)
        await self._blobs.delete([quarantine_key(ref.id)])
        return verdict

    async def _search(self, command: Command) -> None:
        order = Search.model_validate(command.payload)
        embedding: Embedding | None
        if order.screening is not None:
            embedding = await self._embed_photo(command, order.screening)
        else:
            embedding = await asyncio.to_thread(self._analyst.embed_text, order.query.words or "")

        async def rank(tx: Connection, _: Command) -> SearchResult:
            if embedding is None:
                method = SearchMethod.KEYWORDS
                found = await feed.newest(
                    tx, command.account_id, order.query, Page(limit=MAX_RESULTS)
                )
            else:
                method, query = SearchMethod.EMBEDDING, order.query.but(words=None)
                found = await feed.nearest(tx, command.account_id, query, embedding, MAX_RESULTS)
            return SearchResult(method=method, job_ids=tuple(job.id for job in found))

        await carry_out(self._db, command.id, SearchResult, rank)

    async def _embed_photo(self, command: Command, screening: Screening) -> Embedding:
        with TemporaryDirectory(prefix="gleanery-") as folder:
            conversion = Conversion(folder=Path(folder), screening=screening)
            await self._blobs.download(quarantine_key(command.id), conversion.original)
            await self._decoders.convert(conversion)
            sketch = conversion.sketch.read_bytes()
        if (embedding := await asyncio.to_thread(self._analyst.embed_picture, sketch)) is None:
            raise SearchUnavailable(
                "Search by photo needs an embedding model, and none is installed"
            )
        return embedding
