"""Drops in the feed, and their claims in a person's history."""

from collections.abc import Collection
from uuid import UUID

from sqlalchemy import select

from domain.drops.drops import IN_ESCROW, MAX_CLAIMS, Drop, DropClaim
from domain.paging import Page
from domain.settings import Settings
from domain.work.history import Line, PaidFor
from domain.work.offers import Offer, Seeker, Skill
from store.database import Connection
from store.drops import drops
from store.drops.tables import drop_claims
from store.paging import paged


async def offers(conn: Connection, seeker: Seeker, page: Page, settings: Settings) -> list[Offer]:
    person_id, now = seeker.person_id, seeker.now
    return [
        Offer(
            sort="drop",
            job=drop,
            id=drop.id,
            buyer_id=drop.account_id,
            created_at=drop.created_at,
            skills=frozenset({Skill.WRITE}),
            text=drop.prompt,
            hourly=drop.estimated_pay,
            is_open=not drop.funding.is_frozen
            and (len(drop.live_claims(now)) < MAX_CLAIMS or drop.is_claimed_by(person_id, now)),
        )
        for drop in await drops.list_open(conn, page, now, person_id)
    ]


async def lines(conn: Connection, person_id: UUID, page: Page) -> list[Line]:
    theirs = select(drop_claims.c.id).where(drop_claims.c.person_id == person_id)
    ids = set(await conn.scalars(paged(theirs, drop_claims, page)))
    return [
        Line(
            sort="drop",
            work=claim,
            id=claim.id,
            job_id=drop.id,
            title=drop.as_seen_by(person_id).title,
            created_at=claim.created_at,
            status=_standing(drop, claim),
            net_micros=claim.paid_micros,
        )
        for drop in (await drops.list_with_claims(conn, ids) if ids else ())
        for claim in drop.claims
        if claim.id in ids
    ]


async def paid_for(conn: Connection, ids: Collection[UUID]) -> dict[UUID, PaidFor]:
    return {
        drop.id: PaidFor(sort="drop", job_id=drop.id, title=drop.as_seen_by(None).title)
        for drop in await drops.list_among(conn, ids)
    }


def _standing(drop: Drop, claim: DropClaim) -> str:
    if claim.paid_micros:
        return "paid"
    if claim.entered_at is None:
        return "cancelled" if claim.is_voided else "unsent"
    if drop.status in IN_ESCROW:
        return "pending"
    return "lost" if claim.rank else "cancelled"
