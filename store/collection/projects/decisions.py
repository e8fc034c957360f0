"""What a decision on a page does to its project, whoever or whatever made it."""

from uuid import UUID

from domain.collection.changes import CollectionChanges
from domain.collection.projects.projects import Project
from domain.collection.projects.tally import Tally
from domain.collection.submissions import PAID, UNPAID, Status, Submission
from store.collection.projects import answers, projects, tallies
from store.collection.projects.quality import checks
from store.database import Connection
from store.media import media
from store.writes import write


async def follow(tx: Connection, changes: CollectionChanges) -> None:
    decided = [(was, page) for was, page in changes.decided if page.answer_count]
    gone = [
        page
        for page in changes.moved.values()
        if page.answer_count and (page.is_discarded or page.is_blocked)
    ]
    project_ids = {page.job_id for _, page in decided} | {page.job_id for page in gone}
    for project_id in sorted(project_ids):  # read in turn, since one can change its checks
        project = (await projects.get_all(tx, [project_id]))[project_id]
        its_own = [(was, page) for was, page in decided if page.job_id == project.id]
        tally, _ = await count(tx, project, its_own)
        await write(tx, *tallies.saving(tally)[1])
        changes.events += tally.events
        await checks.withdraw(tx, project, [page.id for _, page in its_own], changes.now)
        if ids := [page.id for page in gone if page.job_id == project.id]:
            await _erase(tx, project, ids)


async def count(
    conn: Connection, project: Project, decided: list[tuple[Status, Submission]]
) -> tuple[Tally, int]:
    """With nothing written. The second result is what the decisions add to the commitment."""
    moves_places = [page.id for was, page in decided if was in UNPAID or page.status not in PAID]
    places = await answers.places_of(conn, moves_places)
    touched = {place.number for some in places.values() for place in some}
    tally, added_micros = await tallies.of(conn, project, touched), 0
    for was, page in decided:
        if was in UNPAID:
            added_micros += tally.pay_late(places[page.id])
        elif page.status in PAID:
            tally.pay(page.answer_count or 0)
        else:
            tally.reject(places[page.id])
    return tally, added_micros


async def _erase(tx: Connection, project: Project, submission_ids: list[UUID]) -> None:
    names = project.terms.captures.keys()
    erased = await answers.erase(tx, submission_ids)
    await media.discard(tx, [UUID(values[name]) for values in erased for name in names & values])
