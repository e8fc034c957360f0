"""The front page, and opening a job to do it."""

from datetime import timedelta
from typing import Annotated
from uuid import UUID

from fastapi import APIRouter, Path, Response

from api.operations import complaints
from api.operations.collection.submissions import visible_job
from api.places import CallersPlace
from api.web.pages import Pages, ThePages
from api.web.rights import asking_for
from api.web.visitors import NOBODY, Person, Sent, Visitor
from api.web.wording import for_people
from domain.collection import admission as rules
from domain.collection.jobs import MAX_TEXT_CHARACTERS, Job
from domain.collection.pace import Pace
from domain.errors import Cooldown, Refusal
from domain.media.media import LENGTH_GRACE_MS, MAX_UPLOAD_BYTES
from store.collection import buyers, jobs, members, visits
from store.collection.projects import projects

router = APIRouter()

_ShareToken = Annotated[str, Path(pattern=r"^[\w-]{1,100}$")]


@router.get("/")
async def show_front(pages: ThePages, _: Visitor) -> Response:
    return pages.show("front")


@router.get("/task/{job_id}")
async def show_task(
    pages: ThePages, visitor: Visitor, place: CallersPlace, job_id: UUID
) -> Response:
    gateway, now, obstacle = pages.gateway, pages.gateway.now(), None
    async with gateway.db.connection() as conn:
        if (await jobs.get(conn, job_id)).is_project:
            return pages.go(f"/projects/{job_id}")
        person_id = visitor.account.id if visitor else NOBODY
        job, applicant = await visible_job(conn, person_id, place, job_id, now)
        asking = await asking_for(conn, visitor, job.id, job.consent_request)
    try:
        rules.check_may_submit(job, applicant, gateway.settings, now)
    except Refusal as refusal:
        obstacle = refusal.record().but(detail=for_people(refusal.detail))
    if visitor and (obstacle is None or obstacle.code == Cooldown.code):
        async with gateway.db.connection() as conn:
            await visits.begin(conn, job.id, person_id, now)
    limits = {
        "bytes": MAX_UPLOAD_BYTES.get(job.modality, 0),
        "characters": job.max_characters or MAX_TEXT_CHARACTERS,
        "grace_ms": LENGTH_GRACE_MS,
    }
    wait = timedelta(seconds=(obstacle and obstacle.retry_after_seconds) or 0)
    pace = Pace.of(job, gateway.settings)
    return await _show_job(
        pages, "task", job, obstacle=obstacle, wait=wait, limits=limits, pace=pace, asking=asking
    )


@router.post("/task/{job_id}/report")
async def report_task(pages: ThePages, caller: Person, sent: Sent, job_id: UUID) -> Response:
    await complaints.report(pages.gateway, caller, job_id, sent["text"])
    return pages.go("/feed", "Thank you. An operator will look at that job.")


@router.get("/j/{token}")
async def show_invitation(pages: ThePages, _: Visitor, token: _ShareToken) -> Response:
    async with pages.gateway.db.connection() as conn:
        job = await jobs.find_by_share_token(conn, token)
        project = await projects.get(conn, job.id) if job.is_project else None
    return await _show_job(pages, "invitation", job, project=project)


@router.post("/j/{token}")
async def join(
    pages: ThePages, caller: Person, place: CallersPlace, _: Sent, token: _ShareToken
) -> Response:
    async with pages.gateway.db.transaction() as tx:
        job = await members.join(tx, token, caller.account, place)
    return pages.go(f"/projects/{job.id}" if job.is_project else f"/task/{job.id}")


async def _show_job(pages: Pages, template: str, job: Job, **context: object) -> Response:
    async with pages.gateway.db.connection() as conn:
        records = await buyers.records_of(conn, [job.buyer_id])
    return pages.show(template, job=job, record=records.get(job.buyer_id), **context)
