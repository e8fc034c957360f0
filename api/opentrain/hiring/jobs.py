"""The caller's own hiring jobs."""

from typing import Annotated, Literal
from uuid import UUID

from fastapi import APIRouter, Query, Response

from api import links
from api.gateway import TheGateway
from api.opentrain.hiring.access import Inviter, JobsReader, Publisher
from api.opentrain.hiring.drafts import check_sets_something
from api.opentrain.paging import Page25, one_of
from api.operations.hiring import candidates
from api.operations.hiring import listings as operations
from domain.hiring import gaps
from domain.hiring.job_details import JobDetails
from domain.hiring.listings import ListingStatus
from domain.hiring.offers import stated_pay
from domain.hiring.policy import Offence
from domain.hiring.reading import Method
from domain.wire import Instant, Wire
from domain.work.pay import floor_warnings
from store.hiring import listings, proposals

router = APIRouter(prefix="/jobs", tags=["jobs"])

# No job is ever in one of the last three, but clients may ask for them.
_STATUSES = ("DRAFT", "OPEN", "ONGOING", "COMPLETED", "ARCHIVED", "PENDING_APPROVAL")


class ProposalCounts(Wire):
    total: int
    unreviewed: int


class OwnJob(Wire):
    id: UUID
    title: str
    status: ListingStatus
    published: bool
    accepting_applicants: bool
    created_at: Instant
    updated_at: Instant
    job_url: str
    proposal_counts: ProposalCounts


class OwnJobs(Wire):
    jobs: list[OwnJob]
    next_cursor: str | None


class ModerationView(Wire):
    decision: Literal["ALLOW"] = "ALLOW"
    reasons: tuple[Offence, ...] = ()
    source: Method


class Changed(Wire):
    ok: bool = True
    job_id: UUID
    status: ListingStatus = ListingStatus.OPEN


class Edited(Changed):
    moderation: ModerationView


class SideEffects(Wire):
    dispatched: bool = True
    status: str = "completed"


class Published(Changed):
    already_published: bool
    job_url: str
    publish_attempt_id: UUID
    warnings: list[str]
    side_effects: SideEffects = SideEffects()
    moderation: ModerationView | None


class Closed(Changed):
    already_closed: bool


class NewInvitation(Wire):
    freelancer_id: UUID


class Invitation(Wire):
    ok: bool = True
    proposal_id: UUID
    job_id: UUID
    freelancer_id: UUID
    already_invited: bool


@router.get("/mine")
async def list_own_jobs(
    gateway: TheGateway, caller: JobsReader, page: Page25, status: Annotated[str, Query()] = ""
) -> OwnJobs:
    async with gateway.db.connection() as conn:
        found = await listings.list_for(conn, caller, one_of(status, _STATUSES), page.one_more)
        found, cursor = page.cut(found)
        counts = await proposals.counts_on(conn, [listing.id for listing in found])
    views = [
        OwnJob(
            id=listing.id,
            title=listing.title,
            status=listing.status,
            published=listing.is_open,
            accepting_applicants=listing.is_open,
            created_at=listing.created_at,
            updated_at=listing.updated_at,
            job_url=(links.listing_url if listing.is_listed else links.draft_url)(
                gateway.settings, listing.id
            ),
            proposal_counts=ProposalCounts(
                total=counts[listing.id][0], unreviewed=counts[listing.id][1]
            ),
        )
        for listing in found
    ]
    return OwnJobs(jobs=views, next_cursor=cursor)


@router.post("/{job_id}/publish")
async def publish_job(gateway: TheGateway, caller: Publisher, job_id: UUID) -> Published:
    """This commits no money: hiring does."""
    async with gateway.db.connection() as conn:
        listing = await listings.get_for(conn, caller, job_id)
    attempt_id, outcome = await operations.publish(gateway, caller, job_id)
    return Published(
        job_id=job_id,
        already_published=outcome.was_so_already,
        job_url=links.listing_url(gateway.settings, job_id),
        publish_attempt_id=attempt_id,
        warnings=[
            *floor_warnings(stated_pay(listing.details), gateway.settings),
            *gaps.optional_questions(listing.details),
        ],
        moderation=None
        if outcome.was_so_already
        else ModerationView(source=outcome.moderation.method),
    )


@router.patch("/{job_id}")
async def update_job(
    gateway: TheGateway, caller: Publisher, job_id: UUID, patch: JobDetails
) -> Edited:
    """An edit that moderation refuses is kept, and the job becomes a draft again."""
    check_sets_something(patch)
    moderation = await operations.edit(gateway, caller, job_id, patch)
    return Edited(job_id=job_id, moderation=ModerationView(source=moderation.method))


@router.post("/{job_id}/close")
async def close_job(gateway: TheGateway, caller: Publisher, job_id: UUID) -> Closed:
    """Its contracts go on."""
    outcome = await operations.close(gateway, caller, job_id)
    return Closed(
        job_id=job_id, status=ListingStatus.ARCHIVED, already_closed=outcome.was_so_already
    )


@router.post("/{job_id}/invites", status_code=201, responses={200: {"model": Invitation}})
async def invite_trainer(
    gateway: TheGateway, caller: Inviter, response: Response, job_id: UUID, body: NewInvitation
) -> Invitation:
    proposal_id, is_new = await candidates.invite(gateway, caller, job_id, body.freelancer_id)
    response.status_code = 201 if is_new else 200
    return Invitation(
        proposal_id=proposal_id,
        job_id=job_id,
        freelancer_id=body.freelancer_id,
        already_invited=not is_new,
    )
