"""The contributor's balances and record."""

from uuid import UUID

from fastapi import APIRouter
from pydantic import BaseModel, Field

from api.gateway import TheGateway
from api.work.access import Browser
from domain import money
from domain.submissions import Status
from store import ledger, submissions

router = APIRouter(tags=["account"])


class Me(BaseModel):
    id: UUID
    email: str | None
    name: str
    pending_balance_cents: int = Field(description="What your unreviewed work would pay")
    actual_balance_cents: int
    pending_balance_micros: int
    actual_balance_micros: int
    withdrawable_cents: int = Field(description="The most that a key can withdraw now")
    accuracy_score: float = Field(description="From 1 down towards 0")
    submission_counts: dict[Status, int]


@router.get("/me")
async def get_me(gateway: TheGateway, caller: Browser) -> Me:
    account = caller.account
    # One snapshot, or an approval between the reads would be counted twice, or not at all.
    async with gateway.db.snapshot() as tx:
        balances = await ledger.balances_of(tx, account.id)
        funds = await ledger.funds_of(tx, account.id)
        record = await submissions.track_record(tx, account.id)
    return Me(
        id=account.id,
        email=account.email,
        name=account.name,
        pending_balance_cents=money.to_cents(record.pending_micros),
        actual_balance_cents=money.to_cents(balances.actual_micros),
        pending_balance_micros=record.pending_micros,
        actual_balance_micros=balances.actual_micros,
        withdrawable_cents=money.whole_cents(funds.withdrawable_micros(is_by_key=True)),
        accuracy_score=record.accuracy,
        submission_counts=record.counts,
    )
