"""Disputes in the operator's console."""

from uuid import UUID

from fastapi import APIRouter, Response

from api.operations.hiring import contracts as operations
from api.web.console.kind import Kind, Queue
from api.web.pages import ThePages
from api.web.visitors import Operator, Sent
from api.web.wording import decimal
from domain.money import money
from store.hiring import contracts, inbox, listings
from store.hiring.records import NAME

router = APIRouter(prefix="/console")

_MESSAGES_SHOWN = 500


@router.get("/disputes/{contract_id}")
async def show_dispute(pages: ThePages, _: Operator, contract_id: UUID) -> Response:
    """An operator reads a contract's messages only while it is in dispute."""
    async with pages.gateway.db.snapshot() as tx:
        contract = await contracts.get(tx, contract_id, contracts.IS_DISPUTED)
        listing = await listings.get(tx, contract.listing_id)
        said = await inbox.list_messages(tx, contract_id, None, _MESSAGES_SHOWN)
    return pages.show("hiring/dispute", contract=contract, listing=listing, messages=said[::-1])


@router.post("/milestones/{milestone_id}")
async def settle_dispute(
    pages: ThePages, caller: Operator, sent: Sent, milestone_id: UUID
) -> Response:
    paid_micros = money.from_dollars(decimal(sent["paid"], "The trainer's share"))
    await operations.settle(pages.gateway, caller, milestone_id, paid_micros, sent["note"])
    return pages.go("/console/queues", "The dispute is settled.")


HIRING = Kind(
    name=NAME,
    router=router,
    queue=Queue("Disputes", "hiring/disputes.html", contracts.list_disputed),
)
