"""Accounts, and the keys that act for them."""

import hashlib
import secrets
from enum import StrEnum
from uuid import UUID

from domain.errors import AccountSuspended, MissingScope
from domain.model import Model

KEY_PREFIX = "odk_"


class Scope(StrEnum):
    JOBS_READ = "jobs:read"
    JOBS_WRITE = "jobs:write"
    PAYMENTS_READ = "payments:read"
    PAYOUTS_WRITE = "payouts:write"
    WORK_READ = "work:read"
    WORK_WRITE = "work:write"


CONTRIBUTOR_SCOPES = frozenset(
    {Scope.WORK_READ, Scope.WORK_WRITE, Scope.PAYMENTS_READ, Scope.PAYOUTS_WRITE}
)


class Account(Model):
    id: UUID
    email: str
    name: str
    is_active: bool = True


class Caller(Model):
    """An account, acting through one of its keys."""

    account: Account
    token_id: UUID
    scopes: frozenset[str]

    def require(self, scope: Scope) -> None:
        if not self.account.is_active:
            raise AccountSuspended
        # Whoever may write something may read it.
        if not self.scopes & {scope.value, scope.replace(":read", ":write")}:
            raise MissingScope(f"This key lacks the scope {scope}")


def new_key() -> str:
    return KEY_PREFIX + secrets.token_urlsafe(32)


def hash_key(key: str) -> bytes:
    """What is stored in place of a key. With 256 random bits, it needs no salt or stretching."""
    return hashlib.sha256(key.encode()).digest()
