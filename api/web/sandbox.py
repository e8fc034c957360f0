"""The sandbox's own pages: one-click entry, the outbox, and paying with play money."""

from uuid import UUID

from fastapi import APIRouter, Response

from api.gateway import Gateway
from api.operations import top_ups
from api.sandbox.accounts import NewContributor, create_account
from api.sandbox.chain import MAX_GRANT_CENTS, grant, pour
from api.web.pages import ThePages
from api.web.sign_in import enter
from api.web.top_ups import party_to
from api.web.visitors import Buyer, Person, Sent, Visitor
from api.web.wording import hundredths
from domain.accounts.accounts import Scope
from domain.errors import Invalid, NotFound
from domain.money import money
from store import installation
from store.accounts import accounts, operators
from store.events import mail
from store.money import deposits

router = APIRouter()

SANDBOX_PAGES = ("/sandbox/enter", "/sandbox/outbox", "/sandbox/pay", "/sandbox/funds")
_HOMES = {"buyer": "/desk", "contributor": "/feed", "operator": "/console"}
_OPENING_CENTS = 10_000


@router.post("/sandbox/enter")
async def enter_as(pages: ThePages, sent: Sent) -> Response:
    if (role := sent["role"]) not in _HOMES:
        raise NotFound
    return await enter(pages, await _demo_account(pages.gateway, role), _HOMES[role])


@router.get("/sandbox/outbox")
async def show_outbox(pages: ThePages, _: Visitor) -> Response:
    async with pages.gateway.db.connection() as conn:
        return pages.show("outbox", messages=await mail.list_outbox(conn, 50))


@router.post("/sandbox/pay")
async def pay_top_up(pages: ThePages, visitor: Person, _: Sent, top_up_id: UUID) -> Response:
    caller = await party_to(pages, visitor, top_up_id)
    top_up = await top_ups.get(pages.gateway, caller, top_up_id)
    address = await deposits.address_of(pages.gateway.db, top_up.account_id)
    if address is not None and top_up.missing_micros:
        await pour(pages.gateway, address, top_up.missing_micros)
    return pages.go(f"/top-ups/{top_up_id}")


@router.post("/sandbox/funds")
async def add_play_money(pages: ThePages, caller: Buyer, sent: Sent) -> Response:
    if not 0 < (cents := hundredths(sent["amount"], "The amount")) <= MAX_GRANT_CENTS:
        raise Invalid(f"Add from $0.01 to {money.dollars(money.from_cents(MAX_GRANT_CENTS))}")
    deposit = await grant(pages.gateway, caller.account.id, money.from_cents(cents))
    async with pages.gateway.db.transaction() as tx:
        await deposits.credit(tx, deposit, pages.gateway.now())
    return pages.go("/desk/funds", f"Added {money.dollars(deposit.amount_micros)} of play money.")


async def _demo_account(gateway: Gateway, role: str) -> UUID:
    """The one that `gleanery demo` used, or else a new one."""
    async with gateway.db.connection() as conn:
        known = await installation.recall(conn, f"demo_{role}")
        if known and (await accounts.find(conn, UUID(known))).deleted_at is None:
            return UUID(known)
    grant_micros = money.from_cents(_OPENING_CENTS) if role == "buyer" else 0
    made = await create_account(gateway, role, NewContributor(demo=True), Scope, grant_micros)
    if role == "operator":
        async with gateway.db.transaction() as tx:
            await operators.set_role(tx, made.id, is_operator=True)
    return made.id
