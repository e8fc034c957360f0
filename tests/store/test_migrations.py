import pytest

from domain.settings import Mode
from store import installation
from store.tables.columns import metadata


async def test_the_tables_match_the_migrated_database(db):
    async with db.connection() as conn:
        result = await conn.exec_driver_sql(
            "SELECT table_name::text, column_name::text FROM information_schema.columns"
        )
        migrated = {(table, column) for table, column in result if table in metadata.tables}

    assert migrated == {(t.name, c.name) for t in metadata.tables.values() for c in t.columns}


async def test_a_sandbox_database_cannot_be_opened_in_production(db):
    async with db.connection() as conn:
        await installation.pin(conn, "mode", Mode.SANDBOX, "GLEANERY_MODE")

        with pytest.raises(installation.Mismatch, match="GLEANERY_MODE"):
            await installation.pin(conn, "mode", Mode.PRODUCTION, "GLEANERY_MODE")
