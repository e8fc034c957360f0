"""Deposit addresses, and the deposits that are credited from them."""

from collections.abc import Sequence
from datetime import datetime
from uuid import UUID

from sqlalchemy import func, select, update
from sqlalchemy.dialects.postgresql import insert

from domain import ledger as postings
from domain.deposits import Deposit, DepositAddress
from domain.events import Event, EventType
from store import accounts, events, ledger, top_ups
from store.database import Connection, Database
from store.tables.money import deposit_addresses as addresses
from store.tables.money import deposits

_IS_SPARE = addresses.c.account_id.is_(None)


async def address_of(db: Database, account_id: UUID) -> str | None:
    """The first call gives the account a spare address. So a gateway needs no secret."""
    own = select(addresses.c.address).where(addresses.c.account_id == account_id)
    async with db.connection() as conn:
        address: str | None = await conn.scalar(own)
    if address is not None:
        return address
    spare = select(addresses.c.number).where(_IS_SPARE).order_by(addresses.c.number).limit(1)
    async with db.transaction() as tx:
        await accounts.lock(tx, account_id)  # two first calls must not take one each
        if await tx.scalar(own) is None:
            await tx.execute(
                update(addresses)
                .where(
                    addresses.c.number == spare.with_for_update(skip_locked=True).scalar_subquery()
                )
                .values(account_id=account_id)
            )
        return (await tx.scalars(own)).first()


async def count_spares(conn: Connection) -> tuple[int, int]:
    """How many addresses are spare, and the number that the next new one gets."""
    spares = select(func.count()).where(_IS_SPARE).scalar_subquery()
    last = select(func.coalesce(func.max(addresses.c.number), 0)).scalar_subquery()
    count, last_number = (await conn.execute(select(spares, last))).one()
    return count, last_number + 1


async def add_spares(conn: Connection, spares: Sequence[DepositAddress]) -> None:
    await conn.execute(insert(addresses).on_conflict_do_nothing(), [a.model_dump() for a in spares])


async def list_in_use(conn: Connection, after_number: int, limit: int) -> list[DepositAddress]:
    query = select(addresses).where(~_IS_SPARE, addresses.c.number > after_number)
    result = await conn.execute(query.order_by(addresses.c.number).limit(limit))
    return [DepositAddress.model_validate(row._asdict()) for row in result]


async def get_address(conn: Connection, address: str) -> DepositAddress:
    result = await conn.execute(select(addresses).where(addresses.c.address == address))
    return DepositAddress.model_validate(result.one()._asdict())


async def credit(tx: Connection, deposit: Deposit, now: datetime) -> bool:
    """False if it has been credited before."""
    is_new = await tx.scalar(
        insert(deposits)
        .values(**deposit.model_dump(), created_at=now)
        .on_conflict_do_nothing(index_elements=["signature", "token_account"])
        .returning(deposits.c.id)
    )
    if is_new:
        await tx.execute(
            update(addresses)
            .where(addresses.c.token_account == deposit.token_account)
            .values(unswept_micros=addresses.c.unswept_micros + deposit.amount_micros)
        )
        event = Event(
            account_id=deposit.account_id, type=EventType.DEPOSIT_CREDITED, subject_id=deposit.id
        )
        await events.append(tx, event, now)
        top_up_id = await top_ups.count_deposit(tx, deposit.account_id, deposit.amount_micros, now)
        if top_up_id is not None:
            is_the_one = deposits.c.id == deposit.id
            await tx.execute(update(deposits).where(is_the_one).values(top_up_id=top_up_id))
        posting = postings.deposit(deposit.id, deposit.account_id, deposit.amount_micros)
        await ledger.post(tx, [posting], now)
    return bool(is_new)


async def mark_read(conn: Connection, address: str, last_signature: str | None) -> None:
    query = update(addresses).where(addresses.c.address == address)
    await conn.execute(query.values(last_signature=last_signature))


async def mark_swept(tx: Connection, address: str, amount_micros: int) -> None:
    query = update(addresses).where(addresses.c.address == address)
    await tx.execute(query.values(unswept_micros=addresses.c.unswept_micros - amount_micros))
