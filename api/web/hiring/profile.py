"""A trainer's profile: editing it, filling it from a resume, and how others see it."""

import asyncio

from fastapi import APIRouter, Response

from api import links
from api.operations.hiring import applying
from api.web.hiring.forms import profile_fields, profile_from
from api.web.pages import Pages, ThePages, local_path
from api.web.visitors import Fields, Person, Sent, SentForm, Visitor
from domain.accounts.accounts import Caller, Scope
from domain.errors import Invalid, Refusal
from domain.hiring.listings import ListingStatus
from domain.hiring.profiles import MAX_ENTRIES, Profile
from domain.paging import Page
from store.hiring import listings, trainers

router = APIRouter(prefix="/profile")


@router.get("")
async def show_own(pages: ThePages, caller: Person) -> Response:
    return await _form(pages, caller)


@router.post("")
async def save(pages: ThePages, caller: Person, sent: Sent) -> Response:
    try:
        profile = profile_from(sent)
    except Invalid as refusal:
        return await _form(pages, caller, sent, refusal)
    async with pages.gateway.db.connection() as conn:
        await trainers.save(conn, caller.person.id, profile)
    return pages.go(local_path(sent["next"], "/profile"), "Your profile is saved.")


@router.post("/resume")
async def fill_from_resume(pages: ThePages, caller: Person, form: SentForm) -> Response:
    try:
        suggested = await applying.suggest_profile(pages.gateway, caller, form.file)
    except Refusal as refusal:
        return await _form(pages, caller, None, refusal)
    return await _form(pages, caller, profile_fields(suggested), is_suggested=True)


@router.get("/{slug}")
async def show(pages: ThePages, visitor: Visitor, slug: str) -> Response:
    async with pages.gateway.db.connection() as conn:
        employer = visitor.seated(visitor.seat) if visitor else None
        trainer = await trainers.get_visible(conn, slug, employer)
        is_hiring = employer is not None and employer.holds(Scope.PROPOSALS_WRITE)
        open_jobs = (
            await listings.list_for(conn, employer, ListingStatus.OPEN, Page())
            if employer and is_hiring
            else []
        )
    response = await asyncio.to_thread(
        pages.show, "hiring/trainer", trainer=trainer, open_jobs=open_jobs
    )
    if not trainer.own.is_indexable:
        response.headers["X-Robots-Tag"] = "noindex"
    return response


async def _form(
    pages: Pages,
    caller: Caller,
    values: Fields | None = None,
    refusal: Refusal | None = None,
    *,
    is_suggested: bool = False,
) -> Response:
    async with pages.gateway.db.connection() as conn:
        trainer = await trainers.find(conn, caller.person.id)
    values = values or profile_fields(trainer.own if trainer else Profile())
    filled = [
        number
        for number in range(MAX_ENTRIES)
        if any(values[f"{name}-{number}"] for name in ("title", "place", "description"))
    ]
    blank = [number for number in range(MAX_ENTRIES) if number not in filled]
    return pages.show_form(
        "hiring/profile",
        refusal,
        values=values,
        entry_numbers=filled + blank[:1],
        public_path=links.profile_path(trainer) if trainer else None,
        next=values["next"] or pages.request.query_params.get("next", ""),
        is_suggested=is_suggested,
    )
