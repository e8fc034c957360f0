"""Reading the counts of some items, and writing what has become of them."""

from collections.abc import Collection
from datetime import datetime

from domain.collection.lifecycles import LEARNING, PROJECT
from domain.collection.notices import finished
from domain.collection.projects.projects import Project
from domain.collection.projects.quality import lessons
from domain.collection.projects.tally import Tally
from store.collection.projects import items, projects
from store.commands import wakeups
from store.database import Connection
from store.events import events
from store.notices import notices
from store.writes import Write, write


async def of(conn: Connection, project: Project, numbers: Collection[int]) -> Tally:
    return Tally(project, await items.counts_of(conn, project.id, numbers))


async def save(tx: Connection, tally: Tally, now: datetime, *writes: Write | None) -> Project:
    """Returns the project as it then is."""
    project, own = saving(tally)
    await write(tx, *own, events.appending(tally.events, now), *writes)
    return project


def saving(tally: Tally) -> tuple[Project, list[Write | None]]:
    """All but its events."""
    project = tally.project
    if is_due := lessons.is_due(project):
        project = project.but(learnt_from=project.answers_total, needs_learning=True)
    return project, [
        projects.saving(project),
        items.saving_counts(project.id, tally.counts.values()),
        wakeups.adding(PROJECT, [project.id] * bool(tally.events)),
        wakeups.adding(LEARNING, [project.id] * is_due),
        *notices.adding([finished(project.job)] if tally.events else []),
    ]
