"""Accounts, and the keys that act for them."""

import hashlib
import secrets
from datetime import datetime
from enum import StrEnum
from typing import Self
from uuid import UUID

from domain.errors import AccountSuspended, MissingScope, TermsNotAccepted
from domain.model import Model

KEY_PREFIX = "odk_"
MAX_KEYS = 100
MAX_NAME_CHARACTERS = 100


class Scope(StrEnum):
    JOBS_READ = "jobs:read"
    JOBS_WRITE = "jobs:write"
    PAYMENTS_READ = "payments:read"
    PAYOUTS_WRITE = "payouts:write"
    WORK_READ = "work:read"
    WORK_WRITE = "work:write"


BUYER_SCOPES = frozenset({Scope.JOBS_READ, Scope.JOBS_WRITE, Scope.PAYMENTS_READ})
CONTRIBUTOR_SCOPES = frozenset(
    {Scope.WORK_READ, Scope.WORK_WRITE, Scope.PAYMENTS_READ, Scope.PAYOUTS_WRITE}
)


class Account(Model):
    id: UUID
    email: str
    name: str
    is_active: bool = True
    is_operator: bool = False
    terms_accepted_at: datetime | None = None
    deleted_at: datetime | None = None


class Key(Model):
    """What can be shown of an API key after it was made."""

    id: UUID
    name: str
    hint: str  # its last characters
    created_at: datetime


class Caller(Model):
    """An account, acting through one of its keys, or in person."""

    account: Account
    token_id: UUID
    scopes: frozenset[str]
    is_key: bool = True

    @classmethod
    def in_person(cls, account: Account) -> Self:
        """All of a person's browsers share one rate limit."""
        scopes = set(Scope) - (set() if account.terms_accepted_at else {Scope.JOBS_WRITE})
        return cls(account=account, token_id=account.id, scopes=scopes, is_key=False)

    def require(self, scope: Scope) -> None:
        if not self.account.is_active:
            raise AccountSuspended
        # Whoever may write something may read it.
        if not self.scopes & {scope.value, scope.replace(":read", ":write")}:
            raise (
                MissingScope(f"This key lacks the scope {scope}")
                if self.is_key
                else TermsNotAccepted
            )


def new_key() -> str:
    return KEY_PREFIX + secrets.token_urlsafe(32)


def hash_key(key: str) -> bytes:
    """What is stored in place of a key. With 256 random bits, it needs no salt or stretching."""
    return hashlib.sha256(key.encode()).digest()
