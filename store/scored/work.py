"""Scored jobs in the feed, and their files and slots in a person's history."""

from collections.abc import Collection
from uuid import UUID

from domain.paging import Page
from domain.scored.pay import estimated_pay
from domain.settings import Settings
from domain.work.history import Line, PaidFor
from domain.work.offers import SKILL_FOR, Offer, Seeker
from store.database import Connection
from store.scored import files, jobs, slots

# Its condition is spelled as in the index.
FINISHED_WORK = """
    SELECT job_id, contributor_id AS person_id, created_at AS sent_at,
           (SELECT created_at FROM slots WHERE id = f.slot_id) AS started_at,
           gross_micros - fee_micros AS net_micros, status = 'approved' AS is_paid
    FROM scored_files f WHERE status IN ('approved', 'rejected')
"""


async def offers(conn: Connection, seeker: Seeker, page: Page, settings: Settings) -> list[Offer]:
    return [
        Offer(
            sort="scored",
            job=job,
            id=job.id,
            buyer_id=job.account_id,
            created_at=job.created_at,
            skills=frozenset(SKILL_FOR[one] for one in job.terms.modalities),
            text=f"{job.terms.heading} {job.terms.description}",
            hourly=estimated_pay(job.terms, settings),
            is_open=not job.funding.is_frozen,
        )
        for job in await jobs.list_with_room(conn, seeker.person_id, page)
    ]


async def file_lines(conn: Connection, person_id: UUID, page: Page) -> list[Line]:
    found = await files.list_own(conn, person_id, page)
    titles = await _titles(conn, {file.job_id for file in found})
    return [
        Line(
            sort="scored",
            work=file,
            id=file.id,
            job_id=file.job_id,
            title=titles[file.job_id],
            created_at=file.created_at,
            status=file.status,
            net_micros=file.net_micros,
        )
        for file in found
    ]


async def slot_lines(conn: Connection, person_id: UUID, page: Page) -> list[Line]:
    held, after = await slots.held_by(conn, person_id), page.after
    titles = await _titles(conn, {slot.job_id for slot in held})
    return [
        Line(
            sort="slot",
            work=slot,
            id=slot.id,
            job_id=slot.job_id,
            title=titles[slot.job_id],
            created_at=slot.created_at,
            status="unsent",
            net_micros=0,
        )
        for slot in held
        if after is None or (slot.created_at, slot.id) < (after.created_at, after.id)
    ]


async def paid_for(conn: Connection, ids: Collection[UUID]) -> dict[UUID, PaidFor]:
    titles = await _titles(conn, set(ids))
    return {one: PaidFor(sort="scored", job_id=one, title=title) for one, title in titles.items()}


async def _titles(conn: Connection, ids: set[UUID]) -> dict[UUID, str]:
    found = await jobs.by_id(conn, ids) if ids else {}
    return {job.id: job.for_contributors.terms.heading for job in found.values()}
