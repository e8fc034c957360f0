"""What an operator's rulings do to drops and their entries."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from uuid import UUID

from activities.commands.plans import OrderContext
from activities.drops.orders import changing
from activities.money.remedies import record
from domain.accounts.records import Record
from domain.drops.changes import DropChanges
from domain.drops.drops import IN_ESCROW
from domain.drops.lifecycles import DROP
from domain.drops.orders import VoidDrop
from domain.errors import Forbidden
from domain.money import remedies
from domain.money.remedies import Mended
from store.commands import approvals, wakeups
from store.drops import attachments, drops
from store.money import ledger


async def void_work(context: OrderContext, person_id: UUID) -> list[UUID]:
    sender_ids = []
    for drop_id in await drops.undecided_ids(context.tx, person_id):
        async with _ruling_on(context, drop_id) as changes:
            if changes.drop.status in IN_ESCROW and (claim := changes.drop.claim_of(person_id)):
                await attachments.withdraw(context.tx, claim, context.now)
                changes.void_entry(claim)
                sender_ids.append(changes.drop.account_id)
    return sender_ids


async def void_drop(context: OrderContext, order: VoidDrop) -> Mended:
    async with _ruling_on(context, order.drop_id) as changes:
        entrants = [entry.person_id for entry in changes.drop.entries]
        out_of_reach_micros = changes.void(await ledger.available_to_each(context.tx, entrants))
    summary = remedies.voided("a drop", out_of_reach_micros)
    return await record(context, order, summary, order.drop_id, changes.drop.account_id, *entrants)


async def take_drop_down(context: OrderContext, subject: Record) -> set[UUID]:
    tx, sender_id, now = context.tx, subject.buyer_id, context.now
    await approvals.lock_spending(tx, sender_id)
    async with _ruling_on(context, subject.id) as changes:
        await attachments.withdraw(tx, changes.drop, now)
        await approvals.supersede(tx, sender_id, changes.drop.payment_subject, None, now)
        changes.take_down()
    return {entry.person_id for entry in changes.drop.entries}


async def take_entry_down(context: OrderContext, work: Record) -> None:
    async with _ruling_on(context, work.job_id) as changes:
        is_own = work.author_id == context.account_id  # then it is being withdrawn
        if changes.drop.claim_of(context.account_id) and not is_own:
            raise Forbidden("Another operator must rule on a drop that you have claimed")
        (entry,) = (claim for claim in changes.drop.claims if claim.id == work.id)
        await attachments.withdraw(context.tx, entry, context.now)
        changes.take_entry_down(entry)


@asynccontextmanager
async def _ruling_on(context: OrderContext, drop_id: UUID) -> AsyncIterator[DropChanges]:
    """A ruling does not go through the drop's workflow, which must therefore be woken."""
    async with changing(context, drop_id) as changes:
        yield changes
        await wakeups.add(context.tx, DROP, [drop_id])
