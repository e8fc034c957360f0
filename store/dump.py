"""The database's rows as text, out of one snapshot and into an empty database.

Migrations make the schema, and COPY moves the rows. Unlike pg_dump, that needs no program whose
version matches the server's, and no right but that of owning the tables.
"""

from collections.abc import AsyncIterator, Callable, Iterable
from graphlib import TopologicalSorter
from typing import Any

import psycopg
from psycopg.sql import SQL, Composed, Identifier
from sqlalchemy import func, select

from domain.model import Model
from store.database import Connection
from store.migrations import upgrade

# Unlogged tables hold nothing that outlives a crash.
_TABLES = """
    SELECT relname::text AS name,
           array(SELECT attname::text FROM pg_attribute
                 WHERE attrelid = t.oid AND attnum > 0 AND NOT attisdropped ORDER BY attnum)
               AS columns,
           array(SELECT DISTINCT other.relname::text
                 FROM pg_constraint JOIN pg_class other ON other.oid = confrelid
                 WHERE conrelid = t.oid AND confrelid <> t.oid) AS referred
    FROM pg_class t
    WHERE relnamespace = current_schema()::regnamespace AND relkind = 'r'
      AND relpersistence = 'p' AND relname <> 'alembic_version'
    ORDER BY 1
"""
_SEQUENCES = """
    SELECT sequencename::text AS name, last_value FROM pg_sequences
    WHERE schemaname = current_schema() AND last_value IS NOT NULL
"""


class Layout(Model):
    revision: str
    tables: dict[str, tuple[str, ...]]  # their columns. A table follows those that it refers to
    sequences: dict[str, int]


async def read_layout(snapshot: Connection) -> Layout:
    await snapshot.exec_driver_sql("SET LOCAL idle_in_transaction_session_timeout = 0")
    revision = await snapshot.exec_driver_sql("SELECT version_num FROM alembic_version")
    tables = (await snapshot.exec_driver_sql(_TABLES)).all()
    columns = {table.name: tuple(table.columns) for table in tables}
    in_order = TopologicalSorter({table.name: table.referred for table in tables}).static_order()
    return Layout(
        revision=revision.scalar_one(),
        tables={name: columns[name] for name in in_order},
        sequences={row.name: row.last_value for row in await snapshot.exec_driver_sql(_SEQUENCES)},
    )


async def read_rows(snapshot: Connection, layout: Layout, table: str) -> AsyncIterator[bytes]:
    async with (await _driver(snapshot)).cursor().copy(_copy(layout, table, "TO STDOUT")) as rows:
        async for row in rows:
            yield bytes(row)


async def is_empty(conn: Connection) -> bool:
    return not (await conn.exec_driver_sql(_TABLES)).all()


async def load(tx: Connection, layout: Layout, rows_of: Callable[[str], Iterable[bytes]]) -> None:
    """Make the schema as it was, fill it, and then bring it to this release's."""
    await upgrade(tx, layout.revision)
    await tx.exec_driver_sql("DELETE FROM installation")  # a migration draws secrets of its own
    driver = await _driver(tx)
    for table in layout.tables:
        # The ledger's triggers would add each entry to a balance again. Foreign keys still hold.
        await driver.execute(SQL("ALTER TABLE {} DISABLE TRIGGER USER").format(Identifier(table)))
        async with driver.cursor().copy(_copy(layout, table, "FROM STDIN")) as rows:
            for chunk in rows_of(table):
                await rows.write(chunk)
        await driver.execute(SQL("ALTER TABLE {} ENABLE TRIGGER USER").format(Identifier(table)))
    for sequence, last in layout.sequences.items():
        await tx.execute(select(func.setval(func.to_regclass(sequence), last)))
    await upgrade(tx)
    await tx.exec_driver_sql("ANALYZE")


def _copy(layout: Layout, table: str, direction: str) -> Composed:
    columns = SQL(", ").join(map(Identifier, layout.tables[table]))
    return SQL("COPY {} ({}) {}").format(Identifier(table), columns, SQL(direction))


async def _driver(conn: Connection) -> psycopg.AsyncConnection[Any]:
    driver = (await conn.get_raw_connection()).driver_connection
    assert isinstance(driver, psycopg.AsyncConnection)
    return driver
