"""Invoices."""

from typing import Any
from uuid import UUID

from fastapi import APIRouter, Response

from api.gateway import TheGateway
from api.opentrain.access import PaymentsReader
from api.operations.hiring import contracts as operations
from domain.hiring.invoices import InvoiceKind
from domain.hiring.wire import Usd
from domain.wire import Instant, Wire
from store.hiring import invoices

router = APIRouter(tags=["invoices"])

AS_PDF: dict[int | str, dict[str, Any]] = {200: {"content": {"application/pdf": {}}}}


class JobRef(Wire):
    id: UUID
    title: str


class MilestoneRef(Wire):
    id: UUID
    name: str | None


class PendingPayment(Wire):
    id: UUID
    status: str
    invoice_kind: InvoiceKind
    viewer_role: str
    amount_usd: Usd
    created_at: Instant
    invoice_number: int
    job: JobRef
    milestone: MilestoneRef


class PendingPayments(Wire):
    payments: list[PendingPayment]


@router.get("/payments/pending")
async def list_pending_payments(gateway: TheGateway, caller: PaymentsReader) -> PendingPayments:
    """Funding that waits for a co-signature, and payouts that you have asked for as a trainer."""
    async with gateway.db.snapshot() as tx:
        bills = await invoices.list_pending(tx, caller, gateway.now())
    return PendingPayments(
        payments=[
            PendingPayment(
                id=invoice.id,
                status=f"PENDING_{invoice.kind}",
                invoice_kind=invoice.kind,
                viewer_role="EMPLOYER"
                if contract.account_id == caller.account.id
                else "FREELANCER",
                amount_usd=milestone.amount_micros,
                created_at=invoice.created_at,
                invoice_number=invoice.number,
                job=JobRef(id=contract.listing_id, title=contract.title),
                milestone=MilestoneRef(id=milestone.id, name=milestone.name or None),
            )
            for invoice, contract, milestone in bills
        ]
    )


@router.get("/invoices/{invoice_id}", response_class=Response, responses=AS_PDF)
async def download_invoice(
    gateway: TheGateway, caller: PaymentsReader, invoice_id: UUID
) -> Response:
    """A funding invoice. A payout's is the trainer's alone."""
    return await operations.invoice_pdf(gateway, caller, InvoiceKind.FUNDING, invoice_id)
