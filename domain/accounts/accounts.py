"""Accounts, and whoever acts for them."""

from collections.abc import Collection
from datetime import datetime
from enum import StrEnum
from typing import Self
from uuid import UUID

from domain.errors import (
    AccountSuspended,
    ClaimRequired,
    MissingScope,
    OwnerRequired,
    TermsNotAccepted,
)
from domain.model import Model

MAX_NAME_CHARACTERS = 100


class Scope(StrEnum):
    JOBS_READ = "jobs:read"
    JOBS_WRITE = "jobs:write"
    PROPOSALS_READ = "proposals:read"
    PROPOSALS_WRITE = "proposals:write"
    MESSAGES_READ = "messages:read"
    MESSAGES_WRITE = "messages:write"
    PAYMENTS_READ = "payments:read"
    PAYMENTS_WRITE = "payments:write"
    TEAM_READ = "team:read"
    TEAM_WRITE = "team:write"
    WEBHOOKS_MANAGE = "webhooks:manage"
    PAYOUTS_WRITE = "payouts:write"
    WORK_READ = "work:read"
    WORK_WRITE = "work:write"

    def is_covered_by(self, granted: Collection[str]) -> bool:
        """Whoever may write something may read it."""
        return self.value in granted or self.replace(":read", ":write") in granted


# These are a person's own, and never a team's.
PERSONAL_SCOPES = frozenset({Scope.WORK_READ, Scope.WORK_WRITE, Scope.PAYOUTS_WRITE})
BUYER_SCOPES = frozenset(Scope) - PERSONAL_SCOPES
DESK_SCOPES = BUYER_SCOPES - {
    Scope.PAYMENTS_WRITE,
    Scope.WEBHOOKS_MANAGE,
}  # what its pages amount to
CONTRIBUTOR_SCOPES = PERSONAL_SCOPES | {Scope.PAYMENTS_READ}


class Role(StrEnum):
    OWNER = "owner"  # co-signs, sets allowances, and manages the team
    MEMBER = "member"  # spends only within an allowance


class Account(Model):
    id: UUID
    email: str | None  # an agent's account has none until a human claims it
    name: str
    organization: str = ""
    is_active: bool = True
    is_operator: bool = False
    are_withdrawals_held: bool = False
    is_locked_down: bool = False  # a key has leaked: nothing is bought, and no timer pays
    terms_accepted_at: datetime | None = None
    deleted_at: datetime | None = None

    @property
    def is_claimed(self) -> bool:
        return self.email is not None

    @property
    def label(self) -> str:
        return self.name or self.email or "An agent"

    @property
    def team_name(self) -> str:
        return self.organization or f"{self.label}'s team"


class Seat(Model):
    """A person's place in another account's team."""

    account: Account
    role: Role
    allowance_id: UUID
    scope_cap: tuple[Scope, ...] | None  # those of the token that invited them, if one did

    def allows(self, scope: Scope) -> bool:
        if self.account.is_locked_down and self.role is Role.MEMBER:
            return False  # the leaked key may have invited them
        is_capped = self.role is Role.MEMBER and self.scope_cap is not None
        return scope in BUYER_SCOPES and (
            not is_capped or scope.is_covered_by(self.scope_cap or ())
        )

    @property
    def opens_desk(self) -> bool:
        return all(map(self.allows, DESK_SCOPES))


class Caller(Model):
    """A person, or a token that they hold, acting for their own account or for a team's."""

    account: Account
    person: Account
    role: Role = Role.OWNER
    token_id: UUID
    scopes: frozenset[str]
    allowance_id: UUID | None  # only an owner in person has none
    is_key: bool = True
    seat: Seat | None = None  # the team that this browser has chosen to buy for
    unread_count: int = 0  # of the person's notices. It is read with a browser's session

    @classmethod
    def in_person(cls, person: Account, seat: Seat | None = None) -> Self:
        """All of a person's browsers share one rate limit."""
        return cls(
            account=person,
            person=person,
            token_id=person.id,
            scopes=frozenset(Scope) if person.terms_accepted_at else CONTRIBUTOR_SCOPES,
            allowance_id=None,
            is_key=False,
            seat=seat,
        )

    def seated(self, seat: Seat | None) -> Self:
        """The same person, acting for a team. With no seat, for themselves."""
        if seat is None:
            return self
        return self.but(
            account=seat.account,
            role=seat.role,
            scopes=frozenset(scope for scope in self.scopes if seat.allows(Scope(scope))),
            allowance_id=seat.allowance_id if seat.role is Role.MEMBER else self.allowance_id,
        )

    @property
    def sharer_id(self) -> UUID:
        """The same for a token and all that it has made."""
        return self.allowance_id or self.token_id

    @property
    def can_co_sign(self) -> bool:
        return self.role is Role.OWNER and not self.is_key

    def holds(self, scope: Scope) -> bool:
        return scope.is_covered_by(self.scopes)

    def require(self, *any_of: Scope) -> None:
        if not (self.account.is_active and self.person.is_active):
            raise AccountSuspended
        if not any_of or any(map(self.holds, any_of)):
            return
        if not self.is_key and self.person.terms_accepted_at is None:
            raise TermsNotAccepted
        raise MissingScope(
            f"{'This key lacks' if self.is_key else 'You lack'} the scope {' or '.join(any_of)}",
            resource=any_of[0].partition(":")[0],
            required_scopes=[*any_of],
            granted_scopes=[*sorted(self.scopes)],
        )

    def require_claimed(self, action: str) -> None:
        if not self.account.is_claimed:
            raise ClaimRequired(f"This account needs a human owner to {action}", action=action)

    def require_owner(self) -> None:
        if self.role is not Role.OWNER:
            raise OwnerRequired
