"""What posting a collection job would do, and editing one, and overturning a rejection."""

import hashlib
from typing import Any

from activities.accounts.doubts import queue_if_doubtful
from activities.commands.plans import OrderContext, Plan
from domain.collection import jobs as rules
from domain.collection import quotes, reviews
from domain.collection.changes import CollectionChanges
from domain.collection.events import CollectionEvent
from domain.collection.jobs import Job
from domain.collection.lifecycles import JOB, SUBMISSION
from domain.collection.orders import EditJob, Overturn, PostJob
from domain.collection.projects import quotes as project_quotes
from domain.collection.submissions import Status
from domain.commands.approvals import Links
from domain.events.types import EventType
from store import installation
from store.accounts import accounts
from store.collection import changes, examples, jobs, members, submissions
from store.collection.projects import decisions, projects
from store.commands import wakeups
from store.money import ledger


async def plan_posting(context: OrderContext, order: PostJob) -> Plan:
    tx, buyer_id, draft = context.tx, context.account_id, order.draft
    example = await examples.find_for(tx, order, buyer_id, context.id)
    available_micros = (await ledger.balances_of(tx, buyer_id)).available_micros
    fee_bps = await installation.operators_fee_bps(tx)
    job = rules.open_job(
        context.id, buyer_id, draft, example, available_micros, fee_bps, context.now
    )

    async def post() -> dict[str, Any]:
        rules.check_affordable(job, available_micros)
        await examples.retain(tx, example)
        await jobs.add(tx, job)
        await queue_if_doubtful(context, job.id, rules.wording_of(draft, job.modality))
        await members.allow(tx, job, draft.allowed_emails)
        await changes.save(tx, _announcing(context, job, CollectionEvent.JOB_POSTED))
        return {"job_id": job.id}

    # The example is kept as it was fetched, so its URL cannot later show something else.
    example_key = example.key if example else None
    brief = hashlib.sha256(f"{job.modality}:{job.instructions.casefold()}".encode()).hexdigest()
    return Plan(
        order=order.but(draft=draft.but(example_source=example_key), screening=None),
        subject=f"posting:{order.asker.person_id}:{brief}",
        quote=quotes.for_posting(job, draft.allowed_emails, context.settings),
        carry_out=post,
        home=(JOB, job.id),
        links=Links(example_key=example_key),
    )


async def plan_edit(context: OrderContext, order: EditJob) -> Plan:
    tx = context.tx
    before = await jobs.get_owned(tx, order.job_id, context.account_id, lock=True)
    job = rules.edited(before, order.edit, is_by_owner=order.asker.allowance_id is None)

    async def edit() -> dict[str, Any]:
        await jobs.save(tx, job)
        await queue_if_doubtful(context, job.id, rules.wording_of(order.edit, job.modality))
        edited = _announcing(context, job, CollectionEvent.JOB_EDITED)
        if job.target > before.target:
            edited.revive(await submissions.list_in_status(tx, job.id, Status.HELD))
        await wakeups.add(tx, SUBMISSION, edited.moved)
        await changes.save(tx, edited)
        return {"job_id": job.id}

    return Plan(
        order=order,
        subject=f"job:{job.id}",
        quote=quotes.for_edit(before, job, context.settings),
        carry_out=edit,
        home=(JOB, job.id),
        links=Links(job_id=job.id, example_key=job.example.key if job.example else None),
    )


async def plan_overturn(context: OrderContext, order: Overturn) -> Plan:
    tx, buyer_id, ids = context.tx, context.account_id, [order.submission_id]
    locked = await jobs.lock_for_submissions(tx, ids, buyer_id)
    found = await submissions.find_all(tx, ids)
    inactive = await accounts.inactive_among(tx, {one.contributor_id for one in found.values()})
    payment = CollectionChanges(locked, context.settings, context.now)
    reviews.decide(order.review, buyer_id, found, inactive, payment)
    (job,), (rejected,) = locked, found.values()
    quote = quotes.for_overturn(job, rejected)
    if job.is_project:
        project = await projects.get(tx, job.id)
        _, added_micros = await decisions.count(tx, project, payment.decided)
        quote = project_quotes.for_overturn(project, rejected, added_micros)

    async def overturn() -> dict[str, Any]:
        await wakeups.add(tx, SUBMISSION, ids)
        await wakeups.add(tx, JOB, payment.filled_job_ids)
        await changes.save(tx, payment)
        return {"job_id": job.id}

    return Plan(
        order=order,
        subject=f"overturn:{rejected.id}",
        quote=quote,
        carry_out=overturn,
        links=Links(job_id=job.id),
    )


def _announcing(context: OrderContext, job: Job, event_type: EventType) -> CollectionChanges:
    job_changes = CollectionChanges([job], context.settings, context.now)
    job_changes.announce(job, event_type, job.id)
    return job_changes
