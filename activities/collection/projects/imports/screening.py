"""Passing an import's files through the decoders. They are compared with nothing."""

from pathlib import Path
from tempfile import TemporaryDirectory

from temporalio import activity

from activities.collection.projects.imports.rounds import take_round
from activities.media.keeping import keep
from activities.media.pool import DecoderPool
from activities.media.protocol import Conversion
from domain.collection.projects.imports.imports import Progress, Round, StagedFile, Wait
from domain.collection.projects.projects import Project
from domain.media.media import Purpose, Screening, quarantine_key
from store.collection.projects.imports import sent_files, staged_files
from store.database import Database
from store.media.blobs import Blobs


class ScreeningActivities:
    def __init__(self, db: Database, blobs: Blobs, decoders: DecoderPool, _: object) -> None:
        self._db = db
        self._blobs = blobs
        self._decoders = decoders

    @activity.defn(name="screen_import_files")
    async def screen_some(self, turn: Round) -> Progress:
        async def screen(project: Project, file: StagedFile) -> None:
            sent_bytes = await self._convert(project, file)
            async with self._db.transaction() as tx:
                if await staged_files.move_on(tx, turn.id, file, None):
                    await sent_files.add(tx, project.id, file.media_id, file.name, sent_bytes)
            await self._blobs.delete([quarantine_key(file.media_id)])

        # A picture takes a moment, so one more is fetched meanwhile. A recording can take many
        # minutes, so a decoder is left for contributors.
        spare = 1 if turn.waiting_for is Wait.PICTURE_GATE else -1
        return await take_round(self._db, turn, max(1, self._decoders.size + spare), screen)

    async def _convert(self, project: Project, file: StagedFile) -> int:
        screening = Screening(purpose=Purpose.ITEM, modality=file.modality)
        with TemporaryDirectory(prefix="gleanery-") as folder:
            conversion = Conversion(folder=Path(folder), screening=screening)
            await self._blobs.download(quarantine_key(file.media_id), conversion.original)
            measured = await self._decoders.convert(conversion)
            await keep(
                self._db,
                self._blobs,
                conversion,
                measured,
                media_id=file.media_id,
                owner_id=project.job.buyer_id,
            )
            return conversion.original.stat().st_size
