"""People's records on gold: mixing it in, barring, and flagging gold that is wrong."""

from collections.abc import Sequence
from datetime import datetime
from uuid import UUID

from sqlalchemy import text, update

from domain.collection.events import CollectionEvent
from domain.collection.lifecycles import SUBMISSION
from domain.collection.projects.hand_ins import NewAnswer
from domain.collection.projects.items import Role
from domain.collection.projects.pages import Participant, lot_of
from domain.collection.projects.projects import Project
from domain.collection.projects.quality import gold as rules
from domain.collection.projects.quality import lessons
from domain.collection.projects.quality.gold import standard_of
from domain.collection.projects.tally import Count, Tally
from domain.collection.submissions import Status
from store import installation
from store.collection.projects import items, pages, tallies
from store.collection.projects.counted import HAS_A_PLACE, OF_THE_ITEM, WITH_PEOPLE
from store.collection.projects.quality import grades, overlap
from store.collection.projects.tables import answers, project_people
from store.collection.projects.tables import items as item_rows
from store.collection.tables import submissions
from store.commands import wakeups
from store.database import Connection, is_among
from store.events import events

_PAGES = text("""
    SELECT id FROM submissions
    WHERE job_id = :project_id AND status IN ('pending', 'rejected') AND deadline IS NOT NULL
      AND (CAST(:ids AS uuid[]) IS NULL OR contributor_id = ANY(:ids))
""")


async def to_mix_in(
    conn: Connection, project: Project, person: Participant, size: int, work: int
) -> list[Count]:
    if project.terms.gold is None:
        return []
    answered, taken = (
        person.gold_answered + person.gold_by_aliases,
        person.taken + person.taken_by_aliases,
    )
    lot = lot_of(await installation.secret(conn, installation.LINK_SECRET), person)
    start, toss = UUID(bytes=lot[:16]), int.from_bytes(lot[16:20]) / 2**32
    wanted = rules.gold_wanted(
        project, size=size, work=work, answered=answered, has_worked=taken > 0, toss=toss
    )
    # Even a page that is to have no gold must know whether there is any left.
    if not (found := await items.gold_for(conn, person, start, wanted or 1)):
        rules.check_may_go_untested(project, answered=answered, taken=taken)
    return found[:wanted]


async def follow(
    tx: Connection, project: Project, person: Participant, new: Sequence[NewAnswer], now: datetime
) -> Project:
    """Judge a person by the page that they have just handed in."""
    graded = [(person.account_id, one.is_right) for one in new if one.is_right is not None]
    if not graded:
        return project
    await grades.count(tx, project.id, graded)
    if (standard := standard_of(project)) is None:
        return project
    if standard.is_good(await grades.record_of(tx, person, standard), was_right=False):
        for number in await grades.failed_by(tx, person, standard):
            if standard.doubts(await grades.on_item(tx, project.id, number)):
                project = await _flag(tx, project, number, now)
    was_new = person.gold_answered + person.gold_by_aliases < standard.trial
    return await judge(tx, project, person, now, wakes=was_new)


async def judge(
    tx: Connection, project: Project, person: Participant, now: datetime, *, wakes: bool = False
) -> Project:
    """Bar them if they fall short. If they pass, `wakes` has their waiting pages decided."""
    standard = standard_of(project)
    assert standard is not None
    record = await grades.record_of(tx, person, standard)
    if standard.is_missed_by(record):
        return await bar(tx, project, person, now)
    if wakes and standard.is_met_by(record):
        await _wake_pages(tx, project, person.account_ids)
    return project


async def bar(tx: Connection, project: Project, person: Participant, now: datetime) -> Project:
    """Their answers leave the results. Those items are asked again, while the spare lasts."""
    await _set_barred(tx, person, now)
    await _wake_pages(tx, project, person.account_ids)
    is_pending = submissions.c.status == Status.PENDING.value
    theirs = (
        WITH_PEOPLE.add_columns(answers.c.item_number, is_pending.label("is_pending"))
        .join(item_rows, OF_THE_ITEM)
        .where(submissions.c.job_id == project.id, is_among(submissions.c.contributor_id))
        .where(HAS_A_PLACE, item_rows.c.role == Role.WORK.value, ~answers.c.is_replaced)
        .order_by(is_pending, answers.c.id.desc())  # a rejection frees a place without the spare
    )
    struck = (await tx.execute(theirs, {"ids": person.account_ids})).all()
    spare = rules.spare_to_replace(project)
    replacing = update(answers).where(is_among(answers.c.id)).values(is_replaced=True)
    await tx.execute(replacing, {"ids": [one.id for one in struck[:spare]]})
    numbers = [one.item_number for one in struck[:spare]]
    lost = [
        one.item_number for one in struck[spare:] if not (one.is_pending and project.terms.is_auto)
    ]
    await overlap.weigh_later(tx, project, lost)
    project = lessons.outdated(project.but(answers_lost=project.answers_lost + len(lost)))
    tally = await tallies.of(tx, project, set(numbers))
    tally.replace(numbers)
    return await tallies.save(tx, tally, now)


async def _flag(tx: Connection, project: Project, number: int, now: datetime) -> Project:
    """Those who failed it are judged again without it, and some are let back in."""
    flagging = update(item_rows).filter_by(project_id=project.id, number=number)
    await tx.execute(flagging.values(flagged_at=now))
    project = lessons.outdated(project.but(flagged_count=project.flagged_count + 1))
    standard = standard_of(project)
    assert standard is not None
    for account_id in await grades.forgive(tx, project.id, number):
        person = await pages.participant(tx, project, account_id)
        if not standard.is_out_of_reach(await grades.record_of(tx, person, standard)):
            await _set_barred(tx, person, None)
    await _wake_pages(tx, project, None)
    told = events.appending([project.event(CollectionEvent.JOB_GOLD_FLAGGED)], now)
    return await tallies.save(tx, Tally(project, ()), now, told)


async def _set_barred(tx: Connection, person: Participant, barred_at: datetime | None) -> None:
    theirs = update(project_people).filter_by(project_id=person.project_id)
    theirs = theirs.where(is_among(project_people.c.account_id))
    if barred_at is not None:
        theirs = theirs.where(project_people.c.barred_at.is_(None))
    await tx.execute(theirs.values(barred_at=barred_at), {"ids": person.account_ids})


async def _wake_pages(tx: Connection, project: Project, account_ids: list[UUID] | None) -> None:
    """Each page's workflow then has it decided. With no accounts, they are everyone's."""
    if project.terms.is_auto:
        ids = await tx.scalars(_PAGES, {"project_id": project.id, "ids": account_ids})
        await wakeups.add(tx, SUBMISSION, list(ids))
