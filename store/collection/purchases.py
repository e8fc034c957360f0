"""Projects and collection jobs, as their buyer's desk lists them."""

from collections.abc import Sequence
from typing import Any
from uuid import UUID

from sqlalchemy import ColumnElement, Select, case, exists, func, literal, select, union_all

from domain.accounts.accounts import Caller
from domain.accounts.purchases import Standing, State
from store.collection import jobs as job_store
from store.collection.projects import projects as project_store
from store.collection.projects.tables import pages, projects
from store.collection.submissions import IS_PAID
from store.collection.tables import jobs, submissions
from store.database import Connection
from store.kind import Purchases, Rows

_IS_SHORT = jobs.c.pay_micros > job_store.BUYER_AVAILABLE
_IS_ITS_OWN = projects.c.checked_id.is_(None)
_JOB_STATE = case(
    (jobs.c.is_blocked, State.TAKEN_DOWN),
    (~job_store.IS_UNFILLED, State.FINISHED),
    (jobs.c.is_paused, State.PAUSED),
    (_IS_SHORT, State.NEEDS_FUNDS),
    else_=State.RUNNING,
)
_PROJECT_STATE = case(
    (jobs.c.is_blocked, State.TAKEN_DOWN),
    (projects.c.started_at.is_(None), State.DRAFT),
    (projects.c.answers_paid == projects.c.answers_wanted, State.FINISHED),
    (jobs.c.is_paused, State.PAUSED),
    ((projects.c.answers_taken < projects.c.answers_wanted) & _IS_SHORT, State.NEEDS_FUNDS),
    else_=State.RUNNING,
)


def _owned(caller: Caller, state: ColumnElement[Any]) -> Rows:
    return select(
        jobs.c.id,
        jobs.c.created_at,
        state.label("state"),
        jobs.c.pending_count.label("waiting_count"),
    ).where(jobs.c.buyer_id == caller.account.id, job_store.EXISTS)


async def _read_jobs(conn: Connection, ids: Sequence[UUID]) -> dict[UUID, Standing]:
    return {
        job.id: Standing(
            title=job.title,
            done=job.approved_count,
            wanted=job.target,
            spent_micros=job.spent_micros,
            budget_micros=job.budget_micros,
        )
        for job in await job_store.get_all(conn, ids)
    }


async def _read_projects(conn: Connection, ids: Sequence[UUID]) -> dict[UUID, Standing]:
    return {
        project.id: Standing(
            title=project.terms.title,
            done=project.answers_paid,
            wanted=project.answers_wanted or None,
            spent_micros=project.spent_micros,
            budget_micros=project.max_cost_micros or None,
        )
        for project in (await project_store.get_all(conn, ids)).values()
    }


def _pair(subject_id: ColumnElement[Any], purchase_id: ColumnElement[Any]) -> Select[Any, Any]:
    return select(subject_id.label("subject_id"), purchase_id.label("purchase_id"))


def _paid(purchase_id: ColumnElement[Any], pieces: ColumnElement[Any]) -> Rows:
    return (
        _pair(submissions.c.id, purchase_id)
        .add_columns(submissions.c.reviewed_at.label("paid_at"), pieces.label("pieces"))
        .where(IS_PAID, submissions.c.reviewed_at.is_not(None))  # as in the index
    )


_WHOLE_ID = func.coalesce(projects.c.checked_id, projects.c.id)  # checks belong to their project

PROJECTS = Purchases(
    name="projects",
    noun="Project",
    pieces="answers",
    reached_by=lambda caller: _owned(caller, _PROJECT_STATE).where(
        projects.c.id == jobs.c.id, _IS_ITS_OWN
    ),
    read=_read_projects,
    subjects=union_all(
        _pair(submissions.c.id, _WHOLE_ID).where(projects.c.id == submissions.c.job_id),
        _pair(pages.c.id, _WHOLE_ID).where(
            projects.c.id == pages.c.project_id, ~exists().where(submissions.c.id == pages.c.id)
        ),
    ).subquery(),
    paid_work=union_all(
        _paid(submissions.c.job_id, submissions.c.answer_count),
        _paid(projects.c.id, literal(0)).where(projects.c.checks_id == submissions.c.job_id),
    ).subquery(),
)
JOBS = Purchases(
    name="jobs",
    noun="Collection job",
    pieces="submissions",
    reached_by=lambda caller: _owned(caller, _JOB_STATE).where(job_store.IS_PLAIN),
    read=_read_jobs,
    subjects=_pair(submissions.c.id, submissions.c.job_id).subquery(),
    paid_work=_paid(submissions.c.job_id, literal(1)).subquery(),
)
