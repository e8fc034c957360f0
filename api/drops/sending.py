"""The sender's side."""

import asyncio
from typing import Annotated, Any, Literal
from uuid import UUID

from fastapi import APIRouter, Response
from fastapi.responses import JSONResponse
from pydantic import BaseModel, Field, StrictBool, StrictInt

from api.access import OptionalIdempotencyKey, caller_with
from api.co_signing import MAY_NEED_APPROVAL
from api.drops.views import DropView, EntryView, FileKeys
from api.gateway import Gateway, TheGateway
from api.operations import drops as operations
from api.paging import RequestedPage
from api.signing import Signer, TheSigner
from domain.accounts import rate_limits
from domain.accounts.accounts import Caller, Scope
from domain.drops.drops import MAX_CLAIMS, Brief, Drop, DropStatus, Pack, Placing
from domain.drops.variables import Variables
from domain.errors import Conflict, InsufficientBalance
from domain.money import money
from domain.text import Text
from domain.work.pay import floor_warnings
from store.drops import drops
from store.money import ledger

router = APIRouter(prefix="/jobs", tags=["sending"])

_Reader = Annotated[Caller, caller_with(Scope.JOBS_READ, rate_limits.AGENT)]
_Sender = Annotated[Caller, caller_with(Scope.JOBS_WRITE, rate_limits.AGENT)]


class Run(BaseModel):
    prompt: Text
    env_vars: Variables | None = Field(None, alias="envVars")
    attachments: FileKeys | None = None
    pack: Pack = Pack.WILD
    price_cents: StrictInt | None = None
    time_limit_seconds: StrictInt | None = None
    confirmed: StrictBool = False


class Estimate(BaseModel):
    needs_confirmation: Literal[True] = True
    prompt: str
    title: str
    pack: Pack
    estimated_price_cents: int
    estimated_time_limit_seconds: int


class Shortfall(BaseModel):
    error: str
    payment_required: Literal[True] = True
    required: int
    available: int
    id: UUID
    job_id: UUID


class SentDrops(BaseModel):
    jobs: list[DropView]
    next_cursor: str | None


class Entries(BaseModel):
    submissions: list[EntryView]


class Ranking(BaseModel):
    ranking: list[Placing] = Field(max_length=MAX_CLAIMS, description="Every entry, best first")


_PAYING: dict[int | str, dict[str, Any]] = MAY_NEED_APPROVAL | {402: {"model": Shortfall}}


@router.post(
    "/run", status_code=201, response_model=DropView, responses=_PAYING | {200: {"model": Estimate}}
)
async def run_drop(
    gateway: TheGateway, caller: _Sender, signer: TheSigner, key: OptionalIdempotencyKey, body: Run
) -> DropView | Response:
    """Gives an estimate; or with `confirmed`, makes the drop and pays for it."""
    brief = await asyncio.to_thread(
        Brief.of,
        body.prompt,
        body.pack,
        body.price_cents,
        body.time_limit_seconds,
        gateway.settings,
    )
    if not body.confirmed:
        estimate = Estimate(
            prompt=brief.prompt,
            title=brief.title,
            pack=brief.pack,
            estimated_price_cents=money.to_cents(brief.price_micros),
            estimated_time_limit_seconds=brief.time_limit_seconds,
        )
        return JSONResponse(estimate.model_dump(mode="json"))
    keys = [file.key for file in body.attachments or ()]
    drop = await operations.create(gateway, caller, brief, body.env_vars or {}, keys, key)
    if drop.status is DropStatus.PENDING_PAYMENT:
        try:
            return await pay_for_drop(gateway, caller, signer, drop.id)
        except Conflict:  # a repeat of this request may have paid first
            drop = await operations.sent(gateway, caller, drop.id)
            if drop.status is DropStatus.PENDING_PAYMENT:
                raise
    return _view(gateway, drop, signer)


@router.post("/{drop_id}/pay", response_model=DropView, responses=_PAYING)
async def pay_for_drop(
    gateway: TheGateway, caller: _Sender, signer: TheSigner, drop_id: UUID
) -> DropView | Response:
    try:
        return _view(gateway, await operations.pay(gateway, caller, drop_id), signer)
    except InsufficientBalance as refusal:
        async with gateway.db.connection() as conn:
            balances, drop = (
                await ledger.balances_of(conn, caller.account.id),
                await drops.get(conn, drop_id),
            )
        shortfall = Shortfall(
            error=refusal.detail,
            required=money.to_cents(drop.price_micros),
            available=money.whole_cents(balances.available_micros),
            id=drop_id,
            job_id=drop_id,
        )
        return JSONResponse(shortfall.model_dump(mode="json"), 402)


@router.get("")
async def list_drops(
    gateway: TheGateway,
    caller: _Reader,
    signer: TheSigner,
    page: RequestedPage,
    status: DropStatus | None = None,
) -> SentDrops:
    async with gateway.db.snapshot() as tx:
        found = await drops.list_sent(tx, caller.account.id, page, status)
    views = [_view(gateway, drop, signer) for drop in found]
    return SentDrops(jobs=views, next_cursor=page.next_cursor(found))


@router.get("/{drop_id}/submissions")
async def list_entries(
    gateway: TheGateway, caller: _Reader, signer: TheSigner, drop_id: UUID
) -> Entries:
    drop = await operations.sent(gateway, caller, drop_id)
    return Entries(submissions=[EntryView.of(entry, signer) for entry in drop.entries])


@router.post("/{drop_id}/cancel")
async def cancel_drop(
    gateway: TheGateway, caller: _Sender, signer: TheSigner, drop_id: UUID
) -> DropView:
    """Live claims run their course, and any entry is still judged and paid."""
    return _view(gateway, await operations.cancel(gateway, caller, drop_id), signer)


@router.post("/{drop_id}/rank")
async def rank_entries(
    gateway: TheGateway, caller: _Sender, signer: TheSigner, drop_id: UUID, body: Ranking
) -> DropView:
    """For a drop that is `awaiting_ranking`. The first is paid."""
    return _view(gateway, await operations.rank(gateway, caller, drop_id, body.ranking), signer)


def _view(gateway: Gateway, drop: Drop, signer: Signer) -> DropView:
    view = DropView.for_viewer(drop, drop.account_id, signer, gateway.now())
    view.warnings = floor_warnings(drop.estimated_pay, gateway.settings)
    return view
