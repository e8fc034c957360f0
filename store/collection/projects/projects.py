"""Projects' own rows."""

from collections.abc import Collection
from typing import Any
from uuid import UUID

from sqlalchemy import Result, any_, bindparam, exists, func, literal, or_, select

from domain.collection.jobs import Job, Visibility
from domain.collection.projects.pages import is_invited
from domain.collection.projects.projects import Project, ProjectTerms
from domain.errors import ProjectNotFound
from domain.paging import Page
from store.accounts import blocks, mailboxes
from store.collection import jobs
from store.collection import tables as collection
from store.collection.contributors import pseudonyms
from store.collection.projects.tables import project_people, projects
from store.database import Connection, is_among
from store.paging import paged
from store.writes import Write, inserting, updating, write

_JOBS = collection.jobs
_OWN = [column for column in projects.c if column.name != "id"]
_CHECKS = projects.alias("checks")
_VOTES = [
    func.coalesce(
        select(count).where(_CHECKS.c.id == projects.c.checks_id).scalar_subquery(), 0
    ).label(name)
    for name, count in (
        ("votes_wanted", _CHECKS.c.answers_wanted),
        ("votes_paid", _CHECKS.c.answers_paid),
    )
]
_SELECT = jobs.SELECT.add_columns(*_OWN, *_VOTES).join(projects, projects.c.id == _JOBS.c.id)
_ORIGIN_ID = func.coalesce(projects.c.checked_id, projects.c.id)
_NOT_SAVED = {"job", "terms", "agreement", "votes_wanted", "votes_paid"}
_ONE = _SELECT.where(_JOBS.c.id == bindparam("project_id"), jobs.EXISTS)
_MANY = _SELECT.where(is_among(_JOBS.c.id))
# Locking both rows has PostgreSQL read both again, if it had to wait for them.
_LOCK_ONE = _ONE.with_for_update(of=[_JOBS, projects], key_share=True)


async def add(tx: Connection, project: Project) -> None:
    await jobs.add(tx, project.job)
    terms = {"terms": project.terms.model_dump(mode="json")}
    await write(tx, inserting(projects, [_row(project) | terms]))


async def save(tx: Connection, locked: Project) -> None:
    """All but its job's row."""
    await write(tx, saving(locked))


def saving(locked: Project) -> Write | None:
    return updating(projects, [_row(locked)])


async def get(conn: Connection, project_id: UUID, *, lock: bool = False) -> Project:
    found = _read(await conn.execute(_LOCK_ONE if lock else _ONE, {"project_id": project_id}))
    if not found:
        raise ProjectNotFound
    return found[0]


async def terms_of(conn: Connection, project_id: UUID) -> ProjectTerms:
    terms = await conn.scalar(select(projects.c.terms).where(projects.c.id == project_id))
    return ProjectTerms.model_validate(terms)


async def get_owned(
    conn: Connection, project_id: UUID, buyer_id: UUID, *, lock: bool = False
) -> Project:
    """Another account's project is not found, just as a missing one is."""
    if (project := await get(conn, project_id, lock=lock)).job.buyer_id != buyer_id:
        raise ProjectNotFound
    return project


async def get_all(conn: Connection, ids: Collection[UUID]) -> dict[UUID, Project]:
    """Even those that were deleted."""
    found = _read(await conn.execute(_MANY, {"ids": list(ids)})) if ids else []
    return {project.id: project for project in found}


async def list_owned(conn: Connection, buyer_id: UUID, page: Page) -> list[Project]:
    query = _SELECT.where(
        _JOBS.c.buyer_id == buyer_id, jobs.EXISTS, projects.c.checked_id.is_(None)
    )
    return _read(await conn.execute(paged(query, _JOBS, page)))


async def list_offered(
    conn: Connection, person_id: UUID, country: str | None, page: Page
) -> list[Project]:
    """Those that have an item to hand out and can pay for it, and that are open to this person."""
    is_member = exists().where(
        collection.members.c.job_id == _ORIGIN_ID,
        collection.members.c.account_id == person_id,
        collection.members.c.banned_at.is_(None),
    )
    is_barred = exists().where(
        project_people.c.project_id.in_([projects.c.id, _ORIGIN_ID]),
        mailboxes.is_theirs(project_people.c.account_id, person_id),
        project_people.c.barred_at.is_not(None),
    )
    query = _SELECT.where(
        jobs.EXISTS,
        ~is_barred,
        ~_JOBS.c.is_paused,
        _JOBS.c.buyer_id != person_id,
        blocks.is_open_to(_JOBS.c.buyer_id, person_id),
        projects.c.answers_taken < projects.c.answers_wanted,
        _JOBS.c.pay_micros <= jobs.BUYER_AVAILABLE,
        or_(_JOBS.c.visibility == Visibility.PUBLIC.value, is_member),
        or_(_JOBS.c.countries.is_(None), literal(country or "") == any_(_JOBS.c.countries)),
    )
    offered: list[Project] = []
    while len(offered) < page.limit:
        found = _read(await conn.execute(paged(query, _JOBS, page)))
        inviters = {one.job.buyer_id for one in found if one.terms.invite}
        known_as = {one: await pseudonyms.of(conn, one, person_id) for one in inviters}
        offered += [one for one in found if is_invited(one, known_as.get(one.job.buyer_id))]
        if len(found) < page.limit:
            break
        page = page.following(found[-1])
    return offered[: page.limit]


def _read(result: Result[*tuple[Any, ...]]) -> list[Project]:
    rows = [row._asdict() for row in result]
    return [Project.model_validate(row | {"job": Job.model_validate(row)}) for row in rows]


def _row(project: Project) -> dict[str, Any]:
    return project.model_dump(exclude=_NOT_SAVED) | {"id": project.id}
