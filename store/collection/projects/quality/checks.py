"""Opening a check for each answer, and closing it. A project is locked before its checks are."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import datetime
from uuid import UUID

from sqlalchemy import select, update

from domain.collection.lifecycles import SUBMISSION
from domain.collection.projects.hand_ins import NewAnswer
from domain.collection.projects.items import Role
from domain.collection.projects.pages import Participant, WorkPage
from domain.collection.projects.projects import Project
from domain.collection.projects.quality import checks as rules
from domain.collection.projects.quality.checks import QUESTION
from domain.collection.projects.tally import Tally
from domain.collection.submissions import Status
from store.collection import jobs
from store.collection.contributors.tables import contributions
from store.collection.projects import answers, pages, projects, tallies
from store.collection.projects.counted import OF_THE_ITEM, WITH_PEOPLE, counted_by
from store.collection.projects.quality import gold, grades
from store.collection.projects.tables import answers as answer_rows
from store.collection.projects.tables import items
from store.collection.tables import submissions
from store.commands import wakeups
from store.database import Connection, is_among
from store.writes import inserting

_OPEN_FOR_PAGES = (
    select(items.c.number, items.c.answer_id)
    .join_from(items, answer_rows, answer_rows.c.id == items.c.answer_id)
    .where(is_among(answer_rows.c.submission_id), items.c.role == Role.WORK.value)
)


async def start(tx: Connection, project: Project, now: datetime) -> Project:
    """Checks are not stopped with their project, but a suspension or a lockdown stops both."""
    if project.terms.check is None:
        return project
    if project.checks_id is None:
        checks = rules.open_checks(project, now)
        await projects.add(tx, checks)
        return project.but(checks_id=checks.id)
    job = await jobs.get(tx, project.checks_id, lock=True)
    await jobs.save(tx, job.but(is_paused=job.is_blocked, is_paused_by_owner=False))
    return project


async def take_down(tx: Connection, project_id: UUID) -> None:
    """They show its items."""
    if (checks_id := (await projects.get_all(tx, [project_id]))[project_id].checks_id) is not None:
        job = await jobs.get(tx, checks_id, lock=True)
        await jobs.save(tx, job.but(is_paused=True, is_blocked=True))


async def check_may_go_on(conn: Connection, project: Project, person: Participant) -> None:
    if project.terms.check and project.terms.is_auto:
        query = select(*contributions.c["answers_paid", "answers_rejected"]).filter_by(
            project_id=project.id
        )
        rows = (
            await conn.execute(query.where(contributions.c.account_id.in_(person.account_ids)))
        ).all()
        paid, rejected = (
            sum(row.answers_paid for row in rows),
            sum(row.answers_rejected for row in rows),
        )
        waiting = person.taken + person.taken_by_aliases - paid - rejected
        rules.check_may_go_on(paid=paid, waiting=waiting, rejected=rejected)


async def open_for(
    tx: Connection, project: Project, page: WorkPage, new: Sequence[NewAnswer], now: datetime
) -> None:
    """As many as were committed for. To its author, each is an item that they have skipped."""
    if project.checks_id is None:
        return
    checks = await projects.get(tx, project.checks_id, lock=True)
    votes, first = checks.terms.least_overlap, checks.items_total + 1
    affordable = max(0, project.but(votes_wanted=0).most_votes - checks.answers_wanted) // votes
    to_check = [one for one in new if rules.needs_check(project.terms, one.item, one.values)]
    rows = [
        {
            "project_id": checks.id,
            "number": n,
            "turn": n,
            "key": str(n),
            "data": {},
            "overlap": votes,
            "answer_id": answer.id,
        }
        for n, answer in enumerate(to_check[:affordable], first)
    ]
    skipped = page.but(project_id=checks.id, item_numbers=range(first, first + len(rows)))
    await tallies.save(
        tx,
        Tally(rules.with_checks(checks, len(rows)), ()),
        now,
        inserting(items, rows),
        answers.adding(skipped, {}),
        pages.saving_participant(await pages.participant(tx, checks, page.contributor_id)),
    )


async def close_full(
    tx: Connection, checks: Project, numbers: Collection[int], now: datetime
) -> None:
    """Those that have all their votes. Each voter is graded by the others."""
    if checks.checked_id is None:
        return
    tally = await tallies.of(tx, checks, numbers)
    full = [one.number for one in tally.counts.values() if one.is_done and one.role is Role.WORK]
    checks = await _close(tx, tally, full, now)
    query = WITH_PEOPLE.add_columns(
        *answer_rows.c["item_number", "contributor_id", "content"], items.c.guess
    )
    query = query.join(items, OF_THE_ITEM).where(
        items.c.project_id == checks.id, items.c.number.in_(full)
    )
    cast = defaultdict(list)
    for vote in await tx.execute(query.where(counted_by(None))):
        cast[vote.item_number].append(vote)
    graded = []
    for votes in cast.values():
        said = [*(vote.content[QUESTION] for vote in votes), *(votes[0].guess or {}).values()]
        pairs = zip(votes, rules.grades_of(said), strict=False)
        graded += [(vote, is_right) for vote, is_right in pairs if is_right is not None]
    await grades.add(tx, {vote.id: is_right for vote, is_right in graded})
    await grades.count(
        tx, checks.id, [(vote.contributor_id, is_right) for vote, is_right in graded]
    )
    for voter_id in sorted({vote.contributor_id for vote, _ in graded}):
        checks = await gold.judge(tx, checks, await pages.participant(tx, checks, voter_id), now)


async def withdraw(
    tx: Connection, project: Project, page_ids: Collection[UUID], now: datetime
) -> None:
    """These pages have been decided, so nobody more is asked about them."""
    if project.checks_id is not None and page_ids:
        checks = await projects.get(tx, project.checks_id, lock=True)
        numbers = list(await tx.scalars(_OPEN_FOR_PAGES, {"ids": list(page_ids)}))
        await _close(tx, await tallies.of(tx, checks, numbers), numbers, now)


async def list_for_model(conn: Connection, page_id: UUID) -> list[int]:
    """The numbers of a page's checks that have a place free, and no vote of the model's."""
    query = _OPEN_FOR_PAGES.where(items.c.guess.is_(None), items.c.taken < items.c.overlap)
    return sorted(await conn.scalars(query, {"ids": [page_id]}))


async def add_models_vote(
    tx: Connection, checks_id: UUID, page_id: UUID, number: int, vote: str, now: datetime
) -> None:
    """It takes a person's place, unless people have taken them all meanwhile."""
    checks = await projects.get(tx, checks_id, lock=True)
    if number in await list_for_model(tx, page_id):
        voting = update(items).filter_by(project_id=checks_id, number=number)
        await tx.execute(voting.values(guess={QUESTION: vote}))
        tally = await tallies.of(tx, checks, [number])
        tally.excuse([number])
        await close_full(tx, await tallies.save(tx, tally, now), [number], now)


async def _close(tx: Connection, tally: Tally, numbers: list[int], now: datetime) -> Project:
    """The pages that were checked, and those that have the votes, may now be decided."""
    if not numbers:
        return tally.project
    tally.close(numbers)
    these = (items.c.project_id == tally.project.id) & items.c.number.in_(numbers)
    pending = select(submissions.c.id).join_from(
        answer_rows, submissions, submissions.c.id == answer_rows.c.submission_id
    )
    pending = pending.where(submissions.c.status == Status.PENDING.value, these)
    checked = pending.join(items, answer_rows.c.id == items.c.answer_id)
    page_ids = await tx.scalars(checked.union(pending.join(items, OF_THE_ITEM)))
    return await tallies.save(tx, tally, now, wakeups.adding(SUBMISSION, list(page_ids)))
