"""The teams that a person belongs to."""

from uuid import UUID

from sqlalchemy import ColumnElement, select

from domain.accounts import Account, Seat
from store.database import Connection
from store.tables.people import accounts, teammates

_SEATS = select(accounts, teammates.c.role, teammates.c.allowance_id, teammates.c.scope_cap).join(
    teammates, teammates.c.account_id == accounts.c.id
)


async def find(conn: Connection, account_id: UUID, person_id: UUID) -> Seat | None:
    return next(iter(await _read(conn, person_id, accounts.c.id == account_id)), None)


async def is_on_team(conn: Connection, account_id: UUID, person_id: UUID) -> bool:
    """True for the account's own holder too."""
    return person_id == account_id or await find(conn, account_id, person_id) is not None


async def list_for(conn: Connection, person_id: UUID) -> list[Seat]:
    return await _read(conn, person_id)


async def _read(conn: Connection, person_id: UUID, *which: ColumnElement[bool]) -> list[Seat]:
    query = _SEATS.where(teammates.c.person_id == person_id, *which).order_by(teammates.c.joined_at)
    return [
        Seat.model_validate({**row, "account": Account.model_validate(row)})
        for row in (await conn.execute(query)).mappings()
    ]
