"""Adaptive overlap: an item is given one more place at a time, while its result is unsure."""

import asyncio
from collections.abc import Collection
from datetime import datetime

from domain.collection.projects.projects import Project
from domain.collection.projects.quality.terms import Adaptive
from domain.collection.projects.results import is_unsure
from store.collection.projects import results, tallies
from store.collection.projects.quality import records
from store.database import Connection


async def ask_again_if_unsure(
    tx: Connection, project: Project, numbers: Collection[int], now: datetime
) -> Project:
    """It goes by what has been learnt so far, and waits for no lesson."""
    form, overlap = project.terms, project.terms.overlap
    if not isinstance(overlap, Adaptive):
        return project
    tally = await tallies.of(tx, project, numbers)
    full = [one.number for one in tally.counts.values() if one.is_done and one.room]
    if not (found := await results.numbered(tx, project.id, full)):
        return project
    crowds = await records.crowds_for(tx, project, found)
    unsure = await asyncio.to_thread(
        lambda: [one.item.number for one in found if is_unsure(form, overlap, one, crowds)]
    )
    tally.ask_again(unsure)
    return await tallies.save(tx, tally, now)
