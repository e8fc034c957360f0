"""Reported work. Each install has its own total for a day, and a contract's usage is their sum."""

from collections.abc import Sequence
from datetime import datetime
from uuid import UUID

from sqlalchemy import false, func, select
from sqlalchemy.dialects.postgresql import insert

from domain.hiring import reported_work
from domain.hiring.budgets import Budget
from domain.hiring.contracts import Contract
from domain.hiring.fields import PaymentType
from domain.hiring.notices import of_budget
from domain.hiring.partners.installs import Install
from domain.hiring.partners.usage import DayTotal, check_report
from domain.hiring.usage import Usage, Work
from store.database import Connection
from store.hiring import contracts
from store.hiring.partners import links
from store.hiring.partners.tables import budget_notices, usage_days
from store.notices import notices

_FIGURES = ("seconds", "tasks", "labels")
_LATEST = {name: func.coalesce(usage_days.c[name], 0) for name in _FIGURES}
_PEAKS = {name: func.greatest(_LATEST[name], usage_days.c[f"peak_{name}"]) for name in _FIGURES}
_HAS_PRICE = {
    PaymentType.PAY_PER_HOUR: _PEAKS["seconds"] > 0,
    PaymentType.PAY_PER_LABEL: _PEAKS["labels"] > 0,
    PaymentType.FIXED_PRICE: false(),
}


async def report(
    tx: Connection,
    install: Install,
    contract_id: UUID,
    days: Sequence[DayTotal],
    now: datetime,
) -> Contract:
    # Without the lock, two reports could each see the budget cross a threshold, or neither.
    locked = await contracts.get(tx, contract_id, links.reached_by(install), lock=True)
    check_report(days, locked, now)
    await _replace(tx, install, locked, days, now)
    usage = reported_work.noted(locked, await _add_up(tx, locked, now))
    contract = await contracts.save_usage(tx, locked, usage, now)
    budget = Budget.of(contract)
    if contract.ended_at is None and budget.crossed_since(Budget.of(locked)):
        await _warn(tx, contract, budget)
    return contract


async def _replace(
    tx: Connection, install: Install, locked: Contract, days: Sequence[DayTotal], now: datetime
) -> None:
    shared = {"contract_id": locked.id, "install_id": install.id, "reported_at": now}
    new = insert(usage_days).values(
        [day.model_dump(exclude={"worker_id"}) | shared for day in days]
    )
    latest = {
        name: func.coalesce(new.excluded[name], usage_days.c[name])
        for name in (*_FIGURES, "external_report_id", "reported_at")
    }
    peaks = {f"peak_{name}": peak for name, peak in _PEAKS.items()}
    key = ["contract_id", "install_id", "work_date"]
    await tx.execute(new.on_conflict_do_update(index_elements=key, set_=latest | peaks))


async def _add_up(tx: Connection, locked: Contract, now: datetime) -> Usage:
    is_unpriced = (func.greatest(*_PEAKS.values()) > 0) & ~_HAS_PRICE[locked.payment_type]
    query = select(
        *(func.sum(_LATEST[name]).label(name) for name in _FIGURES),
        *(func.sum(_PEAKS[name] - _LATEST[name]).label(f"retracted_{name}") for name in _FIGURES),
        func.bool_or(is_unpriced).label("has_unpriced_work"),
    )
    sums = (await tx.execute(query.where(usage_days.c.contract_id == locked.id))).one()._asdict()
    retracted = Work(**{name: sums.pop(f"retracted_{name}") for name in _FIGURES})
    return Usage(**sums, retracted=retracted, reported_at=now)


async def _warn(tx: Connection, contract: Contract, budget: Budget) -> None:
    """Once for each level of funding, so that figures which go up and down cannot flood anyone."""
    noting = insert(budget_notices).values(
        contract_id=contract.id, state=budget.state.value, funded_micros=budget.funded_micros
    )
    if await tx.scalar(noting.on_conflict_do_nothing().returning(budget_notices.c.state)):
        await notices.add(tx, *of_budget(contract, budget.state))
