"""Posting, editing, pausing and deleting a job."""

import asyncio
from uuid import UUID

from fastapi import APIRouter, Response

from api.access import count
from api.opendojo.requests import CreateJob, UpdateJob
from api.operations.collection import jobs as operations
from api.web.buying import costs
from api.web.pages import Pages, ThePages
from api.web.visitors import Buyer, Fields, Sent
from api.web.wording import hundredths, naming_the_field, typed_dollars
from domain.accounts.rate_limits import POSTING
from domain.collection import quotes
from domain.collection.jobs import PAY_FLOOR_CENTS, Job, JobEdit
from domain.commands.approvals import Charge
from domain.errors import NotFound, Refusal
from domain.money import money
from store import installation
from store.collection import jobs

router = APIRouter(prefix="/desk/jobs")


@router.get("/new")
async def show_new_job(pages: ThePages, _: Buyer) -> Response:
    return await _new_job_form(pages, Fields(modality="image", pictures_desired="50", seconds="15"))


@router.get("/new/cost")
async def show_cost(pages: ThePages, _: Buyer) -> Response:
    return costs.show_cost(pages, await _cost(pages, costs.typed_so_far(pages)))


@router.post("/new")
async def post_job(pages: ThePages, caller: Buyer, sent: Sent) -> Response:
    try:
        seconds = {
            f"{kind}_length_max_seconds": sent["seconds"] or None for kind in ("audio", "video")
        }
        with naming_the_field():
            body = CreateJob.model_validate(_as_request(sent) | seconds)
            draft = await asyncio.to_thread(body.to_draft)
        async with pages.gateway.db.connection() as conn:
            await count(pages.request, conn, caller.token_id, POSTING)
        job = await operations.post(pages.gateway, caller, draft, sent.idempotency_key)
    except Refusal as refusal:  # the form comes back with all that was typed
        return await _new_job_form(pages, sent, refusal)
    return pages.go(f"/desk/jobs/{job.id}", "Your job is posted.")


@router.get("/{job_id}/edit")
async def show_edit(pages: ThePages, caller: Buyer, job_id: UUID) -> Response:
    job = await _owned(pages, caller.account.id, job_id)
    values = Fields(
        instructions=job.instructions,
        example_text=job.example_text or "",
        pay=typed_dollars(job.pay_micros),
        pictures_desired=str(job.target),
        max_members=str(job.max_members or ""),
        hourly_cap=str(job.hourly_cap or ""),
        daily_cap=str(job.daily_cap or ""),
        geo_restriction=", ".join(job.countries or ()),
    )
    return pages.show("desk/edit", job=job, values=values, problem=None)


@router.post("/{job_id}/edit")
async def edit_job(pages: ThePages, caller: Buyer, sent: Sent, job_id: UUID) -> Response:
    job = await _owned(pages, caller.account.id, job_id)
    try:
        with naming_the_field():
            edit = await asyncio.to_thread(UpdateJob.model_validate(_as_request(sent)).to_edit)
        await operations.edit(pages.gateway, caller, job_id, edit)
    except NotFound:
        raise
    except Refusal as refusal:
        return pages.show_form("desk/edit", refusal, job=job, values=sent)
    return pages.go(f"/desk/jobs/{job_id}", "Saved.")


@router.post("/{job_id}/pause")
async def pause_job(pages: ThePages, caller: Buyer, sent: Sent, job_id: UUID) -> Response:
    is_paused = not sent["resume"]
    await operations.edit(pages.gateway, caller, job_id, JobEdit(is_paused=is_paused))
    return pages.back("The job is paused." if is_paused else "The job is open again.")


@router.post("/{job_id}/delete")
async def delete_job(pages: ThePages, caller: Buyer, _: Sent, job_id: UUID) -> Response:
    await operations.delete(pages.gateway, caller, job_id)
    return pages.go("/desk", "The job is deleted.")


async def _new_job_form(pages: Pages, values: Fields, refusal: Refusal | None = None) -> Response:
    floors = {modality: money.from_cents(cents) for modality, cents in PAY_FLOOR_CENTS.items()}
    cost = await _cost(pages, values)
    return pages.show_form("desk/new", refusal, values=values, floors=floors, cost=cost)


async def _cost(pages: Pages, values: Fields) -> costs.Cost:
    async with pages.gateway.db.connection() as conn:
        fee_bps = await installation.operators_fee_bps(conn)

    def charges() -> tuple[Charge, ...]:
        pay_micros = money.from_cents(hundredths(values["pay"], "The pay"))
        target = costs.whole_number(values["pictures_desired"])
        return quotes.charges_for(pay_micros, target, fee_bps, pages.gateway.settings)

    return costs.cost_of(charges, "Total, at most")


def _as_request(sent: Fields) -> dict[str, object]:
    """The form uses the API's names, so that the API's model can check it."""
    return {name: value or None for name, value in sent.items()} | {
        "instructions": sent["instructions"],
        "pay_rate": hundredths(sent["pay"], "The pay"),
        "geo_restriction": sent["geo_restriction"].replace(",", " ").split() or None,
    }


async def _owned(pages: Pages, buyer_id: UUID, job_id: UUID) -> Job:
    async with pages.gateway.db.connection() as conn:
        return await jobs.get_owned(conn, job_id, buyer_id)
