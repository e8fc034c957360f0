"""Any number of rows, in any number of tables, written by one statement."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import pydantic_core
from sqlalchemy import Table
from sqlalchemy.dialects.postgresql import JSONB, insert

from domain.model import Model
from store.database import Connection

Rows = Sequence[Mapping[str, Any]]


class Write(NamedTuple):
    sql: str
    parameters: tuple[str, ...]


def inserting(table: Table, rows: Rows) -> Write | None:
    if not rows:
        return None
    names = ", ".join(table.c[name].name for name in rows[0])
    sql = f"INSERT INTO {table.name} ({names}) SELECT {names} FROM {records(table)}"
    return Write(sql, (as_json(rows),))


def updating(table: Table, rows: Rows) -> Write | None:
    """Rows are found by their `id`."""
    if not rows:
        return None
    names = [table.c[name].name for name in rows[0] if name != "id"]
    sql = (
        f"UPDATE {table.name} SET {', '.join(f'{name} = new.{name}' for name in names)} "
        f"FROM {records(table)} AS new WHERE {table.name}.id = new.id "
        # Without this the planner guesses at the number of rows, and may scan the table.
        f"AND {table.name}.id = ANY(%s::uuid[])"
    )
    return Write(sql, (as_json(rows), "{" + ",".join(str(row["id"]) for row in rows) + "}"))


async def write(tx: Connection, *writes: Write | None) -> None:
    """The writes cannot see each other, so no two may touch the same row."""
    if wanted := [one for one in writes if one is not None]:
        steps = ", ".join(f"step_{n} AS ({one.sql})" for n, one in enumerate(wanted))
        parameters = tuple(parameter for one in wanted for parameter in one.parameters)
        await tx.exec_driver_sql(f"WITH {steps} SELECT", parameters)


def records(table: Table) -> str:
    """SQL for the rows in a parameter that `as_json` made."""
    return f"json_populate_recordset(NULL::{table.name}, %s::json)"


def as_json(rows: Rows) -> str:
    return pydantic_core.to_json(rows).decode()


async def upsert(tx: Connection, table: Table, models: Iterable[Model], **derived: Any) -> None:
    """Write each model's row whole, whether or not it is there yet."""
    for model in models:
        as_json, row = model.model_dump(mode="json"), dict(model) | derived
        values = {
            column.name: as_json[column.name]
            if isinstance(column.type, JSONB)
            else row[column.name]
            for column in table.columns
        }
        adding = insert(table).values(values)
        await tx.execute(adding.on_conflict_do_update(index_elements=["id"], set_=values))
