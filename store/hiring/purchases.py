"""Listings with their contracts, as their employer's desk lists them."""

from collections.abc import Sequence
from uuid import UUID

from sqlalchemy import case, exists, func, select

from domain.accounts.accounts import Caller
from domain.accounts.purchases import Standing, State
from domain.hiring.listings import ListingStatus
from domain.hiring.milestones import MilestoneStatus
from domain.hiring.proposals import ProposalStatus
from store.database import Connection
from store.hiring import listings as listing_store
from store.hiring.tables import contracts, listings, milestones, proposals
from store.kind import Purchases, Rows
from store.money import spending

_IS_ITS_CONTRACT = contracts.c.listing_id == listings.c.id
_STATE = case(
    (listings.c.is_blocked, State.TAKEN_DOWN),
    (listings.c.status == ListingStatus.DRAFT, State.DRAFT),
    (listings.c.status == ListingStatus.OPEN, State.RUNNING),
    (exists().where(_IS_ITS_CONTRACT, contracts.c.ended_at.is_(None)), State.RUNNING),
    else_=State.FINISHED,
)
_UNREVIEWED = select(func.count()).where(
    proposals.c.listing_id == listings.c.id,
    proposals.c.status == ProposalStatus.UNREVIEWED,
    listings.c.status == ListingStatus.OPEN,
)
_HANDED_IN = select(func.count()).where(
    _IS_ITS_CONTRACT,
    milestones.c.contract_id == contracts.c.id,
    milestones.c.status == MilestoneStatus.SUBMITTED,
)
_WAITING = _UNREVIEWED.scalar_subquery() + _HANDED_IN.scalar_subquery()
_SUBJECTS = (
    select(milestones.c.id.label("subject_id"), contracts.c.listing_id.label("purchase_id"))
    .where(milestones.c.contract_id == contracts.c.id)
    .subquery()
)


def _reached_by(caller: Caller) -> Rows:
    return select(
        listings.c.id, listings.c.created_at, _STATE.label("state"), _WAITING.label("waiting_count")
    ).where(listing_store.within_reach(caller, listings))


async def _read(conn: Connection, ids: Sequence[UUID]) -> dict[UUID, Standing]:
    spent = await spending.totals(conn, _SUBJECTS, ids)
    query = select(contracts.c.listing_id, func.count()).group_by(contracts.c.listing_id)
    hires = dict((await conn.execute(query.where(contracts.c.listing_id.in_(ids)))).all())
    return {
        listing.id: Standing(
            title=listing.title,
            done=hires.get(listing.id, 0),
            wanted=listing.details.headcount,
            spent_micros=spent[listing.id],
            budget_micros=None,
        )
        for listing in (await listing_store.by_id(conn, ids)).values()
    }


LISTINGS = Purchases(
    name="hiring",
    noun="Hiring",
    pieces="hired",
    reached_by=_reached_by,
    read=_read,
    subjects=_SUBJECTS,
)
