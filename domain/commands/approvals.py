"""Co-signing: an order waits for a human owner to confirm the very terms that they are shown."""

import hashlib
from collections.abc import Iterable
from datetime import datetime, timedelta
from enum import StrEnum
from typing import Any, Self
from uuid import UUID

from pydantic import Field

from domain.accounts.accounts import Caller
from domain.commands.events import ApprovalEvent
from domain.deadlines import is_due
from domain.errors import ApprovalEnded, InsufficientBalance
from domain.events.events import Event
from domain.model import Model
from domain.money import money
from domain.notices.notices import News, Notice

WINDOW = timedelta(hours=72)
MAX_PENDING = 100


class ApprovalStatus(StrEnum):
    PENDING = "pending"
    CONFIRMED = "confirmed"
    DECLINED = "declined"
    EXPIRED = "expired"
    SUPERSEDED = "superseded"

    @property
    def published(self) -> "ApprovalStatus":
        """Clients know four states. To them, an approval that was replaced has expired."""
        return ApprovalStatus.EXPIRED if self is ApprovalStatus.SUPERSEDED else self


class Asker(Model):
    person_id: UUID
    token_id: UUID | None = None
    allowance_id: UUID | None = None

    @classmethod
    def of(cls, caller: Caller) -> Self:
        token_id = caller.token_id if caller.is_key else None
        return cls(person_id=caller.person.id, token_id=token_id, allowance_id=caller.allowance_id)


class Fact(Model):
    label: str
    text: str

    @classmethod
    def each_of(cls, texts: dict[str, str]) -> tuple[Self, ...]:
        return tuple(cls(label=label, text=text) for label, text in texts.items() if text)


class Charge(Model):
    label: str
    amount_micros: int


class Quote(Model):
    """All that the human is shown. It is worked out again at confirmation, and must not differ."""

    title: str
    facts: tuple[Fact, ...] = ()
    charges: tuple[Charge, ...] = ()
    note: str = ""
    # Left out when there are none, since fingerprints from 0.1.0 lack it.
    warnings: tuple[str, ...] = Field((), exclude_if=lambda warnings: not warnings)
    needs_micros: int = 0  # what the balance must hold when it is carried out

    @property
    def total_micros(self) -> int:
        return sum(charge.amount_micros for charge in self.charges)

    def check_payable(self, available_micros: int) -> None:
        if available_micros < self.needs_micros:
            raise InsufficientBalance(
                f"This cannot be paid: it needs {money.dollars(self.needs_micros)}, and the "
                f"balance is {money.dollars(available_micros)}"
            )


class Links(Model):
    """What an approval is about."""

    job_id: UUID | None = None
    proposal_id: UUID | None = None
    contract_id: UUID | None = None
    milestone_id: UUID | None = None
    example_key: str | None = None


class Approval(Model):
    id: UUID
    account_id: UUID
    kind: str  # of its order
    subject: str  # an account has one pending approval on a subject
    fingerprint: bytes
    payload: dict[str, Any]  # the order
    quote: Quote
    links: Links
    asker: Asker
    status: ApprovalStatus = ApprovalStatus.PENDING
    problem: str | None = None  # why the last confirmation could not be carried out
    result: dict[str, Any] | None = None
    superseded_by: UUID | None = None
    decided_by: UUID | None = None
    created_at: datetime
    deadline: datetime | None
    resolved_at: datetime | None = None

    @property
    def expires_at(self) -> datetime:
        return self.created_at + WINDOW

    def at(self, now: datetime) -> Self:
        if not is_due(self.deadline, now):
            return self
        return self.ended(ApprovalStatus.EXPIRED, self.expires_at)

    def ended(self, status: ApprovalStatus, now: datetime, **facts: Any) -> Self:
        self.check_pending()
        return self.but(status=status, deadline=None, resolved_at=now, problem=None, **facts)

    def with_result(self, result: dict[str, Any]) -> Self:
        """What was made is from now on among its links."""
        made = {name: result[name] for name in Links.model_fields if name in result}
        return self.but(result=result, links=self.links.but(**made))

    def check_pending(self) -> None:
        if self.status is not ApprovalStatus.PENDING:
            raise ApprovalEnded(f"The approval {self.id} is {self.status}")

    @property
    def path(self) -> str:
        return f"/approvals/{self.id}"

    def notices(self, owner_ids: Iterable[UUID]) -> list[Notice]:
        """An owner who has asked in person is looking at it."""
        looking_id = None if self.asker.token_id else self.asker.person_id
        news, title = News.CO_SIGN_REQUESTED, self.quote.title
        return [
            Notice(account_id=owner_id, news=news, path=self.path, title=title)
            for owner_id in owner_ids
            if owner_id != looking_id
        ]

    def event(self) -> Event:
        """Despite its name, this announces every ending."""
        return Event(
            account_id=self.account_id,
            type=ApprovalEvent.APPROVAL_CONFIRMED,
            subject_id=self.id,
            job_id=self.links.job_id,
            data={"approval_type": self.kind.upper(), "status": self.status.published}
            | self.links.model_dump(mode="json", exclude={"example_key"}, exclude_none=True),
        )


def fingerprint_of(order_fingerprint: bytes, quote: Quote, asker: Asker) -> bytes:
    terms = order_fingerprint + asker.person_id.bytes + quote.model_dump_json().encode()
    return hashlib.sha256(terms).digest()
