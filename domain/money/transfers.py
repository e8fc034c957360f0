"""A transfer is USDC that we send: a payout to someone's wallet, or a sweep to the treasury."""

import re
from datetime import datetime, timedelta
from enum import StrEnum
from uuid import UUID

from domain.commands.lifecycles import PAYOUT, SWEEP, Lifecycle
from domain.model import Model
from domain.notices.notices import EARNINGS, News, Notice

# After this many transactions have landed and failed, a transfer is given up.
MAX_FAILED_ATTEMPTS = 3
STUCK_AFTER = timedelta(minutes=10)
HELD = "Withdrawals of this account are held, or some of this money is frozen"

_MEMO = re.compile(r"gleanery ([0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}) [0-9]+")


class TransferKind(StrEnum):
    PAYOUT = "payout"
    SWEEP = "sweep"

    @property
    def lifecycle(self) -> Lifecycle:
        return PAYOUT if self is TransferKind.PAYOUT else SWEEP

    def workflow_id(self, transfer_id: UUID) -> str:
        return self.lifecycle.workflow_id(transfer_id)


class TransferStatus(StrEnum):
    PENDING = "pending"
    WAITING = "waiting"  # for the treasury to be topped up, or for a hold to end
    CONFIRMED = "confirmed"
    FAILED = "failed"

    @property
    def is_open(self) -> bool:
        return self in (TransferStatus.PENDING, TransferStatus.WAITING)


class Fate(StrEnum):
    """What has become of one signed transaction."""

    UNKNOWN = "unknown"  # it may have landed, or may yet
    LANDED = "landed"
    FAILED = "failed"  # it is final, and moved nothing
    UNFUNDED = "unfunded"  # the same, but only because the treasury ran short
    EXPIRED = "expired"  # it has not landed, and never can


class Transfer(Model):
    id: UUID
    kind: TransferKind
    account_id: UUID
    address: str  # where a payout goes, or where a sweep comes from
    amount_micros: int
    is_from_earnings: bool = False
    opening_price_micros: int = 0  # of a USDC account for its wallet, as when it was asked for
    fee_micros: int = 0  # what it has been charged for one
    status: TransferStatus = TransferStatus.PENDING
    reason: str | None = None
    signature: str | None = None  # of the transaction that landed
    created_at: datetime

    @property
    def is_held(self) -> bool:
        return self.status is TransferStatus.WAITING and self.reason == HELD

    def needs_operator(self, now: datetime) -> bool:
        """One that is held is not stuck: it waits on purpose."""
        is_slow = self.status.is_open and now - self.created_at > STUCK_AFTER
        return (is_slow or self.status is TransferStatus.WAITING) and not self.is_held

    @property
    def name(self) -> str:
        """Also the id of its workflow."""
        return self.kind.workflow_id(self.id)

    @property
    def trouble(self) -> str:
        return self.reason or "The node has not taken it, or cannot prove what became of it"


class Attempt(Model):
    """A signed transaction. It is stored before it is sent, and a transfer has one live at most."""

    signature: str
    transfer_id: UUID
    signed_bytes: bytes
    signed_at_slot: int
    last_valid_height: int
    opens_account: bool = False  # and so costs the treasury its rent
    fee_micros: int = 0
    fate: Fate = Fate.UNKNOWN


def memo_for(transfer: Transfer, attempt_number: int) -> str:
    """Without it, two equal payouts in one block would be one and the same transaction."""
    return f"gleanery {transfer.id} {attempt_number}"


def read_memo(memo: str) -> UUID | None:
    """The id of the transfer that it was written for."""
    return UUID(found[1]) if (found := _MEMO.fullmatch(memo)) else None


def notice_of(ended_payout: Transfer) -> Notice:
    has_arrived = ended_payout.status is TransferStatus.CONFIRMED
    return Notice(
        account_id=ended_payout.account_id,
        news=News.PAYOUT_CONFIRMED if has_arrived else News.PAYOUT_FAILED,
        path=EARNINGS,
        amount_micros=ended_payout.amount_micros,
    )
