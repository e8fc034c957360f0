"""A milestone: one piece of work, and the money that is held for it.

unfunded --> funded --> submitted --> paid
    |          |   \\------\\--> disputed --> paid, in whole or in part; or refunded
    v          v
cancelled   refunded, when its contract ends
"""

from datetime import datetime, timedelta
from decimal import Decimal
from enum import StrEnum
from uuid import UUID

from domain.errors import Conflict
from domain.model import Model
from domain.money import money
from domain.money.card_money import Funding
from domain.settings import Settings

MAX_NAME_CHARACTERS = 500
MAX_TEXT_CHARACTERS = 2000
FUNDING_SUBJECT = "fund:"  # of an approval, before the milestone's id
ANSWER_WITHIN = timedelta(days=14)  # or a request for payout goes to an operator


class MilestoneStatus(StrEnum):
    UNFUNDED = "unfunded"
    FUNDED = "funded"
    SUBMITTED = "submitted"
    DISPUTED = "disputed"
    PAID = "paid"
    REFUNDED = "refunded"
    CANCELLED = "cancelled"

    @property
    def published(self) -> str:
        """The API has fewer states, and flags for the rest."""
        named = {"unfunded": "NOT_FUNDED", "paid": "COMPLETED"}
        return "ACTIVE_FUNDED" if self in IN_ESCROW else named.get(self, self.upper())


IN_ESCROW = (MilestoneStatus.FUNDED, MilestoneStatus.SUBMITTED, MilestoneStatus.DISPUTED)
DROPPED = (MilestoneStatus.REFUNDED, MilestoneStatus.CANCELLED)


class Piece(Model):
    """What an employer asks for."""

    name: str = ""
    description: str = ""
    amount_micros: int | None = None
    volume: Decimal | None = None  # hours or labels
    due_at: datetime | None = None


class Milestone(Piece):
    id: UUID
    contract_id: UUID
    number: int
    amount_micros: int
    status: MilestoneStatus = MilestoneStatus.UNFUNDED
    # Fixed when it is funded.
    fee_micros: int = 0
    initiation_fee_micros: int = 0
    paid_micros: int = 0  # to the trainer
    note: str = ""  # the trainer's, on asking for payout
    complaint: str = ""  # why it is disputed
    created_at: datetime
    deadline: datetime | None = None
    funding: Funding = Funding()  # as it was when it was read

    @property
    def title(self) -> str:
        return self.name or f"Milestone {self.number}"

    @property
    def has_been_funded(self) -> bool:
        return self.status not in (MilestoneStatus.UNFUNDED, MilestoneStatus.CANCELLED)

    @property
    def funding_subject(self) -> str:
        return f"{FUNDING_SUBJECT}{self.id}"

    @property
    def release_subject(self) -> str:
        return f"release:{self.id}"

    @property
    def held_micros(self) -> int:
        return self.amount_micros + self.fee_micros + self.initiation_fee_micros

    @property
    def kept_fee_micros(self) -> int:
        """In step with what the trainer was paid. Where nobody is paid, nothing is charged."""
        share = self.fee_micros * self.paid_micros // self.amount_micros
        return share + (self.initiation_fee_micros if self.paid_micros else 0)

    def require(self, *statuses: MilestoneStatus, reason: str) -> None:
        if self.status not in statuses:
            raise Conflict(
                f"This milestone is {self.status}",
                reason="milestone_cancelled" if self.status in DROPPED else reason,
                milestone_id=str(self.id),
                status=self.status.published,
            )


def fees_on(amount_micros: int, number: int, settings: Settings) -> tuple[int, int]:
    """The marketplace fee, and the initiation fee, which only a contract's first milestone has."""
    once_cents = settings.contract_initiation_fee_cents if number == 1 else 0
    return money.fee_on(amount_micros, settings.contract_fee_bps), money.from_cents(once_cents)
