"""A sender's pages for drops."""

import asyncio
from uuid import UUID

from fastapi import APIRouter, Response
from pydantic import TypeAdapter

from api.operations import drops as operations
from api.signing import TheSigner
from api.web.buying import costs
from api.web.pages import Pages, ThePages
from api.web.visitors import Buyer, Fields, Sent, SentForm
from api.web.wording import decimal, hundredths, naming_the_field
from domain.drops.drops import Brief, Pack, Placing, charges_for, price_of
from domain.drops.variables import Variables
from domain.errors import Invalid, Refusal
from domain.money import money

router = APIRouter(prefix="/desk/drops")

_VARIABLES: TypeAdapter[dict[str, dict[str, str]]] = TypeAdapter(dict[str, Variables])


@router.get("/new")
async def show_form(pages: ThePages, _: Buyer) -> Response:
    return _form(pages, Fields(pack=Pack.WILD, minutes="30"))


@router.get("/new/cost")
async def show_cost(pages: ThePages, _: Buyer) -> Response:
    return costs.show_cost(pages, _cost(pages, costs.typed_so_far(pages)))


@router.post("/new")
async def create(pages: ThePages, caller: Buyer, form: SentForm, sent: Sent) -> Response:
    """Its page then shows the price, and asks for payment."""
    gateway = pages.gateway
    try:
        pack, cents = _bounty(sent)
        seconds = int(decimal(sent["minutes"], "The time") * 60)
        brief = await asyncio.to_thread(
            Brief.of, sent["prompt"], pack, cents, seconds, gateway.settings
        )
        env = _variables(sent["variables"])
        ids = [(await operations.upload(gateway, caller, form.file)).id] if form.has_file else []
        drop = await operations.create(gateway, caller, brief, env, ids, sent.idempotency_key)
    except Refusal as refusal:  # the form comes back with all that was typed
        return _form(pages, sent, refusal)
    return pages.go(f"/desk/drops/{drop.id}")


@router.get("/{drop_id}")
async def show_drop(pages: ThePages, caller: Buyer, signer: TheSigner, drop_id: UUID) -> Response:
    drop = await operations.sent(pages.gateway, caller, drop_id)
    return pages.show("desk/drops/drop", drop=drop, signer=signer)


@router.post("/{drop_id}/pay")
async def pay(pages: ThePages, caller: Buyer, _: Sent, drop_id: UUID) -> Response:
    await operations.pay(pages.gateway, caller, drop_id)
    return pages.go(f"/desk/drops/{drop_id}", "It is on the board, and its clock is running.")


@router.post("/{drop_id}/cancel")
async def cancel(pages: ThePages, caller: Buyer, _: Sent, drop_id: UUID) -> Response:
    await operations.cancel(pages.gateway, caller, drop_id)
    return pages.go(f"/desk/drops/{drop_id}")


@router.post("/{drop_id}/rank")
async def rank(pages: ThePages, caller: Buyer, sent: Sent, drop_id: UUID) -> Response:
    drop = await operations.sent(pages.gateway, caller, drop_id)
    by_rank = {sent[f"rank-{entry.id}"]: entry.id for entry in drop.entries}
    if len(by_rank) < len(drop.entries):
        raise Invalid("Give each entry a rank of its own")
    with naming_the_field():
        ranking = [
            Placing(submission_id=one, grade=sent[f"grade-{one}"], rationale=sent[f"why-{one}"])
            for _, one in sorted(by_rank.items())
        ]
    await operations.rank(pages.gateway, caller, drop_id, ranking)
    return pages.go(f"/desk/drops/{drop_id}", "The winner is paid.")


def _bounty(sent: Fields) -> tuple[Pack, int | None]:
    if sent["pack"] not in list(Pack):
        raise Invalid("Choose a pack")
    return Pack(sent["pack"]), hundredths(sent["price"], "The bounty") if sent["price"] else None


def _cost(pages: Pages, values: Fields) -> costs.Cost:
    settings = pages.gateway.settings
    return costs.cost_of(
        lambda: charges_for(price_of(*_bounty(values), settings), settings.drop_fee_bps), "Total"
    )


def _variables(typed: str) -> dict[str, str]:
    pairs = [line.partition("=") for line in typed.splitlines() if line.strip()]
    if not all(sign for _, sign, _ in pairs):
        raise Invalid("Write each variable on a line of its own, as NAME=value")
    with naming_the_field():
        given = {"variables": {name.strip(): value.strip() for name, _, value in pairs}}
        return _VARIABLES.validate_python(given)["variables"]


def _form(pages: Pages, values: Fields, refusal: Refusal | None = None) -> Response:
    settings = pages.gateway.settings
    return pages.show_form(
        "desk/drops/new",
        refusal,
        values=values,
        cost=_cost(pages, values),
        packs={
            pack: f"{pack.title()}, {money.dollars(money.from_cents(pack.price_cents(settings)))}"
            for pack in Pack
        },
    )
