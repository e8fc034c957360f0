"""Jobs.

A job's row lock also covers its submissions and its members: whoever changes one of those takes it
first. Locks are taken in the order command, jobs (by id), balances.
"""

from collections.abc import Collection, Iterable
from typing import Any
from uuid import UUID

from sqlalchemy import ColumnElement, Result, exists, literal_column, select

from domain.errors import JobNotFound
from domain.jobs import Job
from domain.ledger import Book
from domain.media import Modality
from domain.paging import Page
from store import ledger, media
from store.database import Connection, insert_all, is_among, update_all
from store.paging import paged
from store.tables import jobs, members, submissions

_BUYER_AVAILABLE = ledger.balance_column(jobs.c.buyer_id, Book.AVAILABLE)
_SELECT = select(
    jobs,
    media.column(jobs.c.example_id).label("example"),
    _BUYER_AVAILABLE.label("buyer_available_micros"),
)
_LOCK = _SELECT.order_by(jobs.c.id).with_for_update(of=jobs, key_share=True)  # NO KEY UPDATE

_EXISTS = jobs.c.deleted_at.is_(None)
_IS_UNFILLED = jobs.c.approved_count < jobs.c.target
_IS_IN_FEED = (
    _EXISTS,
    ~jobs.c.is_paused,
    jobs.c.visibility == literal_column("'public'"),  # spelled as in the index
    _IS_UNFILLED,
    jobs.c.pay_micros <= _BUYER_AVAILABLE,
)


async def add(tx: Connection, job: Job) -> None:
    await insert_all(tx, jobs, [_row(job)])


async def save(tx: Connection, locked: Iterable[Job]) -> None:
    await update_all(tx, jobs, [_row(job) for job in locked])


async def get(conn: Connection, job_id: UUID, *, lock: bool = False) -> Job:
    """Any job, even a deleted one."""
    return await _one(conn, lock, jobs.c.id == job_id)


async def get_owned(conn: Connection, job_id: UUID, buyer_id: UUID, *, lock: bool = False) -> Job:
    """Another account's job is not found, just as a missing one is."""
    return await _one(conn, lock, jobs.c.id == job_id, jobs.c.buyer_id == buyer_id, _EXISTS)


async def lock_by_share_token(tx: Connection, share_token: str) -> Job:
    return await _one(tx, True, jobs.c.share_token == share_token, _EXISTS)


async def lock_for_submissions(
    tx: Connection, submission_ids: Collection[UUID], buyer_id: UUID | None = None
) -> list[Job]:
    job_ids = select(submissions.c.job_id).where(is_among(submissions.c.id, submission_ids))
    query = _LOCK.where(jobs.c.id.in_(job_ids))
    if buyer_id is not None:
        query = query.where(jobs.c.buyer_id == buyer_id)
    return _all(await tx.execute(query))


async def list_owned(conn: Connection, buyer_id: UUID, page: Page) -> list[Job]:
    query = _SELECT.where(jobs.c.buyer_id == buyer_id, _EXISTS)
    return _all(await conn.execute(paged(query, jobs, page)))


async def list_feed(
    conn: Connection, contributor_id: UUID, modality: Modality | None, page: Page
) -> list[Job]:
    """Other people's public jobs that can pay for one more submission."""
    query = _SELECT.where(*_IS_IN_FEED, jobs.c.buyer_id != contributor_id)
    if modality is not None:
        query = query.where(jobs.c.modality == modality.value)
    return _all(await conn.execute(paged(query, jobs, page)))


async def list_joined(conn: Connection, account_id: UUID, page: Page) -> list[Job]:
    is_member = exists().where(
        members.c.job_id == jobs.c.id,
        members.c.account_id == account_id,
        members.c.banned_at.is_(None),
    )
    return _all(await conn.execute(paged(_SELECT.where(is_member, _EXISTS), jobs, page)))


async def list_unfinished_ids(conn: Connection, after_id: UUID | None, limit: int) -> list[UUID]:
    query = select(jobs.c.id).where(_EXISTS, _IS_UNFILLED)
    if after_id is not None:
        query = query.where(jobs.c.id > after_id)
    return list(await conn.scalars(query.order_by(jobs.c.id).limit(limit)))


async def _one(conn: Connection, lock: bool, *conditions: ColumnElement[bool]) -> Job:
    found = _all(await conn.execute((_LOCK if lock else _SELECT).where(*conditions)))
    if not found:
        raise JobNotFound
    return found[0]


def _all(result: Result[*tuple[Any, ...]]) -> list[Job]:
    return [Job.model_validate(row) for row in result.mappings()]


def _row(job: Job) -> dict[str, Any]:
    example_id = job.example.id if job.example else None
    return job.model_dump(exclude={"example", "buyer_available_micros"}) | {
        "example_id": example_id
    }
