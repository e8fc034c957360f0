"""Working on a project: take a page, send its files, and hand it in."""

import asyncio
from typing import Literal
from uuid import UUID

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel

from api.access import OptionalIdempotencyKey
from api.devices import device_of
from api.forms import describe_form, read_form
from api.gateway import TheGateway
from api.opendojo.views import SubmissionResponse
from api.operations.projects import pages as operations
from api.paging import RequestedPage
from api.places import CallersPlace
from api.projects.guidelines import guidelines_of
from api.projects.work_views import PageItem, PageResponse, ProjectCard, ProjectTask, practice_of
from api.work.access import Browser, Contributor
from domain.collection.projects.forms import DataType
from domain.collection.projects.hand_ins import HandIn
from domain.collection.projects.pages import PageStatus
from domain.errors import Invalid
from domain.ids import find_id
from store.collection import submissions
from store.collection.projects import items, leases, projects

router = APIRouter(tags=["projects"])


class ProjectFeed(BaseModel):
    projects: list[ProjectCard]
    next_cursor: str | None


class KeptFile(BaseModel):
    id: UUID


class SkippedPage(BaseModel):
    id: UUID
    status: Literal["skipped"] = "skipped"


@router.get("/projects")
async def list_offered_projects(
    gateway: TheGateway, caller: Browser, place: CallersPlace, page: RequestedPage
) -> ProjectFeed:
    """Projects that are open to you, and have items to hand out and the money for them."""
    async with gateway.db.connection() as conn:
        found = await projects.list_offered(conn, caller.account.id, place.country, page)
    cards = [ProjectCard.of(project, gateway.settings) for project in found]
    return ProjectFeed(projects=cards, next_cursor=page.next_cursor(found))


@router.get("/projects/{project_id}")
async def get_project_task(
    gateway: TheGateway, caller: Browser, place: CallersPlace, project_id: UUID
) -> ProjectTask:
    async with gateway.db.connection() as conn:
        person_id, now = caller.account.id, gateway.now()
        project, _ = await operations.visible_project(conn, person_id, place, project_id, now)
        html = str(await guidelines_of(conn, project))
        examples = await items.for_practice(conn, project)
    practice = await asyncio.to_thread(
        practice_of, examples, project.terms, person_id, gateway.settings
    )
    card = ProjectCard.of(project, gateway.settings)
    return ProjectTask(**dict(project.terms) | dict(card), guidelines_html=html, practice=practice)


@router.post("/projects/{project_id}/pages", status_code=201)
async def take_page(
    gateway: TheGateway, caller: Contributor, place: CallersPlace, project_id: UUID
) -> PageResponse:
    """Its items are yours until `expires_at`. Until you hand it in, asking gives the same page."""
    settings, person_id = gateway.settings, caller.account.id
    async with gateway.db.transaction() as tx:
        project, page, person = await leases.take(
            tx, project_id, person_id, place, settings, gateway.now()
        )
    async with gateway.db.connection() as conn:
        on_page = await items.numbered(conn, project_id, page.item_numbers)

    def show() -> list[PageItem]:
        return [
            PageItem.of(one, project.terms, person_id, settings, len(on_page)) for one in on_page
        ]

    is_slow = DataType.MARKDOWN in project.terms.data_types.values()
    return PageResponse(
        id=page.id,
        expires_at=page.deadline,
        net_pay_micros=page.pay_micros - page.fee_micros,
        about_you=project.terms.about_you if person.about_you is None else (),
        items=await asyncio.to_thread(show) if is_slow else show(),
    )


@router.post(
    "/pages/{page_id}/files",
    status_code=201,
    openapi_extra=describe_form("item_id", "field", "device_architecture", "device_gpu"),
)
async def send_answer_file(
    gateway: TheGateway,
    caller: Contributor,
    key: OptionalIdempotencyKey,
    page_id: UUID,
    request: Request,
) -> KeptFile:
    """Pass a photo, a recording or a video through the gate. Its id is the question's value."""
    page = await operations.page_to_send_to(gateway, caller, page_id, key)
    async with read_form(request, None) as form:
        item_id, field = find_id(form.fields.get("item_id", "")), form.fields.get("field")
        if form.file is None or item_id is None or not field:
            raise Invalid("Send multipart, with `file`, `item_id`, and the question as `field`")
        device = device_of(request, form)
        sent = operations.send_file(gateway, caller, page, item_id, field, form.file, device, key)
        return KeptFile(id=await sent)


@router.post(
    "/pages/{page_id}/submission",
    status_code=201,
    response_model_exclude_none=True,
    responses={200: {"model": SkippedPage, "description": "It had no answers"}},
)
async def hand_in_page(
    gateway: TheGateway, caller: Contributor, page_id: UUID, body: HandIn, response: Response
) -> SubmissionResponse | SkippedPage:
    """An item that is left out is skipped. It is safe to send the same answers again."""
    async with gateway.db.transaction() as tx:
        page = await leases.hand_in(
            tx, page_id, caller.account.id, body, gateway.settings, gateway.now()
        )
    if page.status is PageStatus.SKIPPED:
        response.status_code = 200
        return SkippedPage(id=page.id)
    async with gateway.db.connection() as conn:
        (work,) = await submissions.get_work(conn, [page.id])
    return SubmissionResponse.of(work, gateway.settings)
