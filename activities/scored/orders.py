"""The orders of a scored job's buyer and contributors. Each is one transaction."""

import hashlib
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any
from uuid import UUID

from activities.accounts.doubts import queue_if_doubtful
from activities.commands.plans import OrderContext, Plan
from domain.commands.commands import Done, Made
from domain.scored import orders
from domain.scored.changes import ScoredChanges
from domain.scored.jobs import ScoredJob, quote_for
from domain.scored.lifecycles import SCORED_JOB
from store.commands import wakeups
from store.money import ledger
from store.scored import files, jobs, slots


async def plan_posting(context: OrderContext, order: orders.PostScoredJob) -> Plan:
    tx, buyer_id = context.tx, context.account_id
    terms = order.terms.as_posted(await jobs.default_min_stars(tx, buyer_id))
    quote = quote_for(terms, context.settings)

    async def post() -> dict[str, Any]:
        quote.check_payable((await ledger.balances_of(tx, buyer_id)).available_micros)
        job = ScoredJob(id=context.id, account_id=buyer_id, terms=terms, created_at=context.now)
        changes = ScoredChanges(job, context.settings, context.now)
        changes.post()
        await queue_if_doubtful(context, job.id, terms.wording)
        await wakeups.add(tx, SCORED_JOB, [job.id])
        await jobs.save(tx, changes)
        return {"job_id": job.id}

    brief = hashlib.sha256(f"{terms.description.casefold()}:{terms.location}".encode()).hexdigest()
    return Plan(
        order=order.but(terms=terms),
        subject=f"scored:{order.asker.person_id}:{brief}",
        quote=quote,
        carry_out=post,
    )


async def cancel(context: OrderContext, order: orders.CancelScoredJob) -> Done:
    tx, job_id = context.tx, order.job_id
    async with changing(context, job_id, by=job_id) as changes:
        changes.cancel(await slots.list_live(tx, job_id), await files.list_undecided(tx, job_id))
    return Done()


async def rate(context: OrderContext, order: orders.RateScoredJob) -> Done:
    async with changing(context, order.job_id) as changes:
        changes.rate(order.rating, order.feedback)
    return Done()


async def accept(context: OrderContext, order: orders.AcceptSlot) -> Made:
    """Someone who holds a slot in this job is given that one."""
    tx, person_id = context.tx, context.account_id
    async with changing(context, order.job_id, by=context.id) as changes:
        if (held := await slots.find_live(tx, order.job_id, person_id)) is None:
            (await slots.applicant(tx, changes.job, person_id)).check_may_accept(changes.job)
            changes.accept(context.id, person_id)
    return Made(id=held.id if held else context.id)


async def release(context: OrderContext, order: orders.ReleaseSlot) -> Done:
    job_id = (await slots.get(context.tx, order.slot_id)).job_id
    async with changing(context, job_id, by=order.slot_id) as changes:
        changes.release(await slots.get(context.tx, order.slot_id))
    return Done()


async def review(context: OrderContext, order: orders.ReviewFile) -> Done:
    job_id = (await files.get(context.tx, order.file_id)).job_id
    async with changing(context, job_id, by=order.file_id) as changes:
        file = await files.get(context.tx, order.file_id)
        changes.review(file, order.reason, is_approved=order.is_approved)
    return Done()


@asynccontextmanager
async def changing(
    context: OrderContext, job_id: UUID, by: UUID | None = None
) -> AsyncIterator[ScoredChanges]:
    changes = ScoredChanges(
        await jobs.get(context.tx, job_id, lock=True), context.settings, context.now
    )
    yield changes
    await jobs.save(context.tx, changes, by=by)
