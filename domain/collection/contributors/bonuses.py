"""A bonus: money that a buyer gives to someone who has worked for it."""

import hashlib
from datetime import datetime
from typing import Annotated
from uuid import UUID

from pydantic import AfterValidator, Field

from domain.accounts.blocks import Known
from domain.collection.contributors.contributors import Who
from domain.collection.events import BonusEvent
from domain.collection.projects.quality.terms import Pay
from domain.collection.reviews import MAX_REASON_CHARACTERS
from domain.commands.approvals import Fact, Quote
from domain.commands.commands import Routed, Signable
from domain.errors import BalanceCeiling, OwnJob, SubmitterInactive
from domain.events.events import Event
from domain.model import Model
from domain.money import escrow, money
from domain.money.ledger import Book, Posting, PostingKind, posting
from domain.notices.notices import EARNINGS, News, Notice
from domain.settings import Settings
from domain.text import Text, is_blank


def _says_something(reason: str) -> str:
    if is_blank(reason):
        raise ValueError("A bonus needs a reason, which its contributor will read")
    return reason.strip()


class BonusTerms(Who):
    amount_micros: Pay = Field(description="What you pay, with the fee")
    reason: Annotated[
        Text,
        Field(max_length=MAX_REASON_CHARACTERS, description="The contributor reads this"),
        AfterValidator(_says_something),
    ]


class PayBonus(Routed, Signable):
    kind = "bonus_pay"
    terms: BonusTerms


class Recipient(Model):
    """How the account that is to be paid stands."""

    is_active: bool
    is_buyers_own: bool  # the buyer, a teammate, or an alias of either
    actual_micros: int  # less card money that they cannot withdraw

    def check_may_be_paid(self, settings: Settings) -> None:
        if self.is_buyers_own:
            raise OwnJob("You cannot pay a bonus to yourself, or to someone on your team")
        if not self.is_active:
            raise SubmitterInactive("This contributor's account is no longer active")
        if self.actual_micros >= money.from_cents(settings.balance_ceiling_cents):
            raise BalanceCeiling("This contributor can be paid no bonus until they have withdrawn")


class Bonus(Known):
    id: UUID
    buyer_id: UUID
    gross_micros: int
    fee_micros: int
    reason: str  # empty once either account is erased
    created_at: datetime

    @property
    def net_micros(self) -> int:
        return self.gross_micros - self.fee_micros

    @property
    def subject(self) -> str:
        """Of its approval. Another amount for the same person and reason replaces that."""
        return f"bonus:{self.known_as}:{hashlib.sha256(self.reason.encode()).hexdigest()}"

    def quote(self) -> Quote:
        named = "Contributor" if self.is_pseudonym else "For the sender of submission"
        return Quote(
            title="Pay a bonus",
            facts=Fact.each_of({named: str(self.known_as), "Reason": self.reason}),
            charges=escrow.charges("To the contributor", self.gross_micros, self.fee_micros),
            note="It is paid at once, and cannot be taken back.",
            needs_micros=self.gross_micros,
        )

    def payment(self) -> Posting:
        """It is a payment like any other, so it counts as earned, and card money is followed."""
        return posting(
            f"bonus:{self.id}",
            PostingKind.PAYMENT,
            self.id,
            (self.buyer_id, Book.AVAILABLE, -self.gross_micros),
            (self.account_id, Book.AVAILABLE, self.net_micros),
            (None, Book.FEES, self.fee_micros),
        )

    def notice(self) -> Notice:
        return Notice(
            account_id=self.account_id,
            news=News.BONUS_RECEIVED,
            path=EARNINGS,
            amount_micros=self.net_micros,
            reason=self.reason,
            author_id=self.buyer_id,
        )

    def events(self) -> list[Event]:
        return [
            Event(account_id=whose, type=event, subject_id=self.id, data={"amount_micros": amount})
            for whose, event, amount in (
                (self.buyer_id, BonusEvent.BONUS_PAID, self.gross_micros),
                (self.account_id, BonusEvent.BONUS_RECEIVED, self.net_micros),
            )
        ]
