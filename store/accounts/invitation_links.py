"""Invitation links, and the accounts that came by them."""

from collections.abc import Sequence
from uuid import UUID

from sqlalchemy import ColumnElement, Uuid, func, literal, select, update
from sqlalchemy.dialects.postgresql import insert

from domain.accounts import letters
from domain.accounts.invitation_links import NEW_FOR, InvitationLink, new_token
from domain.errors import NotFound
from domain.ids import new_id
from domain.paging import Page
from store.accounts import branding, operators
from store.accounts.tables import accounts, arrivals
from store.accounts.tables import invitation_links as links
from store.database import Connection
from store.events import mail
from store.paging import paged

_ARRIVED = select(func.count()).where(arrivals.c.link_id == links.c.id).scalar_subquery()
_LINKS = select(links, _ARRIVED.label("arrived_count"))


async def add(tx: Connection, operator_id: UUID, key: str, label: str) -> None:
    if await operators.log_once(tx, operator_id, key, "Made an invitation link", None, label):
        await tx.execute(links.insert().values(id=new_id(), token=new_token(), label=label))


async def list_all(conn: Connection, page: Page) -> list[InvitationLink]:
    result = await conn.execute(paged(_LINKS, links, page))
    return [InvitationLink.model_validate(row) for row in result.mappings()]


async def get(conn: Connection, link_id: UUID) -> InvitationLink:
    return await _get(conn, links.c.id == link_id)


async def get_by_token(conn: Connection, token: str) -> InvitationLink:
    return await _get(conn, links.c.token == token)


async def send(
    tx: Connection,
    operator_id: UUID,
    key: str,
    link: InvitationLink,
    addresses: Sequence[str],
    base_url: str,
) -> None:
    """The log can never be edited, so it has the number of addresses and none of them."""
    note = f"{link.label}, to {len(addresses)}"
    if await operators.log_once(tx, operator_id, key, "Mailed an invitation link", None, note):
        marketplace = (await branding.read(tx)).name
        for address in addresses:
            await mail.post(tx, letters.mail_inviting(address, link.url(base_url), marketplace))
        counted = links.c.mailed_count + len(addresses)
        await tx.execute(update(links).where(links.c.id == link.id).values(mailed_count=counted))


async def note_arrival(conn: Connection, link: InvitationLink, account_id: UUID) -> None:
    """An account counts if it is new, and only for its first link."""
    newcomer = select(accounts.c.id, literal(link.id, Uuid)).where(
        accounts.c.id == account_id,
        accounts.c.created_at > func.greatest(link.created_at, func.now() - NEW_FOR),
    )
    await conn.execute(
        insert(arrivals).from_select(["account_id", "link_id"], newcomer).on_conflict_do_nothing()
    )


async def _get(conn: Connection, which: ColumnElement[bool]) -> InvitationLink:
    if (row := (await conn.execute(_LINKS.where(which))).mappings().first()) is None:
        raise NotFound("There is no such invitation. Check that you have the whole link.")
    return InvitationLink.model_validate(row)
