"""For a database that has gone back in time, while the chain has not."""

from collections.abc import Collection
from datetime import datetime
from uuid import UUID

from sqlalchemy import Text, any_, bindparam, func, select
from sqlalchemy.dialects.postgresql import ARRAY

from domain.money.transfers import TransferKind
from store import installation
from store.accounts import operators
from store.database import Connection
from store.media import uploads
from store.money import deposits
from store.money.tables import attempts, transfers


async def mark_restored(tx: Connection, now: datetime) -> None:
    """Holds transfers, and has the workers start a workflow for every open row."""
    await installation.remember(tx, installation.RESTORED_AT, now.isoformat())
    await installation.forget(tx, installation.NAMESPACE_ID, installation.SANDBOX_RPC_URL)
    await deposits.retire_spares(tx, now)
    await uploads.expire_all(tx)
    await operators.log(tx, None, "Restored the database", None)


async def last_signing_slot(conn: Connection) -> int:
    """A transaction that the database has forgotten landed no earlier than this."""
    last = await conn.scalar(select(func.max(attempts.c.signed_at_slot)))
    return int(last or await installation.recall(conn, installation.FIRST_SLOT) or 0)


async def known_among(conn: Connection, signatures: Collection[str]) -> set[str]:
    wanted = bindparam("signatures", list(signatures), type_=ARRAY(Text))
    query = select(attempts.c.signature).where(attempts.c.signature == any_(wanted))
    return set(await conn.scalars(query))


async def accounts_that_paid(conn: Connection, address: str) -> list[UUID]:
    query = select(transfers.c.account_id).filter_by(
        address=address, kind=TransferKind.PAYOUT.value
    )
    return list(await conn.scalars(query.distinct()))
