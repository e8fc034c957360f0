"""Jobs.

A job's row lock also covers its submissions and its members: whoever changes one of those takes it
first.
"""

from collections.abc import Collection
from typing import Any
from uuid import UUID

from sqlalchemy import Result, Select, bindparam, exists, select, update

from domain.collection.jobs import Job
from domain.collection.lifecycles import JOB, PROJECT
from domain.errors import JobNotFound
from domain.money.ledger import Book
from domain.paging import Page
from store import installation
from store.accounts import blocks
from store.collection.tables import jobs, members, submissions
from store.commands import wakeups
from store.database import Connection, is_among
from store.media import media
from store.money import card_money, ledger
from store.paging import paged
from store.writes import inserting, updating, write

Query = Select[*tuple[Any, ...]]

BUYER_AVAILABLE = ledger.balance_column(jobs.c.buyer_id, Book.AVAILABLE)
SELECT = select(
    jobs,
    media.column(jobs.c.example_id).label("example"),
    BUYER_AVAILABLE.label("buyer_available_micros"),
    installation.OPERATORS_FEE_BPS.scalar_subquery().label("operators_fee_bps"),
    card_money.funding_by(jobs.c.buyer_id).label("funding"),
)
EXISTS = jobs.c.deleted_at.is_(None)
IS_PLAIN = ~jobs.c.is_project
IS_SHOWN = EXISTS & ~jobs.c.is_blocked  # to anyone but its buyer
_IS_THE_BUYERS = jobs.c.buyer_id == bindparam("buyer_id")


def _locking(query: Query) -> Query:
    return query.order_by(jobs.c.id).with_for_update(of=jobs, key_share=True)  # NO KEY UPDATE


_ANY = SELECT.where(jobs.c.id == bindparam("job_id"))
_OWNED = _ANY.where(_IS_THE_BUYERS, EXISTS)
_LOCK_ANY, _LOCK_OWNED = _locking(_ANY), _locking(_OWNED)
_SHARED = SELECT.where(jobs.c.share_token == bindparam("share_token"), IS_SHOWN)
_LOCK_SHARED = _locking(_SHARED)
_LOCK_FOR_SUBMISSIONS = _locking(
    SELECT.where(
        jobs.c.id.in_(select(submissions.c.job_id).where(is_among(submissions.c.id))),
        _IS_THE_BUYERS,
    )
)

_NOT_IN_THE_ROW = {"example", "buyer_available_micros", "operators_fee_bps", "funding"}
IS_UNFILLED = jobs.c.approved_count < jobs.c.target


async def add(tx: Connection, job: Job) -> None:
    await write(tx, inserting(jobs, [_row(job)]))


async def save(tx: Connection, locked: Job) -> None:
    await write(tx, updating(jobs, [_row(locked)]))


async def pause_all(tx: Connection, buyer_id: UUID, *, as_owner: bool = False) -> None:
    locked = _locking(select(jobs.c.id).where(jobs.c.buyer_id == buyer_id, EXISTS))
    pause = {"is_paused": True, "is_paused_by_owner": as_owner or jobs.c.is_paused_by_owner}
    pausing = update(jobs).where(jobs.c.id.in_(locked)).values(pause)
    paused = (await tx.execute(pausing.returning(jobs.c.id, jobs.c.is_project, IS_UNFILLED))).all()
    for lifecycle, of_projects in ((JOB, False), (PROJECT, True)):
        ids = [one for one, is_project, is_open in paused if is_open and is_project == of_projects]
        await wakeups.add(tx, lifecycle, ids)


async def lock_all(tx: Connection, ids: Collection[UUID]) -> list[Job]:
    locking = _locking(SELECT.where(is_among(jobs.c.id)))
    return read_all(await tx.execute(locking, {"ids": list(ids)}))


async def lock_all_involving(tx: Connection, account_id: UUID) -> None:
    """The jobs that an account has posted or worked on."""
    worked_on = select(submissions.c.job_id).where(submissions.c.contributor_id == account_id)
    is_involved = (jobs.c.buyer_id == account_id) | jobs.c.id.in_(worked_on)
    await tx.execute(_locking(select(jobs.c.id).where(is_involved)))


async def find_by_share_token(conn: Connection, share_token: str) -> Job:
    return await _one(conn, _SHARED, share_token=share_token)


async def get(conn: Connection, job_id: UUID, *, lock: bool = False) -> Job:
    """Any job, even a deleted one."""
    return await _one(conn, _LOCK_ANY if lock else _ANY, job_id=job_id)


async def get_all(conn: Connection, ids: Collection[UUID]) -> list[Job]:
    """In the order of `ids`."""
    found = read_all(await conn.execute(SELECT.where(is_among(jobs.c.id)), {"ids": list(ids)}))
    return sorted(found, key=lambda job: list(ids).index(job.id))


async def get_owned(
    conn: Connection, job_id: UUID, buyer_id: UUID, *, lock: bool = False, or_project: bool = False
) -> Job:
    """Another account's job is not found, just as a missing one is."""
    job = await _one(conn, _LOCK_OWNED if lock else _OWNED, job_id=job_id, buyer_id=buyer_id)
    if job.is_project and not or_project:  # or a job's routes could edit it, or cancel its work
        raise JobNotFound
    return job


async def lock_by_share_token(tx: Connection, share_token: str) -> Job:
    return await _one(tx, _LOCK_SHARED, share_token=share_token)


async def lock_for_submissions(tx: Connection, ids: Collection[UUID], buyer_id: UUID) -> list[Job]:
    """The buyer's jobs that these submissions are on."""
    return read_all(
        await tx.execute(_LOCK_FOR_SUBMISSIONS, {"ids": list(ids), "buyer_id": buyer_id})
    )


async def list_owned(conn: Connection, buyer_id: UUID, page: Page) -> list[Job]:
    query = SELECT.where(jobs.c.buyer_id == buyer_id, EXISTS, IS_PLAIN)
    return read_all(await conn.execute(paged(query, jobs, page)))


async def list_joined(conn: Connection, account_id: UUID, page: Page) -> list[Job]:
    is_member = exists().where(
        members.c.job_id == jobs.c.id,
        members.c.account_id == account_id,
        members.c.banned_at.is_(None),
    )
    query = SELECT.where(
        is_member, IS_SHOWN, IS_PLAIN, blocks.is_open_to(jobs.c.buyer_id, account_id)
    )
    return read_all(await conn.execute(paged(query, jobs, page)))


async def _one(conn: Connection, query: Query, **parameters: object) -> Job:
    found = read_all(await conn.execute(query, parameters))
    if not found:
        raise JobNotFound
    return found[0]


def read_all(result: Result[*tuple[Any, ...]]) -> list[Job]:
    return [Job.model_validate(row._asdict()) for row in result]


def _row(job: Job) -> dict[str, Any]:
    return job.model_dump(exclude=_NOT_IN_THE_ROW) | {
        "example_id": job.example.id if job.example else None,
        "search_text": job.title.casefold(),  # here, since the database's locale may not know how
    }
