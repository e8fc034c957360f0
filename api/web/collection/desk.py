"""The buyer's desk: the terms, and a job's review grid and downloads."""

from uuid import UUID

from fastapi import APIRouter, Response

from api.access import count
from api.exports import WantedExport
from api.opendojo.download import MAX_FILES, export_job, zip_of
from api.operations.collection import submissions as operations
from api.operations.collection import triage
from api.paging import RequestedPage
from api.web.buying import charts
from api.web.collection.filters import RequestedFilter
from api.web.pages import ThePages, local_path
from api.web.visitors import Buyer, Person, Sent
from domain.accounts.rate_limits import DOWNLOADING
from domain.collection.likeness import Sort
from domain.collection.reviews import Decision
from domain.collection.submissions import Status
from domain.errors import Invalid
from domain.media.media import Modality
from store.accounts import accounts, complaints
from store.collection import filters, jobs, purchases, submissions

router = APIRouter(prefix="/desk")

_GRID_LENGTH = 48


@router.get("/terms")
async def show_terms(pages: ThePages, _: Person) -> Response:
    return pages.show("desk/terms")


@router.post("/terms")
async def accept_terms(pages: ThePages, caller: Person, sent: Sent, next: str = "") -> Response:
    if not sent["agree"]:
        raise Invalid("Tick the box to agree")
    async with pages.gateway.db.connection() as conn:
        await accounts.accept_terms(conn, caller.account.id)
    return pages.go(local_path(next, "/desk"), "You can now make keys and post jobs.")


@router.get("/jobs/{job_id}")
async def show_job(
    pages: ThePages,
    caller: Buyer,
    page: RequestedPage,
    wanted: RequestedFilter,
    job_id: UUID,
    status: Status = Status.PENDING,
    sort: Sort = Sort.LIKENESS,
) -> Response:
    page, now = page.but(limit=_GRID_LENGTH), pages.gateway.now()
    async with pages.gateway.db.connection() as conn:
        job = await jobs.get_owned(conn, job_id, caller.account.id)
        is_rankable = job.modality in (Modality.TEXT, Modality.IMAGE)
        can_rank = is_rankable and status is Status.PENDING and not wanted.given
        sort = sort if can_rank else Sort.NEWEST
        if can_rank:
            listed = await triage.list_work(conn, job, status, sort, page)
        else:
            which = filters.matching(wanted, now)
            found = await submissions.list_for_buyer(conn, job.id, status, page, which)
            listed = triage.Listed(found, page.next_cursor(found), {})
        appeals = await complaints.appeals_of(conn, [one.id for one in listed.work])
    async with pages.gateway.db.snapshot() as tx:
        progress = await charts.of_purchase(tx, purchases.JOBS, job.id, now)
    return pages.show(
        "desk/review",
        job=job,
        listed=listed,
        appeals=appeals,
        progress=progress,
        wanted=wanted,
        shown=status,
        sort=sort,
        can_rank=can_rank,
        zip_files=MAX_FILES,
    )


@router.get("/jobs/{job_id}/export")
async def export(pages: ThePages, caller: Buyer, wanted: WantedExport, job_id: UUID) -> Response:
    async with pages.gateway.db.connection() as conn:
        await count(pages.request, conn, caller.sharer_id, DOWNLOADING)
    return await export_job(pages.gateway, caller, wanted, job_id)


@router.get("/jobs/{job_id}/download")
async def download_job(
    pages: ThePages, caller: Buyer, page: RequestedPage, job_id: UUID
) -> Response:
    return await zip_of(pages.gateway, caller, job_id, page.offset)


@router.post("/submissions/{submission_id}/overturn")
async def overturn(pages: ThePages, caller: Buyer, sent: Sent, submission_id: UUID) -> Response:
    decision, key = Decision.OVERTURN, sent.idempotency_key
    await operations.review_one(pages.gateway, caller, submission_id, decision, None, key)
    return pages.back("Approved and paid.")
