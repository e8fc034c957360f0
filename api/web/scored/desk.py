"""A buyer's pages for scored jobs."""

import re
from typing import Any
from uuid import UUID

from fastapi import APIRouter, Response

from api.access import count
from api.exports import WantedExport
from api.firsthand.exports import export_job
from api.operations import scored as operations
from api.paging import RequestedPage
from api.signing import TheSigner
from api.web.buying import charts, costs
from api.web.pages import PAGE_ROWS, Pages, ThePages
from api.web.visitors import Buyer, Fields, Sent
from api.web.wording import hundredths, naming_the_field
from domain.accounts.rate_limits import DOWNLOADING
from domain.commands.approvals import Charge
from domain.errors import Refusal
from domain.media.media import Format, Modality
from domain.money import money
from domain.scored.files import FileStatus
from domain.scored.jobs import MAX_FEEDBACK_CHARACTERS, charges_for
from domain.scored.orders import CancelScoredJob, RateScoredJob
from domain.scored.relevance import FILE_KINDS, warnings_about, warnings_for
from domain.scored.terms import Location, Terms
from store.accounts import complaints
from store.scored import files, jobs, purchases

router = APIRouter(prefix="/desk/scored")


@router.get("/new")
async def show_form(pages: ThePages, _: Buyer) -> Response:
    return _form(
        pages, Fields({"files_needed": "20", "files_per_submission": "1", Format.JPEG: "on"})
    )


@router.get("/new/cost")
async def show_cost(pages: ThePages, _: Buyer) -> Response:
    return costs.show_cost(pages, _cost(pages, costs.typed_so_far(pages)))


@router.post("/new")
async def post_job(pages: ThePages, caller: Buyer, sent: Sent) -> Response:
    try:
        job = await operations.post(pages.gateway, caller, _terms(sent), sent.idempotency_key)
    except Refusal as refusal:  # the form comes back with all that was typed
        return _form(pages, sent, refusal)
    return pages.go(f"/desk/scored/{job.id}", "Your job is posted.")


@router.get("/{scored_job_id}")
async def show_job(
    pages: ThePages,
    caller: Buyer,
    signer: TheSigner,
    page: RequestedPage,
    scored_job_id: UUID,
    status: FileStatus | None = None,
) -> Response:
    page = page.but(limit=PAGE_ROWS)
    async with pages.gateway.db.snapshot() as tx:
        job = await jobs.get(tx, scored_job_id, caller.account.id)
        counts = await files.counts_on(tx, job.id)
        waiting = FileStatus.PENDING_REVIEW
        status = status or (waiting if counts[waiting] else FileStatus.APPROVED)
        found = await files.list_on(tx, job.id, page, [status])
        appeals = await complaints.appeals_of(tx, [one.id for one in found])
        progress = await charts.of_purchase(tx, purchases.SCORED_JOBS, job.id, pages.gateway.now())
    return pages.show(
        "desk/scored/job",
        job=job,
        warnings=() if job.has_ended else warnings_for(job.terms, pages.gateway.settings),
        counts=counts,
        shown=status,
        files=found,
        appeals=appeals,
        progress=progress,
        cursor=page.next_cursor(found),
        signer=signer,
    )


@router.get("/{scored_job_id}/export")
async def export(
    pages: ThePages,
    caller: Buyer,
    wanted: WantedExport,
    scored_job_id: UUID,
    modality: Modality | None = None,
) -> Response:
    async with pages.gateway.db.connection() as conn:
        await count(pages.request, conn, caller.sharer_id, DOWNLOADING)
    return await export_job(pages.gateway, caller, wanted, scored_job_id, modality)


@router.post("/{scored_job_id}/cancel")
async def cancel(pages: ThePages, caller: Buyer, sent: Sent, scored_job_id: UUID) -> Response:
    order = CancelScoredJob(job_id=scored_job_id)
    await operations.change(pages.gateway, caller, order, sent.idempotency_key)
    return pages.go(f"/desk/scored/{scored_job_id}", "What was not spent is back in your balance.")


@router.post("/{scored_job_id}/rate")
async def rate(pages: ThePages, caller: Buyer, sent: Sent, scored_job_id: UUID) -> Response:
    await operations.owned(pages.gateway, caller, scored_job_id)
    feedback = sent.at_most("feedback", MAX_FEEDBACK_CHARACTERS) or None
    order = RateScoredJob(job_id=scored_job_id, rating=sent.stars, feedback=feedback)
    await operations.change(pages.gateway, caller, order, sent.idempotency_key)
    return pages.go(f"/desk/scored/{scored_job_id}", "Thank you.")


@router.post("/files/{file_id}")
async def review(pages: ThePages, caller: Buyer, sent: Sent, file_id: UUID) -> Response:
    approve, key = bool(sent["approve"]), sent.idempotency_key
    file = await operations.review(
        pages.gateway, caller, file_id, sent["reason"], key, approve=approve
    )
    return pages.go(f"/desk/scored/{file.job_id}", "Approved and paid." if approve else "Rejected.")


def _terms(sent: Fields) -> Terms:
    """The form uses the API's names, so that the same model can check it."""
    typed: dict[str, Any] = {name: sent[name] for name in Terms.model_fields if sent[name]}
    for name, text in typed.items():
        if name.startswith(("files_", "min_", "max_")) and re.fullmatch("[0-9]{1,9}", text):
            typed[name] = int(text)
    with naming_the_field():
        return Terms.model_validate(
            typed
            | {
                "price_per_file_cents": hundredths(sent["price"], "The price"),
                "accepted_formats": [one for one in Format if sent[one]],
                "location": {n: sent[n] for n in Location.model_fields if sent[n]} or None,
                "speech": {"yes": True, "no": False}.get(sent["speech"]),
                "wait_for_review": True,  # someone at the desk can decide, even in the sandbox
            }
        )


def _cost(pages: Pages, values: Fields) -> costs.Cost:
    def charges() -> tuple[Charge, ...]:
        price_micros = money.from_cents(hundredths(values["price"], "The price"))
        total_micros = price_micros * costs.whole_number(values["files_needed"])
        return charges_for(total_micros, pages.gateway.settings)

    return costs.cost_of(charges, "Total, held now")


def _form(pages: Pages, values: Fields, refusal: Refusal | None = None) -> Response:
    return pages.show_form(
        "desk/scored/new",
        refusal,
        values=values,
        cost=_cost(pages, values),
        warnings=warnings_about(FILE_KINDS, pages.gateway.settings, pays_at_once=False),
        formats=[one for one in Format if one is not Format.MP4_AUDIO],
    )
