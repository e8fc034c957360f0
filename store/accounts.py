"""Accounts and their keys."""

from collections.abc import Iterable
from uuid import UUID

from sqlalchemy import bindparam, func, select, update
from sqlalchemy.dialects.postgresql import insert

from domain.accounts import Account, Caller, Key, Scope, hash_key, new_key
from domain.errors import Conflict, NotFound
from domain.ids import new_id
from store.database import Connection, is_among
from store.tables import accounts, tokens

_CALLER = (
    select(accounts, tokens.c.id.label("token_id"), tokens.c.scopes)
    .join(tokens, tokens.c.account_id == accounts.c.id)
    .where(tokens.c.key_hash == bindparam("key_hash"), tokens.c.revoked_at.is_(None))
)
_INACTIVE = select(accounts.c.id).where(is_among(accounts.c.id), ~accounts.c.is_active)


async def add(tx: Connection, account: Account) -> None:
    added = await tx.scalar(
        insert(accounts)
        .values(account.model_dump())
        .on_conflict_do_nothing(index_elements=["email"])
        .returning(accounts.c.id)
    )
    if added is None:
        raise Conflict("An account with this email address exists already")


async def mint_key(
    tx: Connection, account_id: UUID, scopes: Iterable[Scope], name: str = ""
) -> str:
    """The only time that the key is seen: just its hash is kept."""
    key = new_key()
    await tx.execute(
        insert(tokens).values(
            id=new_id(),
            account_id=account_id,
            key_hash=hash_key(key),
            name=name,
            hint=key[-4:],
            scopes=sorted(scope.value for scope in scopes),
        )
    )
    return key


async def find_caller(conn: Connection, key: str) -> Caller | None:
    row = (await conn.execute(_CALLER, {"key_hash": hash_key(key)})).mappings().first()
    if row is None:
        return None
    return Caller(
        account=Account.model_validate(row), token_id=row["token_id"], scopes=row["scopes"]
    )


async def inactive_among(conn: Connection, account_ids: Iterable[UUID]) -> set[UUID]:
    return set(await conn.scalars(_INACTIVE, {"ids": list(account_ids)}))


async def lock(tx: Connection, account_id: UUID) -> None:
    query = select(accounts.c.id).where(accounts.c.id == account_id)
    await tx.execute(query.with_for_update(key_share=True))


async def find(conn: Connection, account_id: UUID) -> Account:
    row = (await conn.execute(select(accounts).where(accounts.c.id == account_id))).first()
    if row is None:
        raise NotFound("There is no such account")
    return Account.model_validate(row._asdict())


async def find_id(conn: Connection, email: str) -> UUID | None:
    return (await conn.scalars(select(accounts.c.id).where(accounts.c.email == email))).first()


async def find_or_add(tx: Connection, email: str, name: str = "") -> UUID:
    new = insert(accounts).values(id=new_id(), email=email, name=name)
    either = new.on_conflict_do_update(index_elements=["email"], set_={"name": accounts.c.name})
    account_id: UUID = (await tx.scalars(either.returning(accounts.c.id))).one()
    return account_id


async def rename(conn: Connection, account_id: UUID, name: str) -> None:
    await conn.execute(update(accounts).where(accounts.c.id == account_id).values(name=name))


async def accept_terms(conn: Connection, account_id: UUID) -> None:
    has_not_yet = (accounts.c.id == account_id) & accounts.c.terms_accepted_at.is_(None)
    await conn.execute(update(accounts).where(has_not_yet).values(terms_accepted_at=func.now()))


async def list_keys(conn: Connection, account_id: UUID) -> list[Key]:
    query = select(tokens).where(tokens.c.account_id == account_id, tokens.c.revoked_at.is_(None))
    return [
        Key.model_validate(row._asdict()) for row in await conn.execute(query.order_by(tokens.c.id))
    ]


async def revoke_key(conn: Connection, account_id: UUID, key_id: UUID) -> None:
    is_theirs = (tokens.c.id == key_id) & (tokens.c.account_id == account_id)
    revoked = func.coalesce(tokens.c.revoked_at, func.now())
    if not (
        await conn.execute(update(tokens).where(is_theirs).values(revoked_at=revoked))
    ).rowcount:
        raise NotFound("There is no such key")
