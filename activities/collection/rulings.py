"""What an operator's rulings do to collection jobs and their submissions."""

from uuid import UUID

from activities.commands.plans import OrderContext
from domain.accounts.complaints import ALREADY_SETTLED, Ruling
from domain.accounts.records import Record
from domain.collection.changes import CollectionChanges
from domain.collection.lifecycles import SUBMISSION
from domain.collection.submissions import PAID
from domain.errors import Conflict
from store.accounts import complaints
from store.collection import changes, examples, jobs, submissions
from store.collection.projects import files
from store.collection.projects.quality import checks
from store.commands import wakeups


async def pay_appeal(context: OrderContext, work: Record) -> None:
    tx, job_id, submission_id = context.tx, work.job_id, work.id
    payment = CollectionChanges(
        [await jobs.get(tx, job_id, lock=True)], context.settings, context.now
    )
    await complaints.rule_on_appeal(tx, submission_id, Ruling.PAID)
    appealed = (await submissions.find_all(tx, [submission_id]))[submission_id]
    if appealed.is_discarded or appealed.status in PAID:
        raise Conflict(ALREADY_SETTLED)
    await jobs.save(tx, payment.award(appealed))
    await wakeups.add(tx, SUBMISSION, [submission_id])
    await wakeups.add(tx, payment.jobs[job_id].lifecycle, [job_id])
    await changes.save(tx, payment)


async def void_work(context: OrderContext, person_id: UUID) -> list[UUID]:
    tx = context.tx
    locked = await jobs.lock_all(
        tx, {s.job_id for s in await submissions.list_open_by(tx, person_id)}
    )
    voiding = CollectionChanges(locked, context.settings, context.now)
    for submission in await submissions.list_open_by(tx, person_id):
        if submission.job_id in voiding.jobs:
            voiding.void(submission)
    await wakeups.add(tx, SUBMISSION, voiding.moved)
    await changes.save(tx, voiding)
    return [submission.buyer_id for submission in voiding.moved.values()]


async def take_job_down(context: OrderContext, subject: Record) -> set[UUID]:
    """No money moves: its waiting work is still reviewed and paid."""
    job = await jobs.get(context.tx, subject.id, lock=True)
    await jobs.save(context.tx, job.but(is_paused=True, is_blocked=True))
    await wakeups.add(context.tx, job.lifecycle, [job.id])
    if job.is_project:
        await files.withhold_all(context.tx, job.id)
        await checks.take_down(context.tx, job.id)
    if job.example is not None:
        await examples.withdraw(context.tx, job.example.id)
    return set()


async def take_work_down(context: OrderContext, work: Record) -> None:
    tx = context.tx
    removal = CollectionChanges(
        await jobs.lock_all(tx, [work.job_id]), context.settings, context.now
    )
    removal.take_down((await submissions.find_all(tx, [work.id]))[work.id])
    await wakeups.add(tx, SUBMISSION, [work.id])
    await changes.save(tx, removal)
