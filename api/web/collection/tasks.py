"""Finding work, and opening a job to do it."""

from collections.abc import Sequence
from typing import Annotated
from uuid import UUID

from fastapi import APIRouter, Path, Query, Response

from api.access import count
from api.operations import complaints
from api.operations.collection.search import search
from api.operations.collection.submissions import visible_job
from api.paging import RequestedPage
from api.places import CallersPlace
from api.web.pages import Pages, ThePages
from api.web.rights import asking_for
from api.web.visitors import NOBODY, Person, Sent, SentForm, Visitor
from api.web.wording import for_people
from domain.accounts.rate_limits import SEARCHING
from domain.collection import admission as rules
from domain.collection.feed import MAX_QUERY_CHARACTERS, FeedQuery
from domain.collection.jobs import MAX_TEXT_CHARACTERS, Job
from domain.collection.projects.projects import Project
from domain.errors import Invalid, Refusal
from domain.media.media import LENGTH_GRACE_MS, MAX_UPLOAD_BYTES, Modality
from domain.paging import Page
from domain.text import Text
from store.collection import buyers, feed, jobs, members
from store.collection.projects import projects

router = APIRouter()

PAGE_LENGTH = 24
_LEADING_PROJECTS = Page(limit=6)
_ShareToken = Annotated[str, Path(pattern=r"^[\w-]{1,100}$")]


@router.get("/")
async def show_front(pages: ThePages, _: Visitor) -> Response:
    return pages.show("front")


@router.get("/feed")
async def show_feed(
    pages: ThePages,
    visitor: Visitor,
    place: CallersPlace,
    page: RequestedPage,
    q: Annotated[Text, Query()] = "",
    kind: str = "",
) -> Response:
    page, person_id = page.but(limit=PAGE_LENGTH), visitor.account.id if visitor else NOBODY
    modality = Modality(kind) if kind in list(Modality) else None
    query = FeedQuery(country=place.country, modality=modality, words=q[:MAX_QUERY_CHARACTERS])
    async with pages.gateway.db.connection() as conn:
        found = await feed.newest(conn, person_id, query, page)
        is_plain = not (q or modality or page.after)
        joined = await jobs.list_joined(conn, person_id, Page()) if is_plain else []
        offered = (
            await projects.list_offered(conn, person_id, place.country, _LEADING_PROJECTS)
            if is_plain
            else []
        )
    cursor = page.next_cursor(found)
    return await _show_cards(pages, found, joined, offered, q=q, kind=kind, cursor=cursor)


@router.post("/feed")
async def search_by_photo(
    pages: ThePages, caller: Person, place: CallersPlace, form: SentForm
) -> Response:
    if form.file is None:
        raise Invalid("Choose a photo to search with")
    async with pages.gateway.db.connection() as conn:
        await count(pages.request, conn, caller.token_id, SEARCHING)
    found, _ = await search(pages.gateway, caller, FeedQuery(country=place.country), form.file)
    return await _show_cards(pages, found[:PAGE_LENGTH], [], by_photo=True)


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
        obstacle = for_people(refusal.detail)
    limits = {
        "bytes": MAX_UPLOAD_BYTES.get(job.modality, 0),
        "characters": job.max_characters or MAX_TEXT_CHARACTERS,
        "grace_ms": LENGTH_GRACE_MS,
    }
    return await _show_job(pages, "task", job, obstacle=obstacle, limits=limits, asking=asking)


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


async def _show_cards(
    pages: Pages,
    found: list[Job],
    joined: list[Job],
    offered: Sequence[Project] = (),
    **context: object,
) -> Response:
    shown = [*found, *joined, *(project.job for project in offered)]
    async with pages.gateway.db.connection() as conn:
        records = await buyers.records_of(conn, [job.buyer_id for job in shown])
    defaults = {"q": "", "kind": "", "cursor": None, "by_photo": False}
    return pages.show(
        "feed", jobs=found, joined=joined, projects=offered, records=records, **defaults | context
    )
