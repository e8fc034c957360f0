"""Contracts. A contract's lock covers its milestones, which change only through `save`."""

from collections import defaultdict
from collections.abc import Collection
from datetime import datetime
from typing import Any
from uuid import UUID

from sqlalchemy import ColumnElement, Select, select, update

from domain.accounts.accounts import Caller
from domain.errors import Conflict, NotFound
from domain.events.events import Event
from domain.hiring.budgets import Budget
from domain.hiring.changes import ContractChanges
from domain.hiring.contracts import Contract
from domain.hiring.events import BudgetEvent
from domain.hiring.milestones import Milestone, MilestoneStatus
from domain.hiring.notices import of_changes
from domain.hiring.usage import Usage
from domain.paging import Page
from store.database import Connection
from store.events import events
from store.hiring import conversations, listings
from store.hiring.partners import links
from store.hiring.tables import contracts, milestones
from store.money import card_money, ledger
from store.notices import notices
from store.paging import paged
from store.writes import upsert, write

Whose = ColumnElement[bool]

IS_DISPUTED = contracts.c.id.in_(
    select(milestones.c.contract_id).where(milestones.c.status == MilestoneStatus.DISPUTED.value)
)
_MAX_DISPUTES_SHOWN = 200
_MILESTONES = select(milestones, card_money.funding_of(milestones.c.id).label("funding"))


def employing(caller: Caller) -> Whose:
    return listings.within_reach(caller, contracts)


def worked_by(caller: Caller) -> Whose:
    return contracts.c.trainer_id == caller.account.id


async def get(conn: Connection, contract_id: UUID, *which: Whose, lock: bool = False) -> Contract:
    query = select(contracts).where(contracts.c.id == contract_id, *which)
    if found := await _read(conn, query.with_for_update(key_share=True) if lock else query):
        return found[0]
    raise NotFound("There is no such contract")


async def get_by_milestone(conn: Connection, milestone_id: UUID, *which: Whose) -> Contract:
    its_id = select(milestones.c.contract_id).where(milestones.c.id == milestone_id)
    if found := await _read(conn, select(contracts).where(contracts.c.id.in_(its_id), *which)):
        return found[0]
    raise NotFound("There is no such milestone")


async def find_by_proposal(conn: Connection, proposal_id: UUID) -> Contract | None:
    return next(iter(await _read(conn, select(contracts).filter_by(proposal_id=proposal_id))), None)


async def list_of(
    conn: Connection,
    whose: Whose,
    page: Page,
    listing_id: UUID | None = None,
    status: str | None = None,
) -> list[Contract]:
    query = select(contracts).where(whose)
    if listing_id is not None:
        query = query.where(contracts.c.listing_id == listing_id)
    if status is not None:
        query = query.where(contracts.c.ended_at.is_(None) == (status == "active"))
    return await _read(conn, paged(query, contracts, page))


async def by_id(conn: Connection, ids: Collection[UUID]) -> dict[UUID, Contract]:
    return {
        one.id: one for one in await _read(conn, select(contracts).where(contracts.c.id.in_(ids)))
    }


async def list_disputed(conn: Connection) -> list[Contract]:
    query = select(contracts).where(IS_DISPUTED).order_by(contracts.c.updated_at)
    return await _read(conn, query.limit(_MAX_DISPUTES_SHOWN))


async def add(tx: Connection, contract: Contract) -> None:
    await tx.execute(
        contracts.insert().values(contract.model_dump(exclude={"milestones", "usage"}))
    )


async def save(tx: Connection, locked: Contract, changes: ContractChanges) -> None:
    contract, now = changes.contract, changes.now
    times = {"updated_at": now, "ended_at": contract.ended_at, "deadline": contract.deadline}
    await tx.execute(update(contracts).where(contracts.c.id == contract.id).values(times))
    await upsert(tx, milestones, changes.changed.values())
    await _announce(tx, locked, contract, changes.events, now)
    await conversations.notify(tx, contract.id, changes.notices, now)
    await notices.add(tx, *of_changes(locked, contract))
    if contract.is_finished:
        await conversations.set_read_only(tx, contract.id, True)
    if contract.ended_at is not None:
        await conversations.leave_channels(tx, contract.listing_id, contract.trainer_id)
    await ledger.post(tx, changes.postings, now)


async def save_usage(tx: Connection, locked: Contract, usage: Usage, now: datetime) -> Contract:
    """Usage moves no money and no milestone, so it needs no `ContractChanges`."""
    reporting = update(contracts).values(usage=usage.model_dump(mode="json"))
    await tx.execute(reporting.where(contracts.c.id == locked.id))
    contract = locked.but(usage=usage)
    await _announce(tx, locked, contract, [], now)
    return contract


async def review(
    conn: Connection, contract: Contract, rating: int, comment: str, now: datetime
) -> None:
    if not contract.is_finished:
        raise Conflict("A contract can be reviewed once it has ended and is settled")
    is_unreviewed = (contracts.c.id == contract.id) & contracts.c.rating.is_(None)
    reviewing = update(contracts).values(rating=rating, comment=comment, updated_at=now)
    if not (await conn.execute(reviewing.where(is_unreviewed))).rowcount:
        raise Conflict("This contract has been reviewed already")


async def _announce(
    tx: Connection, before: Contract, after: Contract, happened: list[Event], now: datetime
) -> None:
    await write(tx, events.appending([*happened, *_budget_events(before, after)], now))
    await links.pass_on(tx, before, after, now)


def _budget_events(before: Contract, after: Contract) -> list[Event]:
    previous, budget = Budget.of(before).state, Budget.of(after)
    if budget.state is previous or after.ended_at is not None:
        return []
    figures = ("funded_volume", "consumed_volume", "remaining_volume", "consumed_fraction")
    data = {"previous_state": previous, "state": budget.state, "payment_type": after.payment_type}
    return [
        Event(
            account_id=after.account_id,
            type=BudgetEvent.CONTRACT_BUDGET_STATE_CHANGED,
            subject_id=after.id,
            job_id=after.listing_id,
            data=data | {name: float(getattr(budget, name)) for name in figures},
        )
    ]


async def _read(conn: Connection, query: Select[*tuple[Any, ...]]) -> list[Contract]:
    """Two statements, so that milestones are read after any wait for their contract's lock."""
    rows, owned = (await conn.execute(query)).mappings().all(), defaultdict(list)
    theirs = _MILESTONES.where(milestones.c.contract_id.in_([row["id"] for row in rows]))
    for row in (await conn.execute(theirs.order_by(milestones.c.number))).mappings():
        owned[row["contract_id"]].append(Milestone.model_validate(row))
    return [Contract.model_validate({**row, "milestones": owned[row["id"]]}) for row in rows]
