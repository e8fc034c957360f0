"""Paying for a page, or rejecting it, by what gold and checks have found."""

from datetime import datetime
from uuid import UUID

from domain.collection import reviews
from domain.collection.changes import CollectionChanges
from domain.collection.lifecycles import SUBMISSION
from domain.collection.projects.quality.gold import Record, standard_of
from domain.collection.projects.quality.verdicts import verdict_on
from domain.collection.submissions import Status
from domain.errors import InsufficientBalance
from domain.ids import new_id
from domain.settings import Settings
from store.accounts import accounts
from store.collection import changes, submissions
from store.collection.projects import answers, decisions, pages, projects, results
from store.collection.projects.quality import gold, grades
from store.commands import wakeups
from store.database import Connection


async def decide(
    tx: Connection,
    project_id: UUID,
    page_id: UUID,
    settings: Settings,
    now: datetime,
    *,
    is_final: bool,
) -> bool:
    """False if it is left as it was. It is final when the timer is about to pay."""
    project = await projects.get(tx, project_id, lock=True)
    page = (await submissions.find_all(tx, [page_id]))[page_id]
    if not project.terms.is_auto or page.status not in (Status.PENDING, Status.REJECTED):
        return False
    if await accounts.stall(tx, page.buyer_id, page.contributor_id):
        return False

    person = await pages.participant(tx, project, page.contributor_id)
    standard, is_barred = standard_of(project), person.barred_at is not None
    record = await grades.record_of(tx, person, standard) if standard else Record(0, 0)
    # Or someone could guess, stop just short of a verdict, and be paid by the timer.
    if is_final and standard and standard.is_out_of_reach(record) and not is_barred:
        project, is_barred = await gold.bar(tx, project, person, now), True
    answered = (await results.of_submissions(tx, [page_id]))[page_id]
    review = verdict_on(
        project, page, answered, record, now, is_barred=is_barred, is_final=is_final
    )
    if review is None:
        return False

    part = await answers.set_apart(tx, page, review.item_ids, new_id()) if review.item_ids else None
    decision = CollectionChanges([project.job], settings, now)
    reviews.decide(review, page.buyer_id, {page_id: page}, (), decision, part)
    if page.status is Status.REJECTED and (await decisions.count(tx, project, decision.decided))[1]:
        return False  # nobody has agreed to spend that much, so it is left for an appeal
    try:
        async with tx.begin_nested():
            await wakeups.add(tx, SUBMISSION, [part.id] if part else [])
            await changes.save(tx, decision)
    except InsufficientBalance:  # only what was rejected has no earmark
        return False
    return True
