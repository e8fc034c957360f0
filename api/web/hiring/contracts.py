"""A contract's page, which both of its parties use, and the trainer's list of them."""

import asyncio
from uuid import UUID

from fastapi import APIRouter, Response

from api.operations.hiring import contracts as operations
from api.paging import RequestedPage
from api.web.hiring.forms import piece_from
from api.web.hiring.parties import TheParty
from api.web.pages import ThePages
from api.web.visitors import Person, Sent
from domain.errors import Invalid, NotFound
from domain.hiring.milestones import MAX_TEXT_CHARACTERS
from domain.paging import MAX_LIMIT, Page
from store.hiring import contracts, invoices, listings, proposals, trainers

router = APIRouter(prefix="/contracts")


@router.get("")
async def show_own(pages: ThePages, caller: Person, page: RequestedPage) -> Response:
    async with pages.gateway.db.snapshot() as tx:
        found = await contracts.list_of(tx, contracts.worked_by(caller), page)
        applied = await proposals.list_own(tx, caller.person.id, Page(limit=MAX_LIMIT))
    return pages.show(
        "hiring/contracts", contracts=found, cursor=page.next_cursor(found), applied=applied
    )


@router.get("/{contract_id}")
async def show(pages: ThePages, party: TheParty) -> Response:
    contract = party.contract
    async with pages.gateway.db.connection() as conn:
        return await asyncio.to_thread(
            pages.show,
            "hiring/contract",
            contract=contract,
            is_employer=party.is_employer,
            listing=await listings.get(conn, contract.listing_id),
            trainer=await trainers.get(conn, contract.trainer_id),
            invoice_ids=await invoices.ids_for(conn, [contract], party.invoice_kind),
        )


@router.post("/{contract_id}/milestones")
async def add_milestone(pages: ThePages, sent: Sent, party: TheParty) -> Response:
    await operations.add_milestone(
        pages.gateway, party.as_payer(), party.contract.id, piece_from(sent), sent.idempotency_key
    )
    return pages.go(f"/contracts/{party.contract.id}", "Added. Fund it before work starts.")


@router.post("/{contract_id}/milestones/{milestone_id}")
async def act_on_milestone(
    pages: ThePages, sent: Sent, party: TheParty, milestone_id: UUID
) -> Response:
    """Funding and releasing lead to their approvals' pages."""
    gateway = pages.gateway
    party.contract.milestone(milestone_id)
    if sent["fund"]:
        await operations.ask_to_fund(gateway, party.as_payer(), milestone_id)
    elif sent["release"]:
        await operations.ask_to_release(gateway, party.as_payer(), milestone_id)
    elif sent["cancel"]:
        await operations.cancel_milestone(gateway, party.as_payer(), milestone_id)
    elif sent["hand_in"]:
        await operations.hand_in(gateway, party.caller, milestone_id, sent["text"])
    elif sent["dispute"]:
        caller = party.as_payer() if party.is_employer else party.caller
        await operations.dispute(gateway, caller, party.whose, milestone_id, sent["text"])
    else:
        raise Invalid("Choose what to do with this milestone")
    return pages.go(f"/contracts/{party.contract.id}")


@router.post("/{contract_id}/end")
async def end(pages: ThePages, _: Sent, party: TheParty) -> Response:
    if party.is_employer:
        await operations.end(pages.gateway, party.as_payer(), party.contract.id)
    else:
        await operations.leave(pages.gateway, party.caller, party.contract.id)
    return pages.go(f"/contracts/{party.contract.id}", "The contract has ended.")


@router.post("/{contract_id}/review")
async def review(pages: ThePages, sent: Sent, party: TheParty) -> Response:
    if not party.is_employer:
        raise NotFound("Only the employer can do that")
    comment = sent.at_most("comment", MAX_TEXT_CHARACTERS)
    async with pages.gateway.db.connection() as conn:
        await contracts.review(conn, party.contract, sent.stars, comment, pages.gateway.now())
    return pages.go(f"/contracts/{party.contract.id}", "Your review is on their profile.")


@router.get("/{contract_id}/invoices/{invoice_id}")
async def download_invoice(pages: ThePages, party: TheParty, invoice_id: UUID) -> Response:
    return await operations.invoice_pdf(pages.gateway, party.caller, party.invoice_kind, invoice_id)
