"""Items together with their answers."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import datetime
from typing import Any
from uuid import UUID

from sqlalchemy import ColumnElement, Select, Text, cast, func, select

from domain.collection.projects.answers import Answer, Answered
from domain.media.media import MEGABYTE
from store.accounts import consents
from store.collection.projects import items, projects
from store.collection.projects.counted import WITH_PEOPLE, counted_by, votes_on
from store.collection.projects.tables import answers, project_people
from store.collection.projects.tables import items as item_rows
from store.collection.tables import submissions
from store.database import Connection
from store.media import media

# A list stops short after the item that reaches either.
MAX_ANSWERS_AT_ONCE = 10_000
MAX_BYTES_AT_ONCE = 32 * MEGABYTE

_ANSWERS = WITH_PEOPLE.with_only_columns(
    *answers.c["id", "project_id", "item_number", "submission_id", "content"],
    *answers.c["is_right", "is_too_fast"],
    *submissions.c["status", "created_at"],
    *project_people.c["pseudonym", "about_you"],
)
_ANSWERS_BYTES = select(func.coalesce(func.sum(func.pg_column_size(answers.c.content)), 0)).where(
    answers.c.project_id == item_rows.c.project_id, answers.c.item_number == item_rows.c.number
)
_BYTES = func.octet_length(cast(item_rows.c.data, Text)) + _ANSWERS_BYTES.scalar_subquery()


async def list_items(
    conn: Connection,
    project_id: UUID,
    after_number: int,
    limit: int,
    paid_by: datetime | None = None,
    *,
    only_flagged: bool = False,
) -> list[Answered]:
    """In order, with the answers that count. It is empty only at the end.

    With `paid_by`, it has only the answers that were paid for by then, and only their items.
    """
    counts = counted_by(paid_by)
    following = select(*item_rows.c["number", "answered"], _BYTES.label("size_bytes"))
    following = following.where(item_rows.c.project_id == project_id)
    if paid_by is not None:
        following = following.where(item_rows.c.answered > 0)
    if only_flagged:
        following = following.where(item_rows.c.flagged_at.is_not(None))
    while True:
        query = following.where(item_rows.c.number > after_number).order_by(item_rows.c.number)
        numbers, total, size_bytes = [], 0, 0
        for row in await conn.execute(query.limit(limit)):
            if total < MAX_ANSWERS_AT_ONCE and size_bytes < MAX_BYTES_AT_ONCE:
                numbers.append(row.number)
                total, size_bytes = total + row.answered, size_bytes + row.size_bytes
        found = await _with_answers(conn, project_id, numbers, counts)
        found = [one for one in found if one.answers or paid_by is None]
        if found or not numbers:
            return found
        after_number = numbers[-1]


async def latest(conn: Connection, project_id: UUID, count: int) -> list[Answered]:
    """The items of the latest answers."""
    newest = select(answers.c.item_number).filter_by(project_id=project_id)
    numbers = await conn.scalars(newest.order_by(answers.c.id.desc()).limit(count))
    found = await _with_answers(conn, project_id, sorted(set(numbers)), counted_by(None), 4 * count)
    return [one for one in found if one.answers]


async def numbered(conn: Connection, project_id: UUID, numbers: Sequence[int]) -> list[Answered]:
    return await _with_answers(conn, project_id, numbers, counted_by(None))


async def of_submissions(conn: Connection, ids: Collection[UUID]) -> dict[UUID, list[Answered]]:
    """Each of a page's items, with the page's one answer to it. Discarded answers are left out."""
    by_project: dict[UUID, list[Answer]] = defaultdict(list)
    query = _ANSWERS.where(answers.c.submission_id.in_(ids)).order_by(answers.c.item_number)
    for project_id, answer in await _read(conn, query) if ids else ():
        by_project[project_id].append(answer)
    found: dict[UUID, list[Answered]] = {one: [] for one in ids}
    for project_id, given in by_project.items():
        numbers = sorted({answer.item_number for answer in given})
        theirs = {item.number: item for item in await items.numbered(conn, project_id, numbers)}
        if (await projects.terms_of(conn, project_id)).gold:  # the order would show which are
            given.sort(key=lambda answer: theirs[answer.item_number].id)
        for answer in given:
            answered = Answered(item=theirs[answer.item_number], answers=(answer,))
            found[answer.submission_id].append(answered)
    return found


async def _with_answers(
    conn: Connection,
    project_id: UUID,
    numbers: Sequence[int],
    counts: ColumnElement[bool],
    most: int | None = None,
) -> list[Answered]:
    if not numbers:
        return []
    query = _ANSWERS.where(answers.c.project_id == project_id, answers.c.item_number.in_(numbers))
    query = query.where(counts).order_by(answers.c.id.desc()).limit(most)
    by_item: dict[int, list[Answer]] = defaultdict(list)
    for _, answer in reversed(await _read(conn, query)):
        by_item[answer.item_number].append(answer)
    found = await items.numbered(conn, project_id, numbers)
    return [Answered(item=item, answers=tuple(by_item[item.number])) for item in found]


async def _read(conn: Connection, query: Select[*tuple[Any, ...]]) -> list[tuple[UUID, Answer]]:
    """Each with its project's id."""
    rows = (await conn.execute(query)).all()
    theirs = await projects.get_all(conn, {row.project_id for row in rows})
    names = {one.id: set(one.terms.captures) for one in theirs.values()}
    votes = await votes_on(conn, [row.id for row in rows if theirs[row.project_id].checks_id])
    ids = [row.content[name] for row in rows for name in names[row.project_id] & row.content.keys()]
    files = await media.served_by_id(conn, ids)
    agreed = await consents.by_work_id(conn, {row.submission_id for row in rows})
    return [
        (
            row.project_id,
            Answer(
                **row._asdict() | {"about_you": row.about_you or {}},
                contributor_id=row.pseudonym,
                values=row.content,
                votes=votes.get(row.id),
                consent=agreed.get(row.submission_id),
                files={
                    name: files[row.content[name]]
                    for name in names[row.project_id]
                    if row.content.get(name) in files
                },
            ),
        )
        for row in rows
    ]
