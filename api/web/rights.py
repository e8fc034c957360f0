"""The terms and the privacy notice, agreeing to them, and withdrawing paid work."""

import asyncio
from typing import Annotated, NamedTuple
from uuid import UUID

from fastapi import APIRouter, Query, Response

from api.operations import rights
from api.projects.guidelines import as_html
from api.web.pages import Pages, ThePages, local_path
from api.web.sign_in import HOME
from api.web.visitors import Person, Sent, Visitor
from domain.accounts.accounts import Caller
from domain.accounts.consent import ConsentRequest, Standing, Subject
from domain.errors import Invalid
from store.accounts import consents, terms
from store.database import Connection

router = APIRouter()

_Version = Annotated[int | None, Query(ge=1, lt=2**31)]


class Asking(NamedTuple):
    """What a job's page must ask before its work can start."""

    standing: Standing
    missing: list[Subject]

    @property
    def is_in_the_way(self) -> bool:
        return bool(self.missing) or self.standing.has_withdrawn


async def asking_for(
    conn: Connection, visitor: Caller | None, job_id: UUID, request: ConsentRequest
) -> Asking | None:
    """None if nothing is in the way."""
    if visitor is None:
        return None
    standing = await consents.standing(conn, visitor.person.id, job_id)
    asking = Asking(standing, standing.lacks(request.subjects))
    return asking if asking.is_in_the_way else None


@router.get("/terms")
async def show_terms(pages: ThePages, _: Visitor, version: _Version = None) -> Response:
    return await _show_text(pages, "terms", version)


@router.get("/privacy")
async def show_privacy(pages: ThePages, _: Visitor, version: _Version = None) -> Response:
    return await _show_text(pages, "privacy", version)


@router.get("/consent")
async def ask(pages: ThePages, caller: Person, to: str = "", next: str = HOME) -> Response:
    async with pages.gateway.db.connection() as conn:
        standing = await consents.standing(conn, caller.person.id)
    missing = standing.lacks([Subject.TERMS, *_subjects_in(to)])
    if not missing:
        return pages.go(local_path(next, HOME), "You have agreed already.")
    return pages.show("consent/ask", asking=Asking(standing, missing), next=local_path(next, HOME))


@router.post("/consent")
async def agree(pages: ThePages, caller: Person, sent: Sent) -> Response:
    asked, version = _subjects_in(sent["asked"]), sent.at_most("version", 9)
    if not (asked and version.isdecimal() and all(sent[subject] for subject in asked)):
        raise Invalid("Tick each box to agree")
    async with pages.gateway.db.transaction() as tx:
        now = pages.gateway.now()
        await consents.agree(tx, caller.person.id, int(version), asked, now, is_by_key=False)
    return pages.go(local_path(sent["next"], HOME))


@router.get("/submissions/{submission_id}/consent")
async def show_rights(pages: ThePages, caller: Person, submission_id: UUID) -> Response:
    found = await rights.rights_in(pages.gateway, caller, submission_id)
    return pages.show("consent/work", rights=found)


@router.post("/submissions/{submission_id}/withdraw")
async def withdraw(pages: ThePages, caller: Person, _: Sent, submission_id: UUID) -> Response:
    await rights.withdraw(pages.gateway, caller, submission_id)
    return pages.go(f"/submissions/{submission_id}/consent")


def _subjects_in(listed: str) -> list[Subject]:
    return [subject for subject in Subject if subject in listed.split(",")]


async def _show_text(pages: Pages, name: str, version: int | None) -> Response:
    async with pages.gateway.db.connection() as conn:
        current = await terms.current_version(conn)
        texts = await terms.get(conn, version or current)
        contact = await terms.contact(conn, pages.gateway.settings)
    body = await asyncio.to_thread(as_html, getattr(texts, name))
    return pages.show(
        "consent/text", name=name, texts=texts, body=body, current=current, contact=contact
    )
