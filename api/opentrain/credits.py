"""The balance and its ledger."""

from typing import Annotated, Literal, Self
from uuid import UUID

from fastapi import APIRouter, Query

from api.gateway import TheGateway
from api.opentrain.access import needs
from domain.accounts.accounts import Caller, Scope
from domain.accounts.features import Feature
from domain.money import money
from domain.money.credits import MovementType
from domain.money.ledger import PostingKind
from domain.paging import cut_by_id
from domain.wire import Instant, Wire
from store.hiring import credits
from store.money import ledger

router = APIRouter(prefix="/credits", tags=["credits"])

CreditsReader = Annotated[Caller, needs(Scope.PAYMENTS_READ, feature=Feature.CREDITS)]

_RECENT = 10
_NOTES = {
    PostingKind.DEPOSIT: "USDC",
    PostingKind.CARD_PAYMENT: "Card",
    PostingKind.EARMARK: "Submission",
    PostingKind.PAYMENT: "Submission",
    PostingKind.RELEASE: "Submission",
    PostingKind.ESCROW: "Escrow for",
    PostingKind.CAPTURE: "Escrow for",
    PostingKind.ESCROW_RETURN: "Escrow for",
    PostingKind.RESERVE: "Withdrawal",
    PostingKind.PAYOUT: "Withdrawal",
    PostingKind.REFUND: "Withdrawal",
    PostingKind.WALLET_FEE: "New wallet's fee for withdrawal",
    PostingKind.ADJUSTMENT: "Operator's adjustment",
    PostingKind.REVERSAL: "Voided payments for",
    PostingKind.FREEZE: "Frozen for card payment",
    PostingKind.THAW: "No longer frozen for",
    PostingKind.RECOVERY: "Taken back for",
}


class EntryView(Wire):
    id: UUID
    type: str
    amount_cents: int
    amount_micros: int
    created_at: Instant
    hold_entry_id: UUID | None
    joboffer_id: UUID | None
    contract_id: UUID | None
    milestone_id: UUID | None
    top_up_id: UUID | None
    note: str | None

    @classmethod
    def of(cls, movement: credits.HiringMovement) -> Self:
        is_top_up = movement.type is MovementType.TOP_UP
        noun = "Bonus" if movement.key.startswith("bonus:") else _NOTES[movement.kind]
        return cls(
            id=movement.id,
            type=movement.type.upper(),
            amount_cents=money.to_cents(movement.amount_micros),
            amount_micros=movement.amount_micros,
            created_at=movement.created_at,
            hold_entry_id=movement.hold_id,
            joboffer_id=movement.proposal_id,
            contract_id=movement.contract_id,
            milestone_id=movement.milestone_id,
            top_up_id=movement.top_up_id,
            note=noun + ("" if is_top_up else f" {movement.subject_id}"),
        )


class Credits(Wire):
    available_cents: int
    reserved_cents: int
    currency: Literal["usd"] = "usd"
    recent_entries: list[EntryView]


class Balance(Wire):
    credits: Credits


class LedgerPage(Wire):
    entries: list[EntryView]
    next_cursor: str | None


@router.get("")
async def get_credits(gateway: TheGateway, caller: CreditsReader) -> Balance:
    async with gateway.db.snapshot() as tx:
        balances = await ledger.balances_of(tx, caller.account.id)
        recent = await credits.movements(tx, caller.account.id, None, _RECENT)
    return Balance(
        credits=Credits(
            available_cents=money.to_cents(balances.available_micros),
            reserved_cents=money.to_cents(balances.reserved_micros),
            recent_entries=list(map(EntryView.of, recent)),
        )
    )


@router.get("/ledger")
async def list_credit_ledger(
    gateway: TheGateway,
    caller: CreditsReader,
    cursor: UUID | None = None,
    limit: Annotated[int, Query(ge=1, le=100)] = 50,
) -> LedgerPage:
    """Newest first."""
    async with gateway.db.connection() as conn:
        found = await credits.movements(conn, caller.account.id, cursor, limit + 1)
    found, following = cut_by_id(found, limit)
    return LedgerPage(
        entries=list(map(EntryView.of, found)),
        next_cursor=following,
    )
