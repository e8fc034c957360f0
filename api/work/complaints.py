"""Asking an operator to look at a rejection, or at a job."""

from uuid import UUID

from fastapi import APIRouter
from pydantic import BaseModel

from api.gateway import TheGateway
from api.operations import complaints
from api.work.access import Contributor
from domain.text import Text

router = APIRouter(tags=["complaints"])


class Complaint(BaseModel):
    text: Text


@router.post("/submissions/{submission_id}/appeal", status_code=204)
async def appeal_rejection(
    gateway: TheGateway, caller: Contributor, submission_id: UUID, body: Complaint
) -> None:
    """Once, within 7 days. If it is upheld, the rejection no longer counts in your score."""
    await complaints.appeal(gateway, caller, submission_id, body.text)


@router.post("/jobs/{job_id}/reports", status_code=204)
async def report_job(
    gateway: TheGateway, caller: Contributor, job_id: UUID, body: Complaint
) -> None:
    await complaints.report(gateway, caller, job_id, body.text)
