"""Slots, and who may take one."""

from uuid import UUID

from sqlalchemy import ColumnElement, exists, func, select

from domain.accounts.complaints import Ruling
from domain.errors import NotFound
from domain.scored.files import FileStatus
from domain.scored.jobs import Applicant, ScoredJob, Slot
from store.accounts import blocks, mailboxes
from store.accounts.tables import appeals
from store.database import Connection
from store.scored.tables import scored_files, slots

_IS_LIVE = slots.c.deadline.is_not(None)


async def find(conn: Connection, slot_id: UUID) -> Slot | None:
    return next(iter(await _read(conn, slots.c.id == slot_id)), None)


async def get(conn: Connection, slot_id: UUID, holder_id: UUID | None = None) -> Slot:
    slot = await find(conn, slot_id)
    if slot is None or holder_id not in (None, slot.contributor_id):
        raise NotFound("There is no such slot")
    return slot


async def find_live(conn: Connection, job_id: UUID, person_id: UUID) -> Slot | None:
    return next((one for one in await held_by(conn, person_id) if one.job_id == job_id), None)


async def held_by(conn: Connection, person_id: UUID) -> list[Slot]:
    return await _read(conn, slots.c.contributor_id == person_id, _IS_LIVE)


async def list_live(conn: Connection, job_id: UUID) -> list[Slot]:
    return await _read(conn, slots.c.job_id == job_id, _IS_LIVE)


async def sent_count(conn: Connection, slot: Slot, *, is_retry: bool) -> int:
    query = select(func.count()).select_from(scored_files)
    query = query.filter_by(contributor_id=slot.contributor_id, slot_id=slot.id, is_retry=is_retry)
    return await conn.scalar(query) or 0


async def applicant(conn: Connection, job: ScoredJob, person_id: UUID) -> Applicant:
    """Strikes and slots are those of all their mailbox's accounts."""
    held = await _read(conn, mailboxes.is_theirs(slots.c.contributor_id, person_id), _IS_LIVE)
    strikes = select(func.count()).select_from(scored_files)
    strikes = strikes.filter_by(job_id=job.id, stars=1, status=FileStatus.REJECTED).where(
        mailboxes.is_theirs(scored_files.c.contributor_id, person_id),
        ~exists().where(appeals.c.id == scored_files.c.id, appeals.c.status == Ruling.UPHELD),
    )
    return Applicant(
        is_buyer=await mailboxes.is_own_job(conn, job.account_id, person_id),
        is_blocked_by_buyer=await blocks.is_blocked(conn, job.account_id, person_id),
        strikes=await conn.scalar(strikes),
        live_slot_count=len(held),
        has_alias_here=any(
            one.job_id == job.id and one.contributor_id != person_id for one in held
        ),
    )


async def _read(conn: Connection, *which: ColumnElement[bool]) -> list[Slot]:
    result = await conn.execute(select(slots).where(*which))
    return [Slot.model_validate(row) for row in result.mappings()]
