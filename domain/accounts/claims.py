"""The claim ceremony, by which a human comes to own an account that an agent has registered.

The agent holds the claim's secret and shows its human a code. The human proves their address by
signing in, and proves that this is their agent by typing the code.
"""

from collections.abc import Sequence
from datetime import datetime, timedelta
from enum import StrEnum
from typing import Self
from uuid import UUID

from domain.accounts.accounts import Scope
from domain.accounts.sign_in import DAY, HOUR, check_pace
from domain.deadlines import is_due
from domain.errors import (
    AuthorizationPending,
    ExpiredToken,
    Invalid,
    InvalidGrant,
    Refusal,
    SlowDown,
)
from domain.events.mail import Mail
from domain.model import Model

SECRET_PREFIX = "ot_clm_"
LINK_PREFIX = "ot_cat_"

WINDOW = timedelta(hours=24)
ATTEMPT_LIFE = timedelta(minutes=30)
POLL_INTERVAL = timedelta(seconds=5)
_POLL_JITTER = timedelta(milliseconds=500)
_ATTEMPTS_ON_ONE_CLAIM = ((10, HOUR), (20, DAY))
_MAILS_TO_ONE_ADDRESS = ((10, HOUR), (30, DAY))

UNCLAIMED_SCOPES = (
    Scope.JOBS_READ,
    Scope.JOBS_WRITE,
    Scope.PROPOSALS_READ,
    Scope.MESSAGES_READ,
    Scope.PAYMENTS_READ,
    Scope.TEAM_READ,
)
CLAIMED_SCOPES = (*UNCLAIMED_SCOPES, Scope.PROPOSALS_WRITE, Scope.MESSAGES_WRITE, Scope.TEAM_WRITE)
OPTIONAL_SCOPES = (Scope.PAYMENTS_WRITE, Scope.WEBHOOKS_MANAGE)  # the owner may add these


class ClaimStatus(StrEnum):
    OPEN = "open"
    ATTEMPTED = "attempted"  # a code is out
    CLAIMED = "claimed"
    DELIVERED = "delivered"  # the agent has fetched its new token
    EXPIRED = "expired"


class Attempt(Model):
    id: UUID
    claim_id: UUID
    email: str
    code_hash: bytes
    guesses_left: int  # none once it has been used, or replaced by another
    created_at: datetime
    expires_at: datetime

    def is_live(self, now: datetime) -> bool:
        return self.guesses_left > 0 and now < self.expires_at


class Claim(Model):
    id: UUID  # the account's
    agent_name: str
    allowance_id: UUID
    status: ClaimStatus = ClaimStatus.OPEN
    scopes: tuple[Scope, ...] = ()  # of the token that the agent is to fetch
    closes_at: datetime
    deadline: datetime | None
    polled_at: datetime | None = None

    @property
    def has_owner(self) -> bool:
        return bool(self.scopes)

    def at(self, now: datetime) -> Self:
        """As it stands once the deadlines up to now have acted."""
        if not is_due(self.deadline, now):
            return self
        if now < self.closes_at:
            return self.but(status=ClaimStatus.OPEN, deadline=self.closes_at)
        return self.but(status=ClaimStatus.EXPIRED, deadline=None)

    def attempted(self, now: datetime, *, holds_money: bool) -> Self:
        """An account with money in it can be claimed late, since nothing else would free that."""
        if self.has_owner:
            raise Invalid("This account has been claimed already")
        if now >= self.closes_at and not holds_money:
            raise Invalid("The claim window has closed. Register again.")
        closes_at = now + ATTEMPT_LIFE if now >= self.closes_at else self.closes_at
        deadline = min(now + ATTEMPT_LIFE, closes_at)
        return self.but(status=ClaimStatus.ATTEMPTED, closes_at=closes_at, deadline=deadline)

    def claimed(self, extra_scopes: Sequence[Scope], now: datetime) -> Self:
        """The agent then has a whole window in which to fetch its token."""
        granted = {*CLAIMED_SCOPES, *set(extra_scopes) & set(OPTIONAL_SCOPES)}
        return self.but(
            status=ClaimStatus.CLAIMED,
            scopes=tuple(scope for scope in Scope if scope in granted),
            closes_at=now + WINDOW,
            deadline=now + WINDOW,
        )

    def answer_to_poll(self, now: datetime) -> Refusal | None:
        """None when the token is due."""
        match self.status:
            case ClaimStatus.CLAIMED:
                return None
            case ClaimStatus.DELIVERED:
                return InvalidGrant("The token was delivered already. The owner can make another.")
            case ClaimStatus.EXPIRED:
                return ExpiredToken()
        if self.polled_at is not None and now < self.polled_at + POLL_INTERVAL - _POLL_JITTER:
            return SlowDown(f"Wait {POLL_INTERVAL.seconds} seconds between polls")
        if self.status is ClaimStatus.OPEN:
            return AuthorizationPending("No code is live. Start the claim to get one.")
        return AuthorizationPending()


def check_may_attempt(
    on_claim: Sequence[datetime], to_address: Sequence[datetime], now: datetime
) -> None:
    check_pace(on_claim, _ATTEMPTS_ON_ONE_CLAIM, now)
    check_pace(to_address, _MAILS_TO_ONE_ADDRESS, now)


def mail_with(link: str, email: str, marketplace: str) -> Mail:
    """Anyone can have this sent to anyone, so it has no word of theirs in it, and no code."""
    return Mail(
        recipient=email,
        subject=f"Claim your agent's {marketplace} account",
        body=f"An AI agent has asked you to own its account. Open this link within "
        f"{ATTEMPT_LIFE.seconds // 60} minutes, and type the code that the agent shows you:\n\n"
        f"{link}\n\nIf no agent of yours has shown you a code, ignore this message.\n",
    )
