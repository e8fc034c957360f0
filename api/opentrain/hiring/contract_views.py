"""Contracts and milestones, as both APIs show them."""

import asyncio
from collections.abc import Sequence
from typing import Self
from uuid import UUID

from pydantic import Field

from api import links
from domain.hiring.contracts import Contract
from domain.hiring.fields import PaymentType
from domain.hiring.invoices import InvoiceKind
from domain.hiring.milestones import Milestone, MilestoneStatus
from domain.hiring.profiles import Trainer
from domain.hiring.vocabulary import country_name
from domain.hiring.wire import BudgetView, MilestoneBrief, Usd, Volume
from domain.money.card_money import WaitSeconds
from domain.wire import Instant, Wire
from store.database import Connection
from store.hiring import invoices, trainers


class MilestoneView(MilestoneBrief):
    description: str
    milestone_number: int
    due_date: Instant | None
    pending_approval: bool = Field(description="The trainer has asked to be paid")
    needs_review: bool = Field(description="It is disputed")
    invoice_id: UUID | None
    created_at: Instant
    paid_usd: Usd
    earnings_wait_seconds: WaitSeconds
    trainer_note: str | None

    @classmethod
    def whole(cls, milestone: Milestone, invoice_id: UUID | None = None, note: str = "") -> Self:
        return cls(
            **dict(MilestoneBrief.of(milestone)),
            description=milestone.description,
            milestone_number=milestone.number,
            due_date=milestone.due_at,
            pending_approval=milestone.status is MilestoneStatus.SUBMITTED,
            needs_review=milestone.status is MilestoneStatus.DISPUTED,
            invoice_id=invoice_id,
            created_at=milestone.created_at,
            paid_usd=milestone.paid_micros,
            earnings_wait_seconds=milestone.funding.wait_seconds,
            trainer_note=note or None,
        )


class Hired(Wire):
    user_id: UUID
    display_name: str
    country: str | None
    profile_path: str


class ContractView(Wire):
    id: UUID
    status: str
    title: str
    job_id: UUID
    proposal_id: UUID
    payment_type: PaymentType
    rate_usd: Usd
    estimated_total_usd: Usd
    estimated_volume: Volume | None
    has_active_milestone: bool
    start_date: Instant
    end_date: Instant | None
    created_at: Instant
    updated_at: Instant
    freelancer: Hired
    milestones: list[MilestoneView]


class ContractDetail(ContractView):
    job_dm_conversation_id: UUID
    budget: BudgetView


async def views_of(
    conn: Connection, found: Sequence[Contract], kind: InvoiceKind
) -> list[ContractView]:
    """Each milestone names its invoice of this kind."""
    people = await trainers.by_id(conn, {contract.trainer_id for contract in found})
    invoice_ids = await invoices.ids_for(conn, found, kind)
    views = (_view(contract, people[contract.trainer_id], invoice_ids) for contract in found)
    return await asyncio.to_thread(list, views)


async def detail_of(conn: Connection, contract: Contract, kind: InvoiceKind) -> ContractDetail:
    (view,) = await views_of(conn, [contract], kind)
    return ContractDetail(
        **dict(view), job_dm_conversation_id=contract.id, budget=BudgetView.of(contract)
    )


def _view(contract: Contract, trainer: Trainer, invoice_ids: dict[UUID, UUID]) -> ContractView:
    return ContractView(
        **contract.model_dump(
            include={
                "id",
                "title",
                "proposal_id",
                "payment_type",
                "estimated_volume",
                "created_at",
                "updated_at",
            }
        ),
        status=contract.status,
        job_id=contract.listing_id,
        rate_usd=contract.rate_micros,
        estimated_total_usd=contract.estimated_total_micros,
        has_active_milestone=bool(contract.in_escrow),
        start_date=contract.created_at,
        end_date=contract.ended_at,
        freelancer=Hired(
            user_id=trainer.id,
            display_name=trainer.display_name,
            country=country_name(trainer.own.country),
            profile_path=links.profile_path(trainer),
        ),
        milestones=[
            MilestoneView.whole(one, invoice_ids.get(one.id), trainer.mask.text(one.note))
            for one in contract.timeline
        ],
    )
