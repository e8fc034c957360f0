"""The addresses that nobody may be paid at. The operator loads them."""

from collections.abc import Collection

from sqlalchemy import delete, exists, func, select

from domain.errors import SanctionedAddress
from store.database import Connection
from store.money.tables import sanctioned_addresses
from store.writes import inserting, write


async def replace(tx: Connection, addresses: Collection[str]) -> None:
    await tx.execute(delete(sanctioned_addresses))
    await write(tx, inserting(sanctioned_addresses, [{"address": one} for one in addresses]))


async def count(conn: Connection) -> int:
    return await conn.scalar(select(func.count()).select_from(sanctioned_addresses)) or 0


async def screen(conn: Connection, *addresses: str) -> None:
    if await conn.scalar(select(exists().where(sanctioned_addresses.c.address.in_(addresses)))):
        raise SanctionedAddress
