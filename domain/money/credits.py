"""An account's postings, seen as money moving between what it can spend and what is set aside."""

from datetime import datetime
from enum import StrEnum
from uuid import UUID

from domain.model import Model
from domain.money.ledger import PostingKind


class MovementType(StrEnum):
    TOP_UP = "top_up"
    HOLD = "hold"
    HOLD_RELEASE = "hold_release"
    CAPTURE = "capture"
    ADJUSTMENT = "adjustment"


class Movement(Model):
    id: UUID  # the posting's
    key: str
    kind: PostingKind
    subject_id: UUID
    available_micros: int
    reserved_micros: int
    hold_id: UUID | None  # the posting that first set money aside for the same subject
    top_up_id: UUID | None
    created_at: datetime

    @property
    def type(self) -> MovementType:
        if self.reserved_micros > 0:
            return MovementType.HOLD
        if self.reserved_micros < 0:
            return MovementType.HOLD_RELEASE if self.available_micros else MovementType.CAPTURE
        is_top_up = self.kind in (PostingKind.DEPOSIT, PostingKind.CARD_PAYMENT)
        return MovementType.TOP_UP if is_top_up else MovementType.ADJUSTMENT

    @property
    def amount_micros(self) -> int:
        """The change in what can be spent; or for a capture, in what is set aside."""
        return self.available_micros or self.reserved_micros
