"""A contributor's pages for scored jobs. Its files are sent by script, to /work/v1."""

from uuid import UUID

from fastapi import APIRouter, Response

from api.operations import scored as operations
from api.paging import RequestedPage
from api.signing import TheSigner
from api.web.pages import PAGE_ROWS, ThePages
from api.web.rights import asking_for
from api.web.visitors import NOBODY, Person, Sent, Visitor
from api.web.wording import naming_the_field
from domain.paging import Page
from domain.scored.terms import Position
from store.accounts import complaints
from store.scored import files, jobs, slots

router = APIRouter()

_FILES_SHOWN = Page(limit=PAGE_ROWS)


@router.get("/scored")
async def show_jobs(pages: ThePages, visitor: Visitor, page: RequestedPage) -> Response:
    page, person_id = page.but(limit=PAGE_ROWS), visitor.person.id if visitor else NOBODY
    async with pages.gateway.db.connection() as conn:
        found, own_ids = await jobs.list_with_room(conn, person_id, page), set()
        if visitor is not None:
            held = await slots.held_by(conn, visitor.person.id)
            own_ids = {slot.job_id for slot in held}
            own_ids |= {
                one.job_id for one in await files.list_own(conn, visitor.person.id, _FILES_SHOWN)
            }
        own = await jobs.by_id(conn, own_ids)
    others = [job for job in found if job.id not in own]
    return pages.show(
        "scored/jobs",
        jobs=others,
        own=[job.for_contributors for job in own.values()],
        cursor=page.next_cursor(found),
    )


@router.get("/scored/{scored_job_id}")
async def show_job(
    pages: ThePages, visitor: Visitor, signer: TheSigner, scored_job_id: UUID
) -> Response:
    person_id = visitor.person.id if visitor else None
    async with pages.gateway.db.snapshot() as tx:
        job = await operations.visible(tx, person_id, scored_job_id)
        own = await files.list_own(tx, person_id, _FILES_SHOWN, job.id) if person_id else []
        return pages.show(
            "scored/job",
            job=job,
            slot=person_id and await slots.find_live(tx, job.id, person_id),
            files=own,
            asking=await asking_for(tx, visitor, job.id, job.terms.consent_request),
            appeals=await complaints.appeals_of(tx, [file.id for file in own]),
            signer=signer,
        )


@router.post("/scored/{scored_job_id}/slots")
async def accept(pages: ThePages, caller: Person, sent: Sent, scored_job_id: UUID) -> Response:
    with naming_the_field():
        position = Position.model_validate(dict(sent)) if sent["latitude"] else None
    await operations.accept(pages.gateway, caller, scored_job_id, position)
    return pages.go(f"/scored/{scored_job_id}")


@router.post("/slots/{slot_id}/release")
async def release(pages: ThePages, caller: Person, _: Sent, slot_id: UUID) -> Response:
    await operations.release(pages.gateway, caller, slot_id)
    return pages.go("/feed", "Someone else can now have that place.")
