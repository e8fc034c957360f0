"""Signed-in browsers, and the outside identities that accounts sign in with."""

import secrets
from uuid import UUID

from sqlalchemy import delete, func, select, update
from sqlalchemy.dialects.postgresql import insert

from domain.accounts.accounts import Account, Caller
from domain.accounts.sign_in import SESSION_LIFE, Identity
from domain.accounts.tokens import hash_secret
from domain.errors import Unauthenticated
from domain.ids import new_id
from store.accounts import accounts as account_store
from store.accounts import seats
from store.accounts.tables import accounts, identities, sessions
from store.database import Connection
from store.notices import notices

_UNREAD_COUNT = notices.unread_column(accounts.c.id).label("unread_count")


async def start(conn: Connection, account_id: UUID) -> str:
    """Returns the cookie's value, of which only a hash is kept."""
    key = secrets.token_urlsafe(32)
    await conn.execute(
        insert(sessions).values(
            id=new_id(),
            account_id=account_id,
            key_hash=hash_secret(key),
            expires_at=func.now() + SESSION_LIFE,
        )
    )
    return key


async def find_caller(conn: Connection, key: str) -> Caller | None:
    result = await conn.execute(
        select(accounts, sessions.c.team_id, _UNREAD_COUNT)
        .join(sessions, sessions.c.account_id == accounts.c.id)
        .where(sessions.c.key_hash == hash_secret(key), sessions.c.expires_at > func.now())
    )
    if (row := result.mappings().first()) is None:
        return None
    person = Account.model_validate(row)
    seat = await seats.find(conn, row["team_id"], person.id) if row["team_id"] else None
    caller = Caller.in_person(person, seat if seat and seat.opens_desk else None)
    return caller.but(unread_count=row["unread_count"])


async def hold(tx: Connection, key: str) -> UUID:
    """Its id. It cannot then end before the transaction does."""
    query = select(sessions.c.id).where(sessions.c.key_hash == hash_secret(key))
    session_id: UUID | None = await tx.scalar(query.with_for_update(read=True, key_share=True))
    if session_id is None:
        raise Unauthenticated
    return session_id


async def choose_team(conn: Connection, key: str, team_id: UUID | None) -> None:
    is_the_one = sessions.c.key_hash == hash_secret(key)
    await conn.execute(update(sessions).where(is_the_one).values(team_id=team_id))


async def end(conn: Connection, key: str) -> None:
    await conn.execute(delete(sessions).where(sessions.c.key_hash == hash_secret(key)))


async def forget_expired(conn: Connection) -> None:
    await conn.execute(delete(sessions).where(sessions.c.expires_at < func.now()))


async def account_for_identity(tx: Connection, identity: Identity) -> UUID | None:
    """A provider's subject is for ever. The address only makes the first link.

    None if there is no link yet, and the address has still to be proved.
    """
    names = {"issuer": identity.issuer, "subject": identity.subject}
    known = await tx.scalar(select(identities.c.account_id).filter_by(**names))
    if isinstance(known, UUID):
        return known
    return await link_identity(tx, identity) if identity.is_vouched_for else None


async def link_identity(tx: Connection, proved: Identity) -> UUID:
    account_id = await account_store.find_or_add(tx, proved.email, proved.name)
    link = insert(identities).values(
        issuer=proved.issuer, subject=proved.subject, account_id=account_id
    )
    await tx.execute(link.on_conflict_do_nothing())
    return account_id
