"""Accounts and their keys."""

from collections.abc import Iterable
from uuid import UUID

from sqlalchemy import bindparam, select
from sqlalchemy.dialects.postgresql import insert

from domain.accounts import Account, Caller, Scope, hash_key, new_key
from domain.errors import Conflict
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


async def mint_key(tx: Connection, account_id: UUID, scopes: Iterable[Scope]) -> str:
    """The only time that the key is seen: just its hash is kept."""
    key = new_key()
    await tx.execute(
        insert(tokens).values(
            id=new_id(),
            account_id=account_id,
            key_hash=hash_key(key),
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
