"""Projects, their pages and their results."""

import asyncio
from typing import Annotated
from uuid import UUID

from fastapi import APIRouter, Query
from pydantic import BaseModel

from api.access import OptionalIdempotencyKey
from api.co_signing import MAY_NEED_APPROVAL
from api.gateway import TheGateway
from api.opendojo.access import Poster, Reader, Writer
from api.opendojo.submissions import WantedStatus
from api.opendojo.views import SubmissionList, with_answers
from api.operations.projects import projects as operations
from api.paging import RequestedPage
from api.projects.views import ProjectResponse, ResultResponse
from domain.collection.projects.items import MAX_ITEMS
from domain.collection.projects.projects import ProjectTerms
from domain.errors import Invalid
from domain.paging import DEFAULT_LIMIT
from store.collection import submissions
from store.collection.projects import projects, results
from store.collection.projects.quality import records

router = APIRouter(prefix="/projects", tags=["projects"])

MAX_RESULTS = 1000
MAX_ANSWERS_LISTED = 4000  # so a list of large pages is shorter than its limit


class ProjectList(BaseModel):
    projects: list[ProjectResponse]
    next_cursor: str | None


class Results(BaseModel):
    results: list[ResultResponse]
    next_cursor: str | None


@router.post("", status_code=201)
async def create_project(
    gateway: TheGateway, caller: Poster, key: OptionalIdempotencyKey, body: ProjectTerms
) -> ProjectResponse:
    """Make a draft. Add its items, and then start it."""
    return ProjectResponse.of(await operations.create(gateway, caller, body, key), gateway.settings)


@router.get("")
async def list_projects(gateway: TheGateway, caller: Reader, page: RequestedPage) -> ProjectList:
    """Your projects, newest first."""
    async with gateway.db.connection() as conn:
        found = await projects.list_owned(conn, caller.account.id, page)
    views = [ProjectResponse.of(project, gateway.settings) for project in found]
    return ProjectList(projects=views, next_cursor=page.next_cursor(found))


@router.get("/{project_id}")
async def get_project(gateway: TheGateway, caller: Reader, project_id: UUID) -> ProjectResponse:
    return ProjectResponse.of(await operations.owned(gateway, caller, project_id), gateway.settings)


@router.delete("/{project_id}", status_code=204)
async def delete_project(gateway: TheGateway, caller: Writer, project_id: UUID) -> None:
    """Delete a draft, with its items and files."""
    await operations.delete(gateway, caller, project_id)


@router.post("/{project_id}/start", responses=MAY_NEED_APPROVAL)
async def start_project(
    gateway: TheGateway, caller: Writer, key: OptionalIdempotencyKey, project_id: UUID
) -> ProjectResponse:
    """Start it, or start it again. The most that it can cost counts against your allowance."""
    project = await operations.start(gateway, caller, project_id, key)
    return ProjectResponse.of(project, gateway.settings)


@router.post("/{project_id}/stop")
async def stop_project(gateway: TheGateway, caller: Writer, project_id: UUID) -> ProjectResponse:
    """Hand out no more pages. Those that were taken are still handed in, reviewed and paid."""
    return ProjectResponse.of(await operations.stop(gateway, caller, project_id), gateway.settings)


@router.get("/{project_id}/submissions", response_model_exclude_none=True)
async def list_pages(
    gateway: TheGateway, caller: Reader, project_id: UUID, page: RequestedPage, status: WantedStatus
) -> SubmissionList:
    """The pages that were handed in, newest first. Review them at /v1/submissions."""
    async with gateway.db.snapshot() as tx:
        project = await projects.get_owned(tx, project_id, caller.account.id)
        page = page.but(limit=min(page.limit, MAX_ANSWERS_LISTED // project.terms.page_size))
        found = await submissions.list_for_buyer(tx, project_id, status, page)
        views = await with_answers(tx, found, gateway.settings)
    return SubmissionList(submissions=views, next_cursor=page.next_cursor(found))


@router.get("/{project_id}/results")
async def list_results(
    gateway: TheGateway,
    caller: Reader,
    project_id: UUID,
    limit: Annotated[int, Query(ge=1, le=MAX_RESULTS)] = DEFAULT_LIMIT,
    cursor: Annotated[str | None, Query(description="The last page's next_cursor")] = None,
    flagged: Annotated[bool, Query(description="Only gold that good people keep failing")] = False,
) -> Results:
    """Every item in order, with its answers that are paid for or wait for review."""
    async with gateway.db.snapshot() as tx:
        project = await projects.get_owned(tx, project_id, caller.account.id)
        found = await results.list_items(
            tx, project_id, _number_in(cursor), limit, only_flagged=flagged
        )
        crowds = await records.crowds_for(tx, project, found)
    views = await asyncio.to_thread(
        lambda: [ResultResponse.of(one, project.terms, crowds, gateway.settings) for one in found]
    )
    is_all = not found or found[-1].item.number >= project.items_total
    return Results(results=views, next_cursor=None if is_all else str(found[-1].item.number))


def _number_in(cursor: str | None) -> int:
    if not cursor:
        return 0
    if not (cursor.isascii() and cursor.isdigit() and len(cursor) <= len(str(MAX_ITEMS))):
        raise Invalid("cursor must be the next_cursor of an earlier page")
    return int(cursor)
