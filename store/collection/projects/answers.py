"""Answers. Each has the status of the submission that it is in."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from uuid import UUID

from sqlalchemy import null, select, update

from domain.collection.projects.hand_ins import NewAnswer, item_among
from domain.collection.projects.items import Values
from domain.collection.projects.pages import PageStatus, WorkPage
from domain.collection.projects.tally import Place
from domain.collection.reviews import Part
from domain.collection.submissions import Submission
from domain.errors import Invalid
from domain.ids import new_id
from store.accounts import consents
from store.collection.projects import items
from store.collection.projects.tables import answers, project_people
from store.database import Connection, is_among
from store.writes import Write, inserting

_ARE_IN = is_among(answers.c.submission_id)
BY_THEIR_PERSON = (project_people.c.project_id == answers.c.project_id) & (
    project_people.c.account_id == answers.c.contributor_id
)
_PLACES = (
    select(
        *answers.c["submission_id", "item_number", "is_replaced"],
        project_people.c.barred_at.is_not(None),
    )
    .join_from(answers, project_people, BY_THEIR_PERSON)
    .where(_ARE_IN)
)


def adding(page: WorkPage, given: Mapping[int, NewAnswer]) -> Write | None:
    """With a row for each skipped item too, so that it is not offered to this person again."""
    rows = []
    for number in page.item_numbers:
        answer = given.get(number)
        rows.append(
            {
                "id": answer.id if answer else new_id(),
                "project_id": page.project_id,
                "item_number": number,
                "contributor_id": page.contributor_id,
                "submission_id": answer and page.id,
                "content": answer and answer.values,
                "is_right": answer and answer.is_right,
                "is_too_fast": bool(answer and answer.is_too_fast),
            }
        )
    return inserting(answers, rows)


async def agree(conn: Connection, page: WorkPage, answered: dict[int, Values]) -> bool:
    """Whether these are what the page was handed in with. Some may have been rejected since."""
    if page.status is PageStatus.SKIPPED:
        return not answered
    theirs = select(answers).filter_by(
        project_id=page.project_id, contributor_id=page.contributor_id
    )
    rows = await conn.execute(theirs.where(answers.c.item_number.in_(page.item_numbers)))
    own = (row for row in rows if row.submission_id in (page.id, None))
    return all(answered.get(row.item_number) == row.content for row in own)


async def places_of(conn: Connection, ids: Collection[UUID]) -> dict[UUID, list[Place]]:
    """By the ids of their submissions."""
    places: dict[UUID, list[Place]] = defaultdict(list)
    for submission_id, *place in await conn.execute(_PLACES, {"ids": list(ids)}) if ids else ():
        places[submission_id].append(Place(*place))
    return {one: sorted(places[one]) for one in ids}


async def set_apart(
    tx: Connection, page: Submission, item_ids: Collection[UUID], part_id: UUID
) -> Part | None:
    """Move the answers that a rejection names to a submission of their own, unless they are all."""
    if page.answer_count is None:
        raise Invalid("item_ids is only for a project's page")
    numbers = [place.number for place in (await places_of(tx, [page.id]))[page.id]]
    on_page = await items.numbered(tx, page.job_id, numbers)
    named = sorted({item_among(on_page, item_id).number for item_id in item_ids})
    if named == numbers:
        return None
    theirs = update(answers).where(answers.c.submission_id == page.id)
    await tx.execute(theirs.where(answers.c.item_number.in_(named)).values(submission_id=part_id))
    await consents.copy(tx, page.id, part_id)
    return Part(id=part_id, item_numbers=tuple(named))


async def erase(tx: Connection, submission_ids: Collection[UUID]) -> list[Values]:
    """Returns the values that they had."""
    ids = {"ids": list(submission_ids)}
    had = await tx.scalars(select(answers.c.content).where(_ARE_IN), ids)
    await tx.execute(update(answers).where(_ARE_IN).values(content=null()), ids)
    return [values for values in had if values]
