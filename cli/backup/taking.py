"""`gleanery backup`. It can run beside live traffic."""

import sqlite3
from collections.abc import AsyncIterator
from contextlib import closing, suppress
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

from cli.backup.archive import BLOBS, CHAIN, MANIFEST, MASTER_SECRET, TABLES, Manifest
from cli.errors import CommandError
from cli.installation import Installation
from cli.parts.startup import open_blobs
from cli.private_files import written_privately
from cli.stack.folder import DataFolder
from domain.media.uploads import PIECES
from domain.settings import Mode, Settings, variable
from store import dump
from store.database import Database
from store.installation import MODE, recall
from store.media.blobs import Blobs, BlobsUnavailable


def take_backup(installation: Installation, settings: Settings, target: Path) -> None:
    if target.exists():
        raise CommandError(f"{target} exists already. Name a new file.")
    if not (installation.folder or settings.blob_url or (settings.data_dir / "blobs").exists()):
        raise CommandError(f"Set {variable('blob_url')}, or the backup would have no files")
    blobs = open_blobs(settings)

    async def write(db: Database) -> int:
        with (
            written_privately(target) as file,
            ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as archive,
        ):
            # The rows come first, since what they refer to is never newer than they are.
            await _add_database(archive, db)
            if installation.folder is not None:
                _add_sandbox(archive, installation.folder)
            return await _add_blobs(archive, blobs)

    try:
        count = installation.run(write)
    except (OSError, sqlite3.Error, BlobsUnavailable) as error:
        raise CommandError(f"No backup was made: {error}") from None
    print(f"{target} holds the database and {count} files.")
    if installation.folder is None:
        print("It does not hold your settings or the master secret. Keep those elsewhere.")


async def _add_database(archive: ZipFile, db: Database) -> None:
    async with db.snapshot() as tx:
        manifest = Manifest(
            version=version("gleanery"),
            mode=Mode(await recall(tx, MODE) or Mode.SANDBOX),
            created_at=datetime.now(UTC),
            database=await dump.read_layout(tx),
        )
        archive.writestr(MANIFEST, manifest.model_dump_json(indent=1))
        for table in manifest.database.tables:
            await _add(archive, TABLES + table, dump.read_rows(tx, manifest.database, table))


def _add_sandbox(archive: ZipFile, folder: DataFolder) -> None:
    if folder.master_secret.exists():
        archive.writestr(MASTER_SECRET, folder.master_secret.read_text())
    if folder.ledger.exists():
        with closing(sqlite3.connect(folder.ledger)) as ledger:
            archive.writestr(CHAIN, ledger.serialize())


async def _add_blobs(archive: ZipFile, blobs: Blobs) -> int:
    archive.compression, count = ZIP_STORED, 0  # media is compressed already
    async for key in blobs.list_keys():
        if key.startswith(f"{PIECES}/"):  # whoever is sending an upload still has its file
            continue
        with suppress(FileNotFoundError):  # it has been deleted since it was listed
            await _add(archive, BLOBS + key, blobs.stream(key))
            count += 1
    return count


async def _add(archive: ZipFile, name: str, chunks: AsyncIterator[bytes]) -> None:
    first = await anext(chunks, b"")  # so that what is missing leaves no empty member
    with archive.open(name, "w", force_zip64=True) as member:
        member.write(first)
        async for chunk in chunks:
            member.write(chunk)
