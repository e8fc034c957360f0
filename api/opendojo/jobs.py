"""Jobs."""

import asyncio
from uuid import UUID

from fastapi import APIRouter
from pydantic import BaseModel

from api.access import IdempotencyKey
from api.co_signing import MAY_NEED_APPROVAL
from api.gateway import TheGateway
from api.opendojo.access import Poster, Reader, Writer
from api.opendojo.requests import CreateJob, UpdateJob
from api.opendojo.views import JobResponse
from api.operations.collection import jobs as operations
from api.paging import RequestedPage
from store.collection import jobs

router = APIRouter(prefix="/jobs", tags=["jobs"])


class JobList(BaseModel):
    jobs: list[JobResponse]
    next_cursor: str | None


@router.post("", status_code=201, responses=MAY_NEED_APPROVAL)
async def create_job(
    gateway: TheGateway, caller: Poster, key: IdempotencyKey, body: CreateJob
) -> JobResponse:
    """Post a job. The balance must cover one submission; nothing is spent until work comes in.

    If its budget is over what is left of your allowance, it waits for a co-signature.
    """
    draft = await asyncio.to_thread(body.to_draft)
    job = await operations.post(gateway, caller, draft, key)
    return JobResponse.of(job, gateway.settings)


@router.get("")
async def list_jobs(gateway: TheGateway, caller: Reader, page: RequestedPage) -> JobList:
    """Your jobs, newest first."""
    async with gateway.db.connection() as conn:
        found = await jobs.list_owned(conn, caller.account.id, page)
    views = [JobResponse.of(job, gateway.settings) for job in found]
    return JobList(jobs=views, next_cursor=page.next_cursor(found))


@router.get("/{job_id}")
async def get_job(gateway: TheGateway, caller: Reader, job_id: UUID) -> JobResponse:
    async with gateway.db.connection() as conn:
        job = await jobs.get_owned(conn, job_id, caller.account.id)
    return JobResponse.of(job, gateway.settings)


@router.patch("/{job_id}", responses=MAY_NEED_APPROVAL)
async def update_job(
    gateway: TheGateway, caller: Writer, job_id: UUID, body: UpdateJob
) -> JobResponse:
    """Change the fields that are sent. Raising the target resumes a full job and its held work."""
    edit = await asyncio.to_thread(body.to_edit)
    job = await operations.edit(gateway, caller, job_id, edit)
    return JobResponse.of(job, gateway.settings)


@router.delete("/{job_id}", status_code=204)
async def delete_job(gateway: TheGateway, caller: Writer, job_id: UUID) -> None:
    """Cancel a job that has paid nobody. Its unreviewed submissions are deleted."""
    await operations.delete(gateway, caller, job_id)
