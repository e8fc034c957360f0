"""Brings a database to this release's schema. A released migration is never edited."""

from pathlib import Path

import sqlalchemy as sa
from alembic import command
from alembic.config import Config

from store.database import Connection, Database

_LOCK_ID = 0x676C65616E  # any number that nothing else uses


async def migrate(db: Database) -> None:
    """All or nothing, and safe when several processes start at once."""
    async with db.transaction() as tx:
        await upgrade(tx)


async def upgrade(tx: Connection, revision: str = "head") -> None:
    await tx.exec_driver_sql("SET LOCAL lock_timeout = 0")
    await tx.execute(sa.select(sa.func.pg_advisory_xact_lock(_LOCK_ID)))
    await tx.run_sync(_upgrade, revision)


def _upgrade(connection: sa.Connection, revision: str) -> None:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(Path(__file__).parent).replace("%", "%%"))
    command.upgrade(config, revision)
