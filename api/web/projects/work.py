"""A contributor's pages for projects."""

import asyncio
from datetime import timedelta
from typing import Any
from uuid import UUID

from fastapi import APIRouter, Response

from api.operations.projects.pages import visible_project
from api.paging import RequestedPage
from api.places import CallersPlace
from api.projects.guidelines import guidelines_of
from api.projects.work_views import PracticeItem, practice_of
from api.web.pages import PAGE_ROWS, Pages, ThePages
from api.web.rights import Asking, asking_for
from api.web.visitors import NOBODY, Visitor
from domain.accounts.accounts import Caller
from domain.collection.projects.projects import Project, ProjectStatus
from domain.media.media import LENGTH_GRACE_MS, MAX_UPLOAD_BYTES
from store.collection import buyers
from store.collection.projects import items, projects
from store.collection.projects import pages as work_pages
from store.database import Connection

router = APIRouter(prefix="/projects")


@router.get("")
async def show_projects(
    pages: ThePages, visitor: Visitor, place: CallersPlace, page: RequestedPage
) -> Response:
    page, person_id = page.but(limit=PAGE_ROWS), visitor.account.id if visitor else NOBODY
    async with pages.gateway.db.connection() as conn:
        found = await projects.list_offered(conn, person_id, place.country, page)
        records = await buyers.records_of(conn, [one.job.buyer_id for one in found])
    cursor = page.next_cursor(found)
    return pages.show("projects/projects", projects=found, records=records, cursor=cursor)


@router.get("/{project_id}")
async def show_project(
    pages: ThePages, visitor: Visitor, place: CallersPlace, project_id: UUID
) -> Response:
    """Looking takes no page. The script does, when the person starts."""
    gateway, person_id = pages.gateway, visitor.account.id if visitor else NOBODY
    async with gateway.db.connection() as conn:
        project, applicant = await visible_project(
            conn, person_id, place, project_id, gateway.now()
        )
        records = await buyers.records_of(conn, [project.job.buyer_id])
        guidelines = await guidelines_of(conn, project)
        examples = await items.for_practice(conn, project)
        asking = await _asking(conn, visitor, project)
    practice = await asyncio.to_thread(
        practice_of, examples, project.terms, person_id, gateway.settings
    )
    return pages.show(
        "projects/work",
        project=project,
        guidelines=guidelines,
        asking=None if applicant.is_own_job else asking,
        record=records.get(project.job.buyer_id),
        lease=timedelta(seconds=gateway.settings.page_seconds),
        obstacle="This is your own project." if applicant.is_own_job else _why_idle(project),
        setup=_setup(pages, project, person_id, practice)
        if visitor and not (applicant.is_own_job or asking)
        else None,
    )


async def _asking(conn: Connection, visitor: Caller | None, project: Project) -> Asking | None:
    """A page that was taken before the terms changed can be finished."""
    asking = await asking_for(conn, visitor, project.id, project.terms.consent_request)
    if visitor and asking and not asking.standing.has_withdrawn:
        person = await work_pages.participant(conn, project, visitor.person.id)
        if await work_pages.leased_to(conn, person):
            return None
    return asking


def _why_idle(project: Project) -> str | None:
    """It stops nobody from handing in the page that they have."""
    if project.status is ProjectStatus.STOPPED:
        return "The buyer has stopped this project."
    if project.status is ProjectStatus.DONE:
        return (
            "No answer waits to be checked just now."
            if project.checked_id
            else "This project is finished."
        )
    return "This project is waiting for its buyer's money." if project.paused_for_funding else None


def _setup(
    pages: Pages, project: Project, person_id: UUID, practice: list[PracticeItem]
) -> dict[str, Any]:
    return {
        "project": str(project.id),
        "person": str(person_id),
        "form": project.terms.model_dump(mode="json", include={"show", "ask"}),
        "practice": [one.model_dump(mode="json") for one in practice],
        "limits": {"bytes": MAX_UPLOAD_BYTES, "grace_ms": LENGTH_GRACE_MS},
        "now": pages.gateway.now().isoformat(),
    }
