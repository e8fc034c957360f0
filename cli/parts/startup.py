"""What every part does before it serves."""

import gc
import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from alembic.util import CommandError as MigrationError
from sqlalchemy.exc import ArgumentError, DBAPIError

from cli.errors import CommandError
from domain.settings import Settings, variable
from store import installation
from store.database import Database
from store.migrations import migrate


def start_process() -> None:
    """Call this once everything is imported."""
    gc.freeze()  # the collector would walk every imported object, again and again
    gc.set_threshold(20_000)
    logging.basicConfig(
        level=logging.INFO, format="%(asctime)s %(levelname)s %(name)s: %(message)s"
    )
    for name in ("alembic", "httpx"):  # httpx would log the URLs that users give us
        logging.getLogger(name).setLevel(logging.WARNING)


@asynccontextmanager
async def open_database(settings: Settings) -> AsyncIterator[Database]:
    """Connected and migrated. It keeps its first mode, so that play money never becomes real."""
    try:
        db = Database.of(settings)
    except (ArgumentError, ValueError):
        raise CommandError(f"{variable('database_url')} is not a postgresql:// URL") from None
    try:
        await _prepare(db, settings)
        yield db
    finally:
        await db.close()


async def _prepare(db: Database, settings: Settings) -> None:
    try:
        await migrate(db)
        async with db.connection() as conn:
            await installation.pin(conn, "mode", settings.mode, variable("mode"))
    except DBAPIError as error:
        raise CommandError(f"Cannot use {variable('database_url')}: {error.orig}") from None
    except MigrationError as error:
        raise CommandError(f"This database is from a later release of Gleanery: {error}") from None
    except installation.Mismatch as error:
        raise CommandError(str(error)) from None
