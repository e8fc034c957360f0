"""The contracts on linked jobs: who works on them, and how much of their funding is used."""

import re
from datetime import date
from typing import Annotated, Literal
from uuid import UUID

from fastapi import APIRouter, Query
from pydantic import BeforeValidator, Field

from api.gateway import TheGateway
from api.partner.access import needs
from api.partner.fields import Verbatim, read_id
from domain import paging
from domain.errors import NotFound
from domain.hiring.partners import usage as rules
from domain.hiring.partners.installs import Install
from domain.hiring.partners.scopes import PartnerScope
from domain.hiring.partners.usage import DayTotal
from domain.hiring.partners.wire import ContractBrief, Participant
from domain.hiring.wire import BudgetView
from domain.paging import Cursor, Page
from domain.wire import Instant, Wire
from store.hiring import contracts, trainers
from store.hiring.partners import aliases, links, usage

router = APIRouter(prefix="/contracts", tags=["contracts"])

_Reader = Annotated[Install, needs(PartnerScope.CONTRACTS_READ)]
_Provisioner = Annotated[Install, needs(PartnerScope.PARTICIPANTS_READ)]
_Reporter = Annotated[Install, needs(PartnerScope.USAGE_WRITE)]
_Count = Annotated[int, Field(strict=True, ge=0, le=rules.MAX_COUNT)]


def _as_written(day: object) -> object:
    """Left to itself, pydantic would also take a timestamp."""
    if not (isinstance(day, str) and re.fullmatch(r"\d{4}-\d\d-\d\d", day)):
        raise ValueError("workDate must be YYYY-MM-DD")
    return day


class UsageEntry(Wire):
    work_date: Annotated[date, BeforeValidator(_as_written)]
    worker_opentrain_user_id: UUID | None = None
    total_seconds: int | None = Field(None, strict=True, ge=0, le=rules.MAX_SECONDS)
    tasks_completed: _Count | None = None
    labels_completed: _Count | None = None
    external_report_id: Verbatim | None = Field(None, max_length=rules.MAX_REPORT_ID_CHARACTERS)

    def day_total(self) -> DayTotal:
        return DayTotal(
            work_date=self.work_date,
            worker_id=self.worker_opentrain_user_id,
            seconds=self.total_seconds,
            tasks=self.tasks_completed,
            labels=self.labels_completed,
            external_report_id=self.external_report_id,
        )


class UsageReport(Wire):
    entries: list[UsageEntry] = Field(min_length=1, max_length=rules.MAX_ENTRIES)


class UsageReceipt(Wire):
    contract_id: UUID
    accepted: int
    budget: BudgetView


class LinkedContract(ContractBrief):
    created_at: Instant
    project_link_ids: list[UUID]


class ContractList(Wire):
    contracts: list[LinkedContract]
    next_cursor: str | None


class ParticipantList(Wire):
    contract_id: UUID
    participants: list[Participant]


@router.get("")
async def list_contracts(
    gateway: TheGateway,
    install: _Reader,
    project_link_id: Annotated[str | None, Query(alias="projectLinkId")] = None,
    status: Literal["active", "ended"] | None = None,
    limit: Annotated[int, Query(ge=1, le=paging.MAX_LIMIT)] = paging.DEFAULT_LIMIT,
    cursor: str | None = None,
) -> ContractList:
    page = Page(limit=limit, after=Cursor.decode(cursor))
    link_id = read_id(project_link_id, NotFound("There is no such project link"))
    async with gateway.db.snapshot() as tx:
        if link_id is not None:
            await links.get_for(tx, install, link_id)
        whose = links.reached_by(install, link_id)
        found, following = page.cut(await contracts.list_of(tx, whose, page.one_more, None, status))
        linked = await links.list_for(tx, install)
    views = [
        LinkedContract(
            **dict(ContractBrief.of(contract)),
            created_at=contract.created_at,
            project_link_ids=[link.id for link in linked if link.job_id == contract.listing_id],
        )
        for contract in found
    ]
    return ContractList(contracts=views, next_cursor=following)


@router.get("/{contract_id}/participants")
async def list_participants(
    gateway: TheGateway, install: _Provisioner, contract_id: UUID
) -> ParticipantList:
    """`workEmail` needs `participants:email`, the employer's consent, and an active contract."""
    async with gateway.db.connection() as conn:
        contract = await contracts.get(conn, contract_id, links.reached_by(install))
        trainer, address = await trainers.get(conn, contract.trainer_id), None
        if contract.ended_at is None:
            address = await aliases.disclose(conn, install, trainer, gateway.settings)
    hired = Participant.of(trainer, address, gateway.settings)
    return ParticipantList(contract_id=contract.id, participants=[hired])


@router.get("/{contract_id}/budget")
async def get_budget(gateway: TheGateway, install: _Reader, contract_id: UUID) -> BudgetView:
    async with gateway.db.snapshot() as tx:
        return BudgetView.of(await contracts.get(tx, contract_id, links.reached_by(install)))


@router.post("/{contract_id}/usage")
async def report_usage(
    gateway: TheGateway, install: _Reporter, contract_id: UUID, body: UsageReport
) -> UsageReceipt:
    """Send each day's total so far. It replaces what you last sent for that day."""
    days = [entry.day_total() for entry in body.entries]
    async with gateway.db.transaction() as tx:
        contract = await usage.report(tx, install, contract_id, days, gateway.now())
    return UsageReceipt(contract_id=contract.id, accepted=len(days), budget=BudgetView.of(contract))
