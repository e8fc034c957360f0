"""The buyer's desk: its jobs, the terms, and the review grid."""

from uuid import UUID

from fastapi import APIRouter, Response

from api.opendojo.download import MAX_FILES, zip_of
from api.operations.collection import submissions as operations
from api.operations.collection import triage
from api.paging import RequestedPage
from api.web.pages import PAGE_ROWS, ThePages, local_path
from api.web.visitors import Buyer, Person, Sent
from domain.collection.likeness import Sort
from domain.collection.reviews import Decision
from domain.collection.submissions import Status
from domain.errors import Invalid
from domain.media.media import Modality
from domain.paging import Page
from store.accounts import accounts
from store.collection import jobs
from store.collection.projects import projects
from store.commands import approvals
from store.money import ledger

router = APIRouter(prefix="/desk")

_GRID_LENGTH = 48
_LATEST_PROJECTS = Page(limit=12)


@router.get("")
async def show_desk(pages: ThePages, caller: Buyer, page: RequestedPage) -> Response:
    page = page.but(limit=PAGE_ROWS)
    async with pages.gateway.db.connection() as conn:
        found = await jobs.list_owned(conn, caller.account.id, page)
        latest = await projects.list_owned(conn, caller.account.id, _LATEST_PROJECTS.one_more)
        balances = await ledger.balances_of(conn, caller.account.id)
        waiting = await approvals.list_pending_for(conn, caller, pages.gateway.now())
    latest, later_projects = _LATEST_PROJECTS.cut(latest)
    return pages.show(
        "desk/home",
        waiting=waiting,
        projects=latest,
        later_projects=later_projects,
        jobs=found,
        balances=balances,
        cursor=page.next_cursor(found),
    )


@router.get("/jobs")
async def list_jobs(pages: ThePages, caller: Buyer, page: RequestedPage) -> Response:
    page = page.but(limit=PAGE_ROWS)
    async with pages.gateway.db.connection() as conn:
        found = await jobs.list_owned(conn, caller.account.id, page)
    return pages.show("desk/jobs", jobs=found, cursor=page.next_cursor(found))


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
    job_id: UUID,
    status: Status = Status.PENDING,
    sort: Sort = Sort.LIKENESS,
) -> Response:
    page = page.but(limit=_GRID_LENGTH)
    async with pages.gateway.db.connection() as conn:
        job = await jobs.get_owned(conn, job_id, caller.account.id)
        can_rank = status is Status.PENDING and job.modality in (Modality.TEXT, Modality.IMAGE)
        sort = sort if can_rank else Sort.NEWEST
        listed = await triage.list_work(conn, job, status, sort, page)
    return pages.show(
        "desk/review",
        job=job,
        listed=listed,
        shown=status,
        sort=sort,
        can_rank=can_rank,
        zip_files=MAX_FILES,
    )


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
