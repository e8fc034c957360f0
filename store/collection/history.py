"""A person's submissions, pages and bonuses, as their history has them."""

from collections.abc import Collection
from uuid import UUID

from sqlalchemy import case, literal, null, select, union_all

from domain.collection.projects.answers import Answered
from domain.collection.projects.projects import ProjectTerms
from domain.collection.submissions import Work
from domain.model import Model
from domain.paging import Page
from domain.work.history import Line, PaidFor
from store.collection import jobs, submissions, tables
from store.collection.contributors.tables import bonuses
from store.collection.projects import projects, results
from store.database import Connection, is_among

_JOBS, _SENT = tables.jobs, tables.submissions
_PAID_FOR = union_all(
    select(
        _SENT.c.id,
        case((_JOBS.c.is_project, "project"), else_="task").label("sort"),
        _SENT.c.job_id,
        _JOBS.c.title,
    )
    .join_from(_SENT, _JOBS, _JOBS.c.id == _SENT.c.job_id)
    .where(is_among(_SENT.c.id)),
    select(bonuses.c.id, literal("bonus"), null(), bonuses.c.reason).where(is_among(bonuses.c.id)),
)


class Sent(Model):
    submission: Work
    terms: ProjectTerms | None  # these two are for a project's page
    answers: list[Answered]


async def lines(conn: Connection, person_id: UUID, page: Page) -> list[Line]:
    found = await submissions.list_for_contributor(conn, person_id, None, page)
    found = await submissions.with_withheld_texts(conn, found)
    titles = {job.id: job.title for job in await jobs.get_all(conn, {s.job_id for s in found})}
    handed_in = [one for one in found if one.answer_count]
    answers = await results.of_submissions(conn, [one.id for one in handed_in])
    theirs = await projects.get_all(conn, {one.job_id for one in handed_in})
    return [
        Line(
            sort="project" if one.answer_count else "task",
            work=Sent(
                submission=one,
                terms=theirs[one.job_id].terms if one.answer_count else None,
                answers=answers.get(one.id, []),
            ),
            id=one.id,
            job_id=one.job_id,
            title=titles[one.job_id],
            created_at=one.created_at,
            status=one.status,
            net_micros=one.net_micros,
        )
        for one in found
    ]


async def paid_for(conn: Connection, ids: Collection[UUID]) -> dict[UUID, PaidFor]:
    rows = await conn.execute(_PAID_FOR, {"ids": list(ids)})
    return {
        row.id: PaidFor(sort=row.sort, job_id=row.job_id, title=row.title or "") for row in rows
    }
