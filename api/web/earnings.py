"""A contributor's work of every kind, and their money."""

from uuid import UUID

from fastapi import APIRouter, Response

from api.operations import complaints
from api.operations.payouts import withdraw
from api.paging import RequestedPage
from api.signing import TheSigner
from api.web.pages import ThePages
from api.web.visitors import Person, Sent
from api.web.wording import hundredths
from domain.money import money
from domain.paging import Page
from store.accounts import complaints as complaint_store
from store.collection import submissions
from store.money import ledger, transfers
from store.money.funds import funds_of, pending_micros_of
from store.work import history

router = APIRouter()

PAGE_LENGTH = 20


@router.get("/submissions")
async def show_submissions(
    pages: ThePages, caller: Person, page: RequestedPage, signer: TheSigner
) -> Response:
    page = page.but(limit=PAGE_LENGTH)
    async with pages.gateway.db.connection() as conn:
        lines = await history.lines(conn, caller.account.id, page)
        appeals = await complaint_store.appeals_of(conn, [line.id for line in lines])
    cursor = page.next_cursor(lines)
    return pages.show("submissions", lines=lines, appeals=appeals, signer=signer, cursor=cursor)


@router.post("/submissions/{submission_id}/appeal")
async def appeal(pages: ThePages, caller: Person, sent: Sent, submission_id: UUID) -> Response:
    await complaints.appeal(pages.gateway, caller, submission_id, sent["text"])
    return pages.back("Your appeal is with an operator.")


@router.get("/earnings")
async def show_earnings(pages: ThePages, caller: Person, page: RequestedPage) -> Response:
    page = page.but(limit=PAGE_LENGTH)
    async with pages.gateway.db.snapshot() as tx:
        balances = await ledger.balances_of(tx, caller.account.id)
        funds = await funds_of(tx, caller.account.id, pages.gateway.now())
        openings = await transfers.openings_of(tx, caller.account.id)
        pending_micros = await pending_micros_of(tx, caller.account.id)
        record = await submissions.track_record(tx, caller.account.id)
        payouts = await transfers.list_payouts(tx, caller.account.id, Page(limit=20))
        earnings = await history.earnings(tx, caller.account.id, page)
    return pages.show(
        "earnings",
        balances=balances,
        funds=funds,
        record=record,
        pending_micros=pending_micros,
        free_up_to_micros=funds.withdrawable_micros(is_by_key=True) if openings.is_next_free else 0,
        fee_micros=money.from_cents(pages.gateway.settings.new_wallet_fee_cents),
        payouts=payouts,
        earnings=earnings,
        cursor=page.next_cursor(earnings),
        most_cents=money.whole_cents(funds.withdrawable_micros(is_by_key=False)),
        least_micros=money.from_cents(pages.gateway.settings.min_withdrawal_cents),
    )


@router.post("/earnings")
async def withdraw_earnings(pages: ThePages, caller: Person, sent: Sent) -> Response:
    amount_micros = money.from_cents(hundredths(sent["amount"], "The amount"))
    await withdraw(pages.gateway, caller, sent["address"], amount_micros, sent.idempotency_key)
    notice = f"{money.dollars(amount_micros)} is on its way to {sent['address']}."
    return pages.go("/earnings", notice)
