"""The answers that count towards results: paid for or in review, and not a barred person's."""

from collections.abc import Collection
from datetime import datetime
from uuid import UUID

from sqlalchemy import ColumnElement, func, or_, select, true

from domain.collection.projects.items import Role
from domain.collection.projects.quality.checks import NO, QUESTION, YES, Votes
from domain.collection.submissions import PAID, Status
from store.collection.projects.answers import BY_THEIR_PERSON
from store.collection.projects.tables import answers, items, project_people, projects
from store.collection.submissions import IS_PAID
from store.collection.tables import submissions
from store.database import Connection, is_among

WITH_PEOPLE = (
    select(answers.c.id)
    .join_from(answers, submissions, submissions.c.id == answers.c.submission_id)
    .join(project_people, BY_THEIR_PERSON)
    .where(answers.c.content.is_not(None))
)
HAS_A_PLACE = submissions.c.status.in_(sorted(status.value for status in {*PAID, Status.PENDING}))
OF_THE_ITEM = (answers.c.project_id == items.c.project_id) & (
    answers.c.item_number == items.c.number
)


def counted_by(paid_by: datetime | None) -> ColumnElement[bool]:
    """With a time, those that had been paid for and counted then."""
    barred_at = project_people.c.barred_at
    if paid_by is None:
        return HAS_A_PLACE & barred_at.is_(None)
    was_paid = IS_PAID & (submissions.c.reviewed_at <= paid_by)
    return was_paid & or_(barred_at.is_(None), barred_at > paid_by)


_CAST = (
    WITH_PEOPLE.with_only_columns(func.array_agg(answers.c.content[QUESTION].astext).label("votes"))
    .where(OF_THE_ITEM, counted_by(None))
    .lateral()
)
_VOTES = (
    select(
        *items.c["answer_id", "role", "guess"],
        _CAST.c.votes,
        projects.c.terms["overlap"].label("wanted"),
    )
    .join_from(items, projects, projects.c.id == items.c.project_id)
    .join(_CAST, true())
    .where(is_among(items.c.answer_id))
)


async def votes_on(conn: Connection, answer_ids: Collection[UUID]) -> dict[UUID, Votes]:
    """For those that are checked. A check's guess is the language model's vote."""
    found = {}
    rows = await conn.execute(_VOTES, {"ids": list(answer_ids)}) if answer_ids else ()
    for row in rows:
        votes, is_closed = (
            [*(row.votes or ()), *(row.guess or {}).values()],
            row.role == Role.CLOSED,
        )
        found[row.answer_id] = Votes(votes.count(YES), votes.count(NO), row.wanted, is_closed)
    return found
