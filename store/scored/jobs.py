"""Scored jobs."""

from typing import Any
from uuid import UUID

from sqlalchemy import ColumnElement, Select, select
from sqlalchemy.dialects.postgresql import insert

from domain.errors import JobNotFound
from domain.paging import Page
from domain.scored.changes import ScoredChanges
from domain.scored.files import FileStatus
from domain.scored.jobs import JobStatus, ScoredJob
from domain.scored.lifecycles import SCORED_FILE, SCORED_JOB, SLOT
from domain.scored.notices import of_changes
from domain.scored.terms import DEFAULT_MIN_STARS, JobType
from store import notifications
from store.accounts import blocks, complaints
from store.accounts.tables import accounts
from store.commands import wakeups
from store.database import Connection
from store.events import events
from store.media import media
from store.money import card_money, ledger
from store.notices import notices
from store.paging import paged
from store.scored.tables import scored_files, scored_jobs, scoring_defaults, slots
from store.writes import upsert, write

_SELECT = select(
    scored_jobs,
    accounts.c.is_active.label("is_buyer_active"),
    accounts.c.is_locked_down.label("is_buyer_locked_down"),
    card_money.funding_of(scored_jobs.c.id).label("funding"),
).join(accounts, accounts.c.id == scored_jobs.c.account_id)


async def get(
    conn: Connection, job_id: UUID, owner_id: UUID | None = None, *, lock: bool = False
) -> ScoredJob:
    query = _SELECT.where(scored_jobs.c.id == job_id)
    found = await _read(
        conn, query.with_for_update(of=scored_jobs, key_share=True) if lock else query
    )
    if not found or owner_id not in (None, found[0].account_id):
        raise JobNotFound
    return found[0]


async def by_id(conn: Connection, ids: set[UUID]) -> dict[UUID, ScoredJob]:
    return {job.id: job for job in await _read(conn, _SELECT.where(scored_jobs.c.id.in_(ids)))}


async def list_owned(
    conn: Connection,
    account_id: UUID,
    page: Page,
    status: JobStatus | None = None,
    job_type: JobType | None = None,
) -> list[ScoredJob]:
    which: list[ColumnElement[bool]] = [scored_jobs.c.account_id == account_id]
    if status is not None:
        which.append(scored_jobs.c.status == status.value)
    if job_type is not None:
        which.append(scored_jobs.c.terms["type"].astext == job_type.value)
    return await _read(conn, paged(_SELECT.where(*which), scored_jobs, page))


async def list_with_room(conn: Connection, person_id: UUID, page: Page) -> list[ScoredJob]:
    query = _SELECT.where(
        scored_jobs.c.free_count > 0,
        ~scored_jobs.c.is_blocked,
        accounts.c.is_active,
        ~accounts.c.is_locked_down,
        blocks.is_open_to(scored_jobs.c.account_id, person_id),
    )
    return await _read(conn, paged(query, scored_jobs, page))


async def save(tx: Connection, changes: ScoredChanges, *, by: UUID | None = None) -> None:
    """Each row that changes has its workflow woken, apart from the one that this is done `by`."""
    changes.end_if_taken_down()
    job = changes.job
    derived = {"status": job.status, "free_count": job.free_count}
    await upsert(tx, scored_jobs, [job], **derived)
    await upsert(tx, slots, changes.slots.values())
    await upsert(tx, scored_files, changes.files.values())
    rejected = [file for file in changes.files.values() if file.status is FileStatus.REJECTED]
    await media.withhold(tx, [file.id for file in rejected])
    await media.withhold(tx, changes.paid_late_ids, is_withheld=False)
    await complaints.close_as_paid(tx, changes.paid_late_ids)
    await media.discard(tx, [file.id for file in changes.files.values() if file.is_discarded])
    telling = notices.adding(of_changes(changes))
    await write(tx, events.appending(changes.events, changes.now), *telling)
    for lifecycle, changed in (
        (SLOT, set(changes.slots)),
        (SCORED_FILE, set(changes.files)),
        (SCORED_JOB, {job.id} if job.status is not changes.before.status else set()),
    ):
        await wakeups.add(tx, lifecycle, [row_id for row_id in changed if row_id != by])
    if job.status is not changes.before.status:
        await notifications.send(tx, job.id)
    await ledger.post(tx, changes.postings, changes.now)


async def default_min_stars(conn: Connection, account_id: UUID) -> int:
    query = select(scoring_defaults.c.min_star_rating).filter_by(account_id=account_id)
    return await conn.scalar(query) or DEFAULT_MIN_STARS


async def set_default_min_stars(conn: Connection, account_id: UUID, stars: int) -> None:
    row = {"account_id": account_id, "min_star_rating": stars}
    adding = insert(scoring_defaults).values(row)
    await conn.execute(adding.on_conflict_do_update(index_elements=["account_id"], set_=row))


async def _read(conn: Connection, query: Select[*tuple[Any, ...]]) -> list[ScoredJob]:
    return [ScoredJob.model_validate(row) for row in (await conn.execute(query)).mappings()]
