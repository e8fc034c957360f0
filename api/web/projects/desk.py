"""A buyer's projects: a draft, and starting, stopping and exporting one."""

from uuid import UUID

from fastapi import APIRouter, Response

from api.access import count
from api.operations.projects import projects as operations
from api.projects.exports import WantedProjectExport, export_of
from api.projects.guidelines import guidelines_of
from api.web.pages import Pages, ThePages
from api.web.projects.desk_answers import show_overview
from api.web.projects.desk_previews import Preview, made_up_item
from api.web.visitors import Buyer, Sent
from domain.accounts.accounts import Caller
from domain.accounts.rate_limits import DOWNLOADING
from domain.collection.projects.estimates import estimate_of
from domain.collection.projects.markdown import pictures_in
from domain.collection.projects.projects import Project, ProjectStatus
from domain.collection.projects.quality.warnings import warnings_of
from store.collection.projects import files, items, projects

router = APIRouter(prefix="/desk/projects")

_TIMED_ITEMS = 20
_PREVIEWED_ITEMS = 5


@router.get("/{project_id}")
async def show_project(pages: ThePages, caller: Buyer, project_id: UUID) -> Response:
    project = await _owned(pages, caller, project_id)
    show = _show_draft if project.status is ProjectStatus.DRAFT else show_overview
    return await show(pages, project)


@router.get("/{project_id}/items")
async def show_adding(pages: ThePages, caller: Buyer, project_id: UUID) -> Response:
    return pages.show("desk/projects/items", project=await _owned(pages, caller, project_id))


@router.get("/{project_id}/downloads")
async def show_downloads(pages: ThePages, caller: Buyer, project_id: UUID) -> Response:
    return pages.show("desk/projects/downloads", project=await _owned(pages, caller, project_id))


@router.get("/{project_id}/export")
async def export(
    pages: ThePages, caller: Buyer, wanted: WantedProjectExport, project_id: UUID
) -> Response:
    async with pages.gateway.db.connection() as conn:
        await count(pages.request, conn, caller.sharer_id, DOWNLOADING)
    return await export_of(pages.gateway, caller, project_id, wanted)


@router.post("/{project_id}/start")
async def start(pages: ThePages, caller: Buyer, sent: Sent, project_id: UUID) -> Response:
    await operations.start(pages.gateway, caller, project_id, sent.idempotency_key)
    return pages.go(f"/desk/projects/{project_id}", "The project is running.")


@router.post("/{project_id}/stop")
async def stop(pages: ThePages, caller: Buyer, _: Sent, project_id: UUID) -> Response:
    await operations.stop(pages.gateway, caller, project_id)
    return pages.go(f"/desk/projects/{project_id}", "The project is stopped.")


@router.post("/{project_id}/delete")
async def delete(pages: ThePages, caller: Buyer, _: Sent, project_id: UUID) -> Response:
    await operations.delete(pages.gateway, caller, project_id)
    return pages.go("/desk", "The draft is deleted.")


async def _show_draft(pages: Pages, project: Project) -> Response:
    terms, settings = project.terms, pages.gateway.settings
    names = pictures_in(terms.guidelines)
    async with pages.gateway.db.snapshot() as tx:
        samples = await items.first(tx, project.id, _TIMED_ITEMS) or [made_up_item(terms)]
        guidelines = await guidelines_of(tx, project)
        pictures = await files.by_name(tx, project, names)
    estimate = estimate_of(project, samples, settings)
    preview = Preview.of(terms.title, guidelines, terms, samples[:_PREVIEWED_ITEMS], estimate)
    return pages.show(
        "desk/projects/draft",
        project=project,
        estimate=estimate,
        warnings=warnings_of(project, settings, samples),
        preview=preview.model_dump(mode="json"),
        pictures={name: name in pictures for name in names},
    )


async def _owned(pages: Pages, caller: Caller, project_id: UUID) -> Project:
    async with pages.gateway.db.connection() as conn:
        return await projects.get_owned(conn, project_id, caller.account.id)
