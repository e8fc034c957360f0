"""Submissions. Their states change only through `changes.save`, under their job's lock."""

from collections.abc import Collection
from typing import Any
from uuid import UUID

from sqlalchemy import ColumnElement, Result, case, func, select

from domain.accounts.complaints import Ruling
from domain.collection.submissions import (
    OPEN,
    PAID,
    WITHHELD,
    Status,
    Submission,
    TrackRecord,
    Work,
)
from domain.paging import Page
from store.accounts import consents, withdrawn_work
from store.accounts.tables import appeals
from store.collection.projects.tables import project_people
from store.collection.tables import submissions
from store.database import Connection, is_among
from store.media import media
from store.paging import paged

_STATES = select(*(submissions.c[name] for name in Submission.model_fields))
_IS_WITHHELD = submissions.c.status.in_(sorted(status.value for status in WITHHELD))
_PSEUDONYM = select(project_people.c.pseudonym).where(
    project_people.c.project_id == submissions.c.job_id,
    project_people.c.account_id == submissions.c.contributor_id,
    submissions.c.answer_count.is_not(None),
)
_WORK = _STATES.add_columns(
    case((_IS_WITHHELD, None), else_=submissions.c.text).label("text"),
    media.column(submissions.c.id).label("media"),
    _PSEUDONYM.scalar_subquery().label("pseudonym"),
    consents.column(submissions.c.id).label("consent"),
    withdrawn_work.column(submissions.c.id).label("withdrawn_at"),
)
_STATES_BY_ID = _STATES.where(is_among(submissions.c.id))
_WORK_BY_ID = _WORK.where(is_among(submissions.c.id))
_PIECES = func.coalesce(submissions.c.answer_count, 1)  # a page counts as its answers
_IS_OPEN = submissions.c.status.in_(sorted(status.value for status in OPEN))
IS_PAID = submissions.c.status.in_(sorted(status.value for status in PAID))


async def find_all(conn: Connection, ids: Collection[UUID]) -> dict[UUID, Submission]:
    found = _states(await conn.execute(_STATES_BY_ID, {"ids": list(ids)}))
    return {submission.id: submission for submission in found}


async def find(conn: Connection, submission_id: UUID) -> Submission | None:
    return (await find_all(conn, [submission_id])).get(submission_id)


async def list_in_status(conn: Connection, job_id: UUID, status: Status) -> list[Submission]:
    query = _STATES.where(submissions.c.job_id == job_id, submissions.c.status == status.value)
    return _states(await conn.execute(query))


async def get_work(conn: Connection, ids: Collection[UUID]) -> list[Work]:
    """In the order of `ids`. An id that has no row is left out."""
    found = _work(await conn.execute(_WORK_BY_ID, {"ids": list(ids)}))
    by_id = {work.id: work for work in found}
    return [by_id[submission_id] for submission_id in ids if submission_id in by_id]


async def with_withheld_texts(conn: Connection, found: list[Work]) -> list[Work]:
    """For its contributor's page, and for an operator."""
    query = select(submissions.c.id, submissions.c.text).where(is_among(submissions.c.id))
    result = await conn.execute(query, {"ids": [work.id for work in found]})
    texts = {row.id: row.text for row in result}
    return [work.but(text=texts[work.id]) for work in found]


async def list_open_by(conn: Connection, contributor_id: UUID) -> list[Submission]:
    return _states(
        await conn.execute(_STATES.filter_by(contributor_id=contributor_id).where(_IS_OPEN))
    )


async def list_for_buyer(
    conn: Connection, job_id: UUID, status: Status | None, page: Page, *which: ColumnElement[bool]
) -> list[Work]:
    query = _WORK.where(submissions.c.job_id == job_id, submissions.c.status != Status.CANCELLED)
    query = query.where(*which)
    if status is not None:
        query = query.where(submissions.c.status == status.value)
    return _work(await conn.execute(paged(query, submissions, page)))


async def list_for_contributor(
    conn: Connection, contributor_id: UUID, status: Status | None, page: Page
) -> list[Work]:
    query = _WORK.where(submissions.c.contributor_id == contributor_id)
    if status is not None:
        query = query.where(submissions.c.status == status.value)
    return _work(await conn.execute(paged(query, submissions, page)))


async def list_paid(conn: Connection, job_id: UUID, offset: int, limit: int) -> list[Work]:
    """In the order of payment, so that later approvals leave earlier pages as they were."""
    query = _WORK.where(submissions.c.job_id == job_id, IS_PAID, ~submissions.c.is_blocked)
    query = query.where(submissions.c.reviewed_at.is_not(None))  # as in the index
    query = query.order_by(submissions.c.reviewed_at, submissions.c.id)
    return _work(await conn.execute(query.offset(offset).limit(limit)))


async def count_paid_and_taken_down(conn: Connection, job_id: UUID) -> int:
    query = select(func.count()).where(submissions.c.job_id == job_id, submissions.c.is_blocked)
    return await conn.scalar(query.where(IS_PAID)) or 0


async def pending_micros(conn: Connection, contributor_id: UUID) -> int:
    net = select(func.sum(submissions.c.gross_micros - submissions.c.fee_micros))
    query = net.where(submissions.c.contributor_id == contributor_id, _IS_OPEN)
    return int(await conn.scalar(query) or 0)


async def track_record(conn: Connection, contributor_id: UUID) -> TrackRecord:
    was_upheld = (appeals.c.id == submissions.c.id) & (appeals.c.status == Ruling.UPHELD.value)
    result = await conn.execute(
        select(
            submissions.c.status,
            func.sum(_PIECES).label("total"),
            func.sum(case((appeals.c.id.is_(None), 0), else_=_PIECES)).label("upheld"),
        )
        .outerjoin(appeals, was_upheld)
        .where(submissions.c.contributor_id == contributor_id)
        .group_by(submissions.c.status)
    )
    rows = result.all()
    return TrackRecord(
        counts={row.status: row.total for row in rows},
        upheld_appeals=sum(row.upheld for row in rows if row.status == Status.REJECTED),
    )


def _states(result: Result[*tuple[Any, ...]]) -> list[Submission]:
    return [Submission.model_validate(row._asdict()) for row in result]


def _work(result: Result[*tuple[Any, ...]]) -> list[Work]:
    return [Work.model_validate(row._asdict()) for row in result]
