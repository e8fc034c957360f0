"""The trainer's contracts."""

from uuid import UUID

from fastapi import APIRouter, Response
from pydantic import BaseModel

from api.gateway import TheGateway
from api.opentrain.hiring.contract_views import ContractDetail, ContractView, detail_of, views_of
from api.opentrain.hiring.payments import AS_PDF
from api.operations.hiring import contracts as operations
from api.paging import RequestedPage
from api.work.access import Browser, Contributor
from domain.hiring.invoices import InvoiceKind
from domain.text import Text
from store.hiring import contracts, listings
from store.hiring.contracts import worked_by

router = APIRouter(tags=["contracts"])


class OwnContracts(BaseModel):
    contracts: list[ContractView]
    next_cursor: str | None


class OwnContract(BaseModel):
    contract: ContractDetail
    instructions: str


class Statement(BaseModel):
    text: Text = ""


@router.get("/contracts")
async def list_own_contracts(
    gateway: TheGateway, caller: Browser, page: RequestedPage
) -> OwnContracts:
    async with gateway.db.snapshot() as tx:
        found = await contracts.list_of(tx, worked_by(caller), page)
        return OwnContracts(
            contracts=await views_of(tx, found, InvoiceKind.PAYOUT),
            next_cursor=page.next_cursor(found),
        )


@router.get("/contracts/{contract_id}")
async def get_own_contract(gateway: TheGateway, caller: Browser, contract_id: UUID) -> OwnContract:
    async with gateway.db.snapshot() as tx:
        contract = await contracts.get(tx, contract_id, worked_by(caller))
        listing = await listings.get(tx, contract.listing_id)
        return OwnContract(
            contract=await detail_of(tx, contract, InvoiceKind.PAYOUT),
            instructions="" if contract.is_finished else listing.instructions,
        )


@router.post("/contracts/{contract_id}/leave", status_code=204)
async def leave_contract(gateway: TheGateway, caller: Contributor, contract_id: UUID) -> None:
    """Once nothing is in escrow."""
    await operations.leave(gateway, caller, contract_id)


@router.post("/milestones/{milestone_id}/submission", status_code=204)
async def request_payout(
    gateway: TheGateway, caller: Contributor, milestone_id: UUID, body: Statement | None = None
) -> None:
    """Say that the work is done. From then on, ending the contract cannot take its money back."""
    await operations.hand_in(gateway, caller, milestone_id, body.text if body else "")


@router.post("/milestones/{milestone_id}/dispute", status_code=204)
async def dispute_milestone(
    gateway: TheGateway, caller: Contributor, milestone_id: UUID, body: Statement
) -> None:
    await operations.dispute(gateway, caller, worked_by(caller), milestone_id, body.text)


@router.get("/invoices/{invoice_id}", response_class=Response, responses=AS_PDF)
async def download_payout_invoice(
    gateway: TheGateway, caller: Browser, invoice_id: UUID
) -> Response:
    return await operations.invoice_pdf(gateway, caller, InvoiceKind.PAYOUT, invoice_id)
