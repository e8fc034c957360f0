"""The buyer's desk: terms, keys, funds, and the review grid."""

from uuid import UUID

import segno
from fastapi import APIRouter, Response
from markupsafe import Markup

from api.opendojo.download import MAX_FILES, zip_of
from api.operations import submissions as operations
from api.paging import RequestedPage
from api.web.pages import ThePages
from api.web.visitors import Buyer, Person, Sent
from domain import solana
from domain.accounts import BUYER_SCOPES, MAX_KEYS, MAX_NAME_CHARACTERS
from domain.errors import Conflict, Invalid
from domain.reviews import Decision
from domain.submissions import Status
from store import accounts, deposits, jobs, ledger, statements, submissions

router = APIRouter(prefix="/desk")

_STATEMENT_LENGTH = 50
_GRID_LENGTH = 48


@router.get("")
async def show_desk(pages: ThePages, caller: Buyer, page: RequestedPage) -> Response:
    page = page.but(limit=30)
    async with pages.gateway.db.connection() as conn:
        found = await jobs.list_owned(conn, caller.account.id, page)
        balances = await ledger.balances_of(conn, caller.account.id)
    return pages.show("desk/home", jobs=found, balances=balances, cursor=page.next_cursor(found))


@router.get("/terms")
async def show_terms(pages: ThePages, _: Person) -> Response:
    return pages.show("desk/terms")


@router.post("/terms")
async def accept_terms(pages: ThePages, caller: Person, sent: Sent) -> Response:
    if not sent["agree"]:
        raise Invalid("Tick the box to agree")
    async with pages.gateway.db.connection() as conn:
        await accounts.accept_terms(conn, caller.account.id)
    return pages.go("/desk/keys", "You can now make keys and post jobs.")


@router.get("/keys")
async def show_keys(pages: ThePages, caller: Buyer) -> Response:
    async with pages.gateway.db.connection() as conn:
        return pages.show(
            "desk/keys", keys=await accounts.list_keys(conn, caller.account.id), minted=None
        )


@router.post("/keys")
async def mint_key(pages: ThePages, caller: Buyer, sent: Sent) -> Response:
    """Shown in this very answer, so that it is never kept anywhere, not even in a cookie."""
    account_id, name = caller.account.id, sent.at_most("name", MAX_NAME_CHARACTERS)
    async with pages.gateway.db.transaction() as tx:
        minted = await accounts.mint_key(tx, account_id, BUYER_SCOPES, name)
        if len(keys := await accounts.list_keys(tx, account_id)) > MAX_KEYS:
            raise Conflict(f"An account can have {MAX_KEYS} keys. Revoke one first.")
    return pages.show("desk/keys", keys=keys, minted=minted)


@router.post("/keys/{key_id}/revoke")
async def revoke_key(pages: ThePages, caller: Buyer, _: Sent, key_id: UUID) -> Response:
    async with pages.gateway.db.connection() as conn:
        await accounts.revoke_key(conn, caller.account.id, key_id)
    return pages.go("/desk/keys", "That key no longer works.")


@router.get("/funds")
async def show_funds(pages: ThePages, caller: Buyer, before: UUID | None = None) -> Response:
    address = await deposits.address_of(pages.gateway.db, caller.account.id)
    link = address and solana.pay_link(address, pages.gateway.settings.mint)
    async with pages.gateway.db.snapshot() as tx:
        balances = await ledger.balances_of(tx, caller.account.id)
        lines = await statements.lines(tx, caller.account.id, before, _STATEMENT_LENGTH)
    code = link and segno.make(link).svg_inline(omitsize=True, light="#fff", title="QR code")
    return pages.show(
        "desk/funds",
        address=address,
        link=link,
        qr_code=Markup(code or ""),
        balances=balances,
        lines=lines,
        older=lines[-1].id if len(lines) == _STATEMENT_LENGTH else None,
    )


@router.get("/jobs/{job_id}")
async def show_job(
    pages: ThePages,
    caller: Buyer,
    page: RequestedPage,
    job_id: UUID,
    status: Status = Status.PENDING,
) -> Response:
    page = page.but(limit=_GRID_LENGTH)
    async with pages.gateway.db.snapshot() as tx:
        job = await jobs.get_owned(tx, job_id, caller.account.id)
        found = await submissions.list_for_buyer(tx, job_id, status, page)
    return pages.show(
        "desk/review",
        job=job,
        submissions=found,
        shown=status,
        cursor=page.next_cursor(found),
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
