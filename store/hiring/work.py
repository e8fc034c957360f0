"""Listings in the feed, and milestones in a person's history."""

from collections.abc import Collection
from uuid import UUID

from sqlalchemy import select

from domain.hiring.job_details import Stated
from domain.hiring.milestones import Milestone, MilestoneStatus
from domain.hiring.offers import languages_of, skills_for, stated_pay
from domain.paging import Page
from domain.settings import Settings
from domain.work.history import Line, PaidFor
from domain.work.offers import Offer, Seeker
from store.database import Connection, is_among
from store.hiring import marketplace
from store.hiring.tables import contracts, milestones
from store.paging import paged

_MILESTONES = select(milestones, contracts.c.title).join(
    contracts, contracts.c.id == milestones.c.contract_id
)
_NEVER_FUNDED = (MilestoneStatus.UNFUNDED, MilestoneStatus.CANCELLED)


async def offers(conn: Connection, seeker: Seeker, page: Page, settings: Settings) -> list[Offer]:
    here = Stated.model_construct(countries=(seeker.country,) if seeker.country else ())
    found, _ = await marketplace.search(conn, seeker.words, here, page)
    return [
        Offer(
            sort="contract",
            job=listing,
            id=listing.id,
            buyer_id=listing.account_id,
            created_at=listing.published_at or listing.created_at,
            skills=skills_for(listing.details),
            languages=languages_of(listing.details),
            text=None,
            hourly=stated_pay(listing.details),
        )
        for listing in found
    ]


async def lines(conn: Connection, person_id: UUID, page: Page) -> list[Line]:
    query = _MILESTONES.where(
        contracts.c.trainer_id == person_id, milestones.c.status.not_in(_NEVER_FUNDED)
    )
    return [
        Line(
            sort="contract",
            work=Milestone.model_validate(row._asdict()),
            id=row.id,
            job_id=row.contract_id,
            title=row.title,
            created_at=row.created_at,
            status=row.status,
            net_micros=row.paid_micros or row.amount_micros,
        )
        for row in await conn.execute(paged(query, milestones, page))
    ]


async def paid_for(conn: Connection, ids: Collection[UUID]) -> dict[UUID, PaidFor]:
    rows = await conn.execute(_MILESTONES.where(is_among(milestones.c.id)), {"ids": list(ids)})
    return {
        row.id: PaidFor(sort="contract", job_id=row.contract_id, title=row.title) for row in rows
    }
