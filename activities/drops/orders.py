"""The orders of a drop's sender and entrants. Each is one transaction."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any
from uuid import UUID

from activities.accounts.doubts import queue_if_doubtful
from activities.commands.plans import OrderContext, Plan
from domain.commands.approvals import Links
from domain.commands.commands import Done, Made
from domain.drops import orders
from domain.drops.changes import DropChanges
from domain.drops.drops import UNPAID_KEPT_FOR, Drop
from domain.drops.lifecycles import DROP
from domain.errors import AccountSuspended
from domain.money import money
from store.accounts import accounts, blocks, consents, mailboxes, withdrawn_work
from store.commands import approvals, wakeups
from store.drops import attachments, drops
from store.money import ledger


async def create(context: OrderContext, order: orders.CreateDrop) -> Made:
    tx, sender_id, now = context.tx, context.account_id, context.now
    drop = Drop(
        **dict(order.brief),
        id=context.id,
        account_id=sender_id,
        fee_micros=money.fee_on(order.brief.price_micros, context.settings.drop_fee_bps),
        sealed_variables=order.sealed_variables,
        attachments=await attachments.use(tx, sender_id, order.attachment_ids, now),
        created_at=now,
        updated_at=now,
        deadline=now + UNPAID_KEPT_FOR,
    )
    await drops.add(tx, drop)
    return Made(id=drop.id)


async def plan_payment(context: OrderContext, order: orders.PayDrop) -> Plan:
    tx, drop = context.tx, await drops.get(context.tx, order.drop_id, lock=True)
    changes = DropChanges(drop, context.settings, context.now)
    changes.pay()
    quote = drop.quote(context.settings.drop_fee_bps)
    quote.check_payable((await ledger.balances_of(tx, drop.account_id)).available_micros)

    async def pay() -> dict[str, Any]:
        await queue_if_doubtful(context, drop.id, drop.wording)
        await wakeups.add(tx, DROP, [drop.id])
        await drops.save(tx, changes)
        return {"job_id": drop.id}

    links = Links(job_id=drop.id)
    return Plan(order=order, subject=drop.payment_subject, quote=quote, carry_out=pay, links=links)


async def enter(context: OrderContext, order: orders.EnterDrop) -> Done:
    """Someone with no claim is given one, if there is room."""
    tx, person_id = context.tx, context.account_id
    if await accounts.inactive_among(tx, [person_id]):  # since their upload began
        raise AccountSuspended
    async with changing(context, order.drop_id) as changes:
        is_own_job = await mailboxes.is_own_job(tx, changes.drop.account_id, person_id)
        account_ids = await mailboxes.account_ids(tx, person_id)
        claim = changes.claim(
            person_id,
            order.agent_id,
            is_own_job=is_own_job,
            account_ids=account_ids,
            is_blocked_by_sender=await blocks.is_blocked(tx, changes.drop.account_id, person_id),
        )
        files = await attachments.use(tx, person_id, order.attachment_ids, context.now)
        changes.enter(claim, order.text, files)
        await withdrawn_work.check_text_is_new(tx, order.text, person_id)
        await consents.record(tx, claim.id, person_id, order.drop_id, changes.drop.consent_request)
    return Done()


async def cancel(context: OrderContext, order: orders.CancelDrop) -> Done:
    tx, sender_id = context.tx, context.account_id
    await approvals.lock_spending(tx, sender_id)
    async with changing(context, order.drop_id) as changes:
        changes.cancel()
        await approvals.supersede(tx, sender_id, changes.drop.payment_subject, None, context.now)
    return Done()


async def rank(context: OrderContext, order: orders.RankDrop) -> Done:
    async with changing(context, order.drop_id) as changes:
        changes.rank(order.ranking)
    return Done()


@asynccontextmanager
async def changing(context: OrderContext, drop_id: UUID) -> AsyncIterator[DropChanges]:
    drop = await drops.get(context.tx, drop_id, lock=True)
    changes = DropChanges(drop, context.settings, context.now)
    yield changes
    await drops.save(context.tx, changes)
