"""The teams that a person belongs to.

A seat counts only once its person has accepted it. Until then it is an offer, which only
`find_offer` and `list_offers` can see.
"""

from datetime import datetime
from uuid import UUID

from sqlalchemy import ColumnElement, select, update

from domain.accounts.accounts import Account, Role, Seat
from store.accounts.tables import accounts, teammates
from store.database import Connection

_SEATS = select(accounts, teammates.c.role, teammates.c.allowance_id, teammates.c.scope_cap).join(
    teammates, teammates.c.account_id == accounts.c.id
)
IS_ACCEPTED = teammates.c.accepted_at.is_not(None)


async def find(conn: Connection, account_id: UUID, person_id: UUID) -> Seat | None:
    return next(iter(await _read(conn, person_id, IS_ACCEPTED, accounts.c.id == account_id)), None)


async def list_for(conn: Connection, person_id: UUID) -> list[Seat]:
    return await _read(conn, person_id, IS_ACCEPTED)


async def owner_ids(conn: Connection, account_id: UUID) -> list[UUID]:
    """Its holder, and the owners on its team."""
    owners = select(teammates.c.person_id).filter_by(account_id=account_id, role=Role.OWNER.value)
    return [account_id, *await conn.scalars(owners.where(IS_ACCEPTED))]


async def find_offer(conn: Connection, account_id: UUID, person_id: UUID) -> Account | None:
    offered = await _read(conn, person_id, ~IS_ACCEPTED, accounts.c.id == account_id)
    return offered[0].account if offered else None


async def list_offers(conn: Connection, person_id: UUID) -> list[Account]:
    return [seat.account for seat in await _read(conn, person_id, ~IS_ACCEPTED)]


async def accept(conn: Connection, account_id: UUID, person_id: UUID, now: datetime) -> None:
    """Without an offer, nothing happens."""
    is_theirs = (teammates.c.account_id == account_id) & (teammates.c.person_id == person_id)
    await conn.execute(update(teammates).where(is_theirs, ~IS_ACCEPTED).values(accepted_at=now))


async def _read(conn: Connection, person_id: UUID, *which: ColumnElement[bool]) -> list[Seat]:
    query = _SEATS.where(teammates.c.person_id == person_id, *which).order_by(teammates.c.joined_at)
    return [
        Seat.model_validate({**row, "account": Account.model_validate(row)})
        for row in (await conn.execute(query)).mappings()
    ]
