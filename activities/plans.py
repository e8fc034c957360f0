"""The one rule for when an order is carried out, and when it waits for a co-signature."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any
from uuid import UUID

from domain import approvals as rules
from domain.approvals import Approval, Links, Quote
from domain.commands import ALWAYS_CO_SIGNED, Signable
from domain.settings import Settings
from store import allowances, approvals
from store.database import Connection


@dataclass(frozen=True)
class Occasion:
    """A transaction that holds the account's spending lock. What it makes takes its `id`."""

    tx: Connection
    id: UUID
    account_id: UUID
    now: datetime
    settings: Settings


@dataclass(frozen=True)
class Plan:
    """What an order would do, worked out under its locks, with nothing done yet."""

    order: Signable  # as it is to be kept, so that it means the same later
    subject: str
    quote: Quote
    carry_out: Callable[[], Awaitable[dict[str, Any]]]  # gives the approval's result
    links: Links = field(default_factory=Links)


async def refer(occasion: Occasion, asked: Signable, plan: Plan) -> UUID | None:
    """Returns the approval that the order must wait in, or None if it may go ahead."""
    tx, now = occasion.tx, occasion.now
    amount_micros, allowance_id = plan.quote.total_micros, asked.asker.allowance_id
    if asked.kind in ALWAYS_CO_SIGNED:
        return await ask(occasion, asked.fingerprint(), plan)
    if amount_micros == 0:
        return None
    if allowance_id and not await allowances.draw(
        tx, allowance_id, occasion.id, amount_micros, now
    ):
        return await ask(occasion, asked.fingerprint(), plan)
    # Or confirming an earlier request for the same thing would do it twice.
    await approvals.supersede(tx, occasion.account_id, plan.subject, None, now)
    return None


async def ask(occasion: Occasion, order_fingerprint: bytes, plan: Plan) -> UUID:
    order = plan.order
    approval = Approval(
        id=occasion.id,
        account_id=occasion.account_id,
        kind=order.kind,
        subject=plan.subject,
        fingerprint=rules.fingerprint_of(order_fingerprint, plan.quote, order.asker),
        payload=order.payload(),
        quote=plan.quote,
        links=plan.links,
        asker=order.asker,
        created_at=occasion.now,
        deadline=occasion.now + rules.WINDOW,
    )
    return (await approvals.ask(occasion.tx, approval)).id
