"""The media gate: turns a quarantined file into a clean copy, or refuses it."""

from pathlib import Path
from tempfile import TemporaryDirectory
from uuid import UUID

from temporalio import activity

from activities.commands import prepare
from activities.heartbeat import heartbeating
from activities.media.pool import DecoderPool
from activities.media.protocol import Conversion
from domain.commands import Command, Screened
from domain.errors import Unavailable
from domain.media import Media, Screening, new_media_key, quarantine_key
from domain.messages import Ref, Verdict
from store import media
from store.blobs import Blobs
from store.database import Database


class GateActivities:
    def __init__(self, db: Database, blobs: Blobs, decoders: DecoderPool) -> None:
        self._db = db
        self._blobs = blobs
        self._decoders = decoders

    @activity.defn(name="screen_file")
    async def screen(self, ref: Ref) -> Verdict:
        async with heartbeating():
            verdict = await prepare(self._db, ref.id, self._screen)
        await self._blobs.delete([quarantine_key(ref.id)])
        return verdict

    async def _screen(self, command: Command) -> None:
        screening = Screened.model_validate(command.payload).screening
        assert screening is not None, "only a command with a file is sent to the gate"
        with TemporaryDirectory(prefix="gleanery-") as folder:
            conversion = Conversion(folder=Path(folder), screening=screening)
            try:
                await self._blobs.download(quarantine_key(command.id), conversion.original)
            except FileNotFoundError:
                await self._confirm_screened(command.id)
            else:
                await self._convert(command, screening, conversion)

    async def _convert(self, command: Command, screening: Screening, job: Conversion) -> None:
        measured = await self._decoders.convert(job)
        key = new_media_key(screening.purpose, measured.modality)
        file = Media(**dict(measured), id=command.id, owner_id=command.account_id, key=key)
        # The row comes first, so that there is never a blob that nothing points to.
        async with self._db.connection() as conn:
            file = await media.add(conn, file)
        await self._blobs.put(file.key, job.clean)

    async def _confirm_screened(self, command_id: UUID) -> None:
        """The original is deleted last, so an earlier attempt must have finished."""
        async with self._db.connection() as conn:
            if await media.find(conn, command_id) is None:
                raise Unavailable
