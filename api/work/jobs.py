"""Finding work."""

from typing import Annotated, Self
from uuid import UUID

from fastapi import APIRouter
from pydantic import BaseModel, Field

from api.gateway import TheGateway
from api.opendojo.views import JobCard
from api.paging import RequestedPage
from api.work.access import Browser, Contributor
from domain import admission as rules
from domain.jobs import Job
from domain.media import Modality
from domain.paging import Page
from domain.settings import Settings
from domain.text import Text
from store import admission, jobs, members

router = APIRouter(tags=["jobs"])


class Feed(BaseModel):
    jobs: list[JobCard]
    next_cursor: str | None

    @classmethod
    def of(cls, found: list[Job], page: Page, settings: Settings) -> Self:
        cards = [JobCard.of(job, settings) for job in found]
        return cls(jobs=cards, next_cursor=page.next_cursor(found))


class Task(JobCard):
    """A job, opened by someone who may work on it."""

    instructions: str

    @classmethod
    def of(cls, job: Job, settings: Settings) -> Self:
        return cls(**dict(JobCard.of(job, settings)), instructions=job.instructions)


class Invitation(BaseModel):
    share_token: Annotated[Text, Field(max_length=512, description="Or the whole share_url")]


@router.get("/jobs")
async def list_feed(
    gateway: TheGateway, caller: Browser, page: RequestedPage, modality: Modality | None = None
) -> Feed:
    """Public jobs that can pay for your work now, newest first."""
    async with gateway.db.connection() as conn:
        found = await jobs.list_feed(conn, caller.account.id, modality, page)
    return Feed.of(found, page, gateway.settings)


@router.get("/jobs/{job_id}")
async def get_task(gateway: TheGateway, caller: Browser, job_id: UUID) -> Task:
    async with gateway.db.connection() as conn:
        job = await jobs.get(conn, job_id)
        applicant = await admission.applicant(conn, job, caller.account.id, gateway.now())
    rules.check_visible(job, applicant)
    return Task.of(job, gateway.settings)


@router.post("/memberships")
async def join_job(gateway: TheGateway, caller: Contributor, body: Invitation) -> Task:
    """Join a private job. Joining again changes nothing."""
    share_token = body.share_token.strip().rpartition("/")[2]
    async with gateway.db.transaction() as tx:
        job = await members.join(tx, share_token, caller.account)
    return Task.of(job, gateway.settings)


@router.get("/memberships")
async def list_joined_jobs(gateway: TheGateway, caller: Browser, page: RequestedPage) -> Feed:
    """The private jobs that you are a member of."""
    async with gateway.db.connection() as conn:
        found = await jobs.list_joined(conn, caller.account.id, page)
    return Feed.of(found, page, gateway.settings)
