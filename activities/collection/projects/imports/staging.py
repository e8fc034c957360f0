"""The first step of an import: its items go to a staging table, and its files to quarantine."""

import asyncio
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile

from temporalio import activity

from activities.collection.projects.imports.matching import match_files
from activities.collection.projects.imports.rounds import progress_of, project_of, side_by_side
from activities.collection.projects.imports.unpacking import NamedFile, unpack_files, unpack_items
from activities.commands.commands import prepare
from activities.heartbeat import heartbeating
from domain.collection.projects.imports.imports import Import, Progress, StagedFile, with_items
from domain.collection.projects.orders import AddFiles, AddItems
from domain.collection.projects.projects import Project
from domain.commands.commands import Command
from domain.commands.messages import Ref
from domain.media.media import quarantine_key
from store.collection.projects.imports import imports, staged_files, staged_items
from store.collection.projects.imports.staged_items import Spool
from store.database import Database
from store.media.blobs import Blobs

_PUTS_AT_ONCE = 8


class StagingActivities:
    def __init__(self, db: Database, blobs: Blobs, *_: object) -> None:
        self._db = db
        self._blobs = blobs

    @activity.defn(name="stage_import")
    async def stage(self, ref: Ref) -> Progress:
        async with heartbeating():
            verdict = await prepare(self._db, ref.id, self._stage)
            return await progress_of(self._db, ref.id, verdict)

    async def _stage(self, command: Command) -> None:
        async with self._db.connection() as conn:
            if await imports.find(conn, command.id) is not None:
                return
        project = await project_of(self._db, command)
        with TemporaryDirectory(prefix="gleanery-", ignore_cleanup_errors=True) as folder:
            original = Path(folder, "original")
            await self._blobs.download(quarantine_key(command.id), original)
            with TemporaryFile(dir=folder) as file:
                spool = Spool(command.id, file)
                named = await asyncio.to_thread(_unpack, command, project, original, spool)
                staged = spool.as_import(project.id)
                with_items(project, staged)  # to refuse it before any time is spent on its files
                files = await match_files(self._db, project.id, named)
                await self._quarantine(named, files)
                await self._save(project, staged, spool, files)

    async def _quarantine(self, named: list[NamedFile], files: list[StagedFile]) -> None:
        """Reconciliation deletes what an attempt that fails leaves here."""
        pairs = zip(named, files, strict=True)

        async def put() -> None:
            for one, file in pairs:
                if one.content is not None and file.waits_for is not None:
                    await self._blobs.put(quarantine_key(file.media_id), one.content.path)

        await side_by_side(_PUTS_AT_ONCE, put)

    async def _save(
        self, project: Project, staged: Import, spool: Spool, files: list[StagedFile]
    ) -> None:
        async with self._db.transaction() as tx:
            if await imports.add(tx, staged):
                await spool.stage(tx)
                if files:
                    await staged_files.stage(tx, staged.id, files)
                await staged_items.check_keys_are_new(tx, staged, project.items_total)


def _unpack(command: Command, project: Project, original: Path, spool: Spool) -> list[NamedFile]:
    if isinstance(order := command.order, AddItems):
        return unpack_items(original, order, project, original.parent, spool.write)
    assert isinstance(order, AddFiles)
    return unpack_files(original, order.name, project, original.parent)
