"""Adaptive overlap: an item is given one more place at a time, while its result is unsure.

Weighing a few choices takes no time, so their hand-in does it. Texts and marks can take seconds to
merge, so their items are marked, and the project's `learning` workflow weighs them under no lock.
"""

import asyncio
from collections.abc import Collection, Sequence
from datetime import datetime
from uuid import UUID

from sqlalchemy import select, update

from domain.collection.lifecycles import LEARNING
from domain.collection.projects.answers import Answered
from domain.collection.projects.projects import Project
from domain.collection.projects.quality.terms import Adaptive
from domain.collection.projects.results import is_slow_to_add_up, is_unsure
from store.accounts import withdrawn_work
from store.collection.projects import projects, results, tallies
from store.collection.projects.quality import records
from store.collection.projects.tables import answers, items
from store.commands import wakeups
from store.database import Connection, Database

_AT_ONCE = 50


async def follow(
    tx: Connection, project: Project, numbers: Collection[int], now: datetime
) -> Project:
    """These items have just been answered. It goes by what is known, and waits for no lesson."""
    if not isinstance(project.terms.overlap, Adaptive):
        return project
    if is_slow_to_add_up(project.terms):
        await weigh_later(tx, project, numbers)
        return project
    tally = await tallies.of(tx, project, numbers)
    full = [one.number for one in tally.counts.values() if one.may_be_asked_again]
    tally.ask_again(await _unsure(tx, project, await results.numbered(tx, project.id, full)))
    return await tallies.save(tx, tally, now)


async def weigh_later(tx: Connection, project: Project, numbers: Collection[int]) -> None:
    counts = (await tallies.of(tx, project, numbers)).counts.values()
    if full := [one.number for one in counts if one.may_be_asked_again]:
        await _mark(tx, project.id, full, is_unweighed=True)
        await wakeups.add(tx, LEARNING, [project.id])


async def weigh_marked(db: Database, project_id: UUID, now: datetime) -> None:
    marked = select(items.c.number).filter_by(project_id=project_id).where(items.c.is_unweighed)
    while True:
        async with db.snapshot() as tx:
            project = await projects.get(tx, project_id)
            if not (numbers := list(await tx.scalars(marked.limit(_AT_ONCE)))):
                return
            seen = (await tallies.of(tx, project, numbers)).counts
            unsure = await _unsure(tx, project, await results.numbered(tx, project_id, numbers))
        async with db.transaction() as tx:
            tally = await tallies.of(tx, await projects.get(tx, project_id, lock=True), numbers)
            same = [number for number in numbers if tally.counts[number] == seen[number]]
            tally.ask_again(n for n in same if n in unsure and seen[n].may_be_asked_again)
            await tallies.save(tx, tally, now)
            await _mark(tx, project_id, same, is_unweighed=False)


async def _unsure(conn: Connection, project: Project, found: Sequence[Answered]) -> list[int]:
    form, overlap = project.terms, project.terms.overlap
    assert isinstance(overlap, Adaptive)
    found = await _without_withdrawn(conn, project.id, found)
    crowds = await records.crowds_for(conn, project, found)
    return await asyncio.to_thread(
        lambda: [one.item.number for one in found if is_unsure(form, overlap, one, crowds)]
    )


async def _without_withdrawn(
    conn: Connection, project_id: UUID, found: Sequence[Answered]
) -> list[Answered]:
    """An item that has lost an answer looks less sure, and its buyer must not pay for that."""
    query = select(answers.c.item_number).where(
        answers.c.project_id == project_id,
        answers.c.item_number.in_([one.item.number for one in found]),
        withdrawn_work.column(answers.c.submission_id).is_not(None),
    )
    lessened = set(await conn.scalars(query)) if found else set()
    return [one for one in found if one.item.number not in lessened]


async def _mark(
    tx: Connection, project_id: UUID, numbers: list[int], *, is_unweighed: bool
) -> None:
    these = update(items).filter_by(project_id=project_id).where(items.c.number.in_(numbers))
    await tx.execute(these.values(is_unweighed=is_unweighed))
