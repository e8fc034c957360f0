"""Bonuses."""

from collections.abc import Collection
from uuid import UUID

from sqlalchemy import Uuid, literal, select

from domain.collection.contributors.bonuses import Bonus, Recipient
from domain.paging import Page
from store.accounts import accounts, mailboxes
from store.accounts import tables as people
from store.collection import admission
from store.collection.contributors.tables import bonuses
from store.database import Connection, is_among
from store.events import events
from store.money import ledger
from store.notices import notices
from store.paging import paged
from store.writes import inserting, write


async def lock_recipient(tx: Connection, buyer_id: UUID, account_id: UUID) -> Recipient:
    """Under this lock they cannot be erased, suspended, or paid another bonus."""
    await accounts.lock(tx, account_id)
    query = select(
        people.accounts.c.is_active,
        mailboxes.is_own_job_column(literal(buyer_id, Uuid), account_id).label("is_buyers_own"),
        admission.balance_column(account_id).label("actual_micros"),
    )
    result = await tx.execute(query.where(people.accounts.c.id == account_id))
    return Recipient.model_validate(result.mappings().one())


async def pay(tx: Connection, bonus: Bonus) -> None:
    announcing = events.appending(bonus.events(), bonus.created_at)
    telling = notices.adding([bonus.notice()])
    await write(tx, inserting(bonuses, [bonus.model_dump()]), announcing, *telling)
    await ledger.post(tx, [bonus.payment()], bonus.created_at)


async def find_all(conn: Connection, ids: Collection[UUID]) -> dict[UUID, Bonus]:
    result = await conn.execute(select(bonuses).where(is_among(bonuses.c.id)), {"ids": list(ids)})
    return {row["id"]: Bonus.model_validate(row) for row in result.mappings()}


async def list_paid(conn: Connection, buyer_id: UUID, page: Page) -> list[Bonus]:
    return await _list(conn, page, buyer_id=buyer_id)


async def list_received(conn: Connection, account_id: UUID, page: Page) -> list[Bonus]:
    return await _list(conn, page, account_id=account_id)


async def _list(conn: Connection, page: Page, **whose: UUID) -> list[Bonus]:
    result = await conn.execute(paged(select(bonuses).filter_by(**whose), bonuses, page))
    return [Bonus.model_validate(row) for row in result.mappings()]
