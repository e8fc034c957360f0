"""Facts about this installation as a whole."""

from sqlalchemy import select
from sqlalchemy.dialects.postgresql import insert

from domain.settings import Mode, variable
from store.database import Connection
from store.tables import installation


class WrongMode(Exception):
    pass


async def claim_for(conn: Connection, mode: Mode) -> None:
    """A database keeps the mode it was first used in, so that play money never becomes real."""
    await conn.execute(
        insert(installation).values(name="mode", value=mode.value).on_conflict_do_nothing()
    )
    if (first := await recall(conn, "mode")) != mode:
        raise WrongMode(f"this is a {first} database, but {variable('mode')} is {mode}")


async def recall(conn: Connection, name: str) -> str | None:
    value: str | None = await conn.scalar(
        select(installation.c.value).where(installation.c.name == name)
    )
    return value


async def remember(conn: Connection, name: str, value: str) -> None:
    await conn.execute(
        insert(installation)
        .values(name=name, value=value)
        .on_conflict_do_update(index_elements=["name"], set_={"value": value})
    )
