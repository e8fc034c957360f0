"""Facts about this installation as a whole."""

from sqlalchemy import Integer, Text, cast, delete, select
from sqlalchemy.dialects.postgresql import insert

from domain.money.solana import Treasury
from domain.settings import Settings
from store.columns import table
from store.database import Connection

installation = table("installation", name=Text, value=Text)

BRAND = "brand"
CHAIN = "chain"
COLLECTION_FEE_BPS = "collection_fee_bps"
CONTACT = "contact"  # shown under the terms
DEPOSIT_CURSOR = "deposit_cursor"  # the number of the address that the slow pass read last
FIRST_DEPOSIT_NUMBER = "first_deposit_number"
FIRST_SLOT = "first_slot"  # the treasury had signed nothing before it
LINK_SECRET = "link_secret"
MINT = "mint"
MODE = "mode"
NAMESPACE_ID = "temporal_namespace_id"
PUSH_SECRET = "push_secret"
REFUSED_DOMAINS = "refused_domains"
RESTORED_AT = "restored_at"  # while this is set, no transfer is signed
SANDBOX_ENCRYPTION_SECRET = "sandbox_encryption_secret"
SANDBOX_RPC_URL = "sandbox_rpc_url"
TREASURY = "treasury"
WORKFLOW_GENERATION = "workflow_generation"  # of the runs of all open rows

OPERATORS_FEE_BPS = select(cast(installation.c.value, Integer)).where(
    installation.c.name == COLLECTION_FEE_BPS
)


class Mismatch(Exception):
    """The settings belong to another installation than the database does."""


async def pin(conn: Connection, name: str, value: str, setting: str) -> None:
    """Record a fact the first time, and insist on it ever after."""
    await conn.execute(insert(installation).values(name=name, value=value).on_conflict_do_nothing())
    if (first := await recall(conn, name)) != value:
        raise Mismatch(f"This database's {name} is {first}, but {setting} makes it {value}")


async def recall(conn: Connection, name: str) -> str | None:
    value: str | None = await conn.scalar(
        select(installation.c.value).where(installation.c.name == name)
    )
    return value


async def secret(conn: Connection, name: str) -> str:
    value = await recall(conn, name)
    assert value is not None, "a migration draws it"
    return value


async def remember(conn: Connection, name: str, value: str) -> None:
    await conn.execute(
        insert(installation)
        .values(name=name, value=value)
        .on_conflict_do_update(index_elements=["name"], set_={"value": value})
    )


async def check_treasury(tx: Connection, address: str) -> None:
    """It cannot then be changed until the transaction ends."""
    query = select(installation.c.value).where(installation.c.name == TREASURY)
    if await tx.scalar(query.with_for_update(read=True)) not in (None, address):
        raise Mismatch("The master secret has been changed, and this worker has the old one")


async def forget(conn: Connection, *names: str) -> None:
    await conn.execute(delete(installation).where(installation.c.name.in_(names)))


async def treasury(conn: Connection) -> Treasury | None:
    """None until a worker with the master secret has started."""
    address, mint = await recall(conn, TREASURY), await recall(conn, MINT)
    return Treasury(address=address, mint=mint) if address and mint else None


async def operators_fee_bps(conn: Connection) -> int | None:
    return await conn.scalar(OPERATORS_FEE_BPS)


async def rpc_url(conn: Connection, settings: Settings) -> str | None:
    if settings.solana_rpc_url is not None:
        return settings.solana_rpc_url.get_secret_value()
    return await recall(conn, SANDBOX_RPC_URL)
