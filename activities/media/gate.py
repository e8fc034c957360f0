"""The media gate: turns a quarantined file into a clean copy, or refuses it."""

import asyncio
from pathlib import Path
from tempfile import TemporaryDirectory
from uuid import UUID

from temporalio import activity

from activities.commands.commands import prepare
from activities.heartbeat import heartbeating
from activities.kind import Arrival
from activities.media.keeping import keep
from activities.media.pool import DecoderPool
from activities.media.protocol import Conversion, Specimen
from activities.media.repeats import RepeatFinder
from domain.commands.commands import Command, Screened
from domain.commands.messages import Admission, Inspection, Moment
from domain.errors import Unavailable
from domain.media.media import (
    Embedding,
    Media,
    Modality,
    quarantine_key,
    sketch_key,
)
from store.database import Database
from store.media import fingerprints, media
from store.media.blobs import Blobs


class GateActivities:
    def __init__(
        self, db: Database, blobs: Blobs, decoders: DecoderPool, repeats: RepeatFinder
    ) -> None:
        self._db = db
        self._blobs = blobs
        self._decoders = decoders
        self._repeats = repeats

    @activity.defn(name="screen_file")
    async def screen(self, step: Moment) -> Inspection:
        compared: list[UUID] = []

        async def screen(command: Command) -> None:
            screening = Screened.model_validate(command.payload).screening
            assert screening is not None, "only a command with a file is sent to the gate"
            with TemporaryDirectory(prefix="gleanery-") as folder:
                conversion = Conversion(folder=Path(folder), screening=screening)
                try:
                    await self._blobs.download(quarantine_key(command.id), conversion.original)
                except FileNotFoundError:  # it is deleted last, so an earlier attempt has finished
                    await self._stored(command.id)
                else:
                    compared.extend(await self._convert(command, conversion, step))

        async with heartbeating():
            verdict = await prepare(self._db, step.id, screen)
        await self._blobs.delete([quarantine_key(step.id)])
        return Inspection(refusal_code=verdict.refusal_code, compared_ids=tuple(compared))

    @activity.defn(name="compare_file")
    async def compare(self, step: Admission) -> Inspection:
        """Compare a screened file again, now that it has rivals which the gate did not see."""
        compared: list[UUID] = []

        async def compare(command: Command) -> None:
            file = await self._stored(command.id)
            async with self._db.connection() as conn:
                embedding = (await fingerprints.find_embeddings(conn, [file.id])).get(file.id)
            sketch = await self._blobs.read(sketch_key(file.id))
            arrival = Arrival(file.modality, file.duration_ms, step.now)
            specimen = Specimen(sketch, embedding)
            compared.extend(
                await self._repeats.check(command, arrival, specimen, step.compared_ids)
            )

        async with heartbeating():
            verdict = await prepare(self._db, step.id, compare)
        return Inspection(refusal_code=verdict.refusal_code, compared_ids=tuple(compared))

    async def _convert(self, command: Command, conversion: Conversion, step: Moment) -> list[UUID]:
        """A picture's sketch is ready early, and is studied while the picture is being encoded."""
        studies: list[asyncio.Task[tuple[Embedding | None, list[UUID]]]] = []

        def start_study(modality: Modality, duration_ms: int | None = None) -> None:
            arrival = Arrival(modality, duration_ms, step.now)
            studies.append(asyncio.create_task(self._study(command, conversion, arrival)))

        try:
            measured = await self._decoders.convert(conversion, lambda: start_study(Modality.IMAGE))
            if not studies:  # a recording's rivals may be chosen by its length
                start_study(measured.modality, measured.duration_ms)
            embedding, compared = await studies[0]
        finally:
            for study in studies:
                study.cancel()
        await keep(
            self._db,
            self._blobs,
            conversion,
            measured,
            media_id=command.id,
            owner_id=command.account_id,
            embedding=embedding,
        )
        await self._blobs.put(sketch_key(command.id), conversion.sketch)
        return compared

    async def _study(
        self, command: Command, conversion: Conversion, file: Arrival
    ) -> tuple[Embedding | None, list[UUID]]:
        analyst, sketch, embedding = self._repeats.analyst, conversion.sketch.read_bytes(), None
        if file.modality is Modality.IMAGE:
            embedding = await asyncio.to_thread(analyst.embed_picture, sketch)
        elif conversion.frames.exists():
            embedding = await asyncio.to_thread(analyst.embed_frames, conversion.frames)
        return embedding, await self._repeats.check(command, file, Specimen(sketch, embedding))

    async def _stored(self, media_id: UUID) -> Media:
        async with self._db.connection() as conn:
            if (file := await media.find(conn, media_id)) is None:
                raise Unavailable
        return file
