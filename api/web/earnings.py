"""A contributor's submissions, and their money."""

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
from store.collection import jobs, submissions
from store.collection.contributors import bonuses
from store.collection.projects import projects, results
from store.money import ledger, transfers
from store.money.funds import funds_of, pending_micros_of

router = APIRouter()


@router.get("/submissions")
async def show_submissions(
    pages: ThePages, caller: Person, page: RequestedPage, signer: TheSigner
) -> Response:
    page = page.but(limit=20)
    async with pages.gateway.db.connection() as conn:
        found = await submissions.list_for_contributor(conn, caller.account.id, None, page)
        found = await submissions.with_withheld_texts(conn, found)
        titles = {job.id: job.title for job in await jobs.get_all(conn, {s.job_id for s in found})}
        appeals = await complaint_store.appeals_of(conn, [s.id for s in found])
        handed_in = [one for one in found if one.answer_count]
        answers = await results.of_submissions(conn, [one.id for one in handed_in])
        their_projects = await projects.get_all(conn, {one.job_id for one in handed_in})
    return pages.show(
        "submissions",
        submissions=found,
        titles=titles,
        appeals=appeals,
        answers=answers,
        projects=their_projects,
        signer=signer,
        cursor=page.next_cursor(found),
    )


@router.post("/submissions/{submission_id}/appeal")
async def appeal(pages: ThePages, caller: Person, sent: Sent, submission_id: UUID) -> Response:
    await complaints.appeal(pages.gateway, caller, submission_id, sent["text"])
    return pages.back("Your appeal is with an operator.")


@router.get("/earnings")
async def show_earnings(pages: ThePages, caller: Person, page: RequestedPage) -> Response:
    page = page.but(limit=10)
    async with pages.gateway.db.snapshot() as tx:
        balances = await ledger.balances_of(tx, caller.account.id)
        funds = await funds_of(tx, caller.account.id, pages.gateway.now())
        openings = await transfers.openings_of(tx, caller.account.id)
        pending_micros = await pending_micros_of(tx, caller.account.id)
        record = await submissions.track_record(tx, caller.account.id)
        payouts = await transfers.list_payouts(tx, caller.account.id, Page(limit=20))
        received = await bonuses.list_received(tx, caller.account.id, page)
    return pages.show(
        "earnings",
        balances=balances,
        funds=funds,
        record=record,
        pending_micros=pending_micros,
        free_up_to_micros=funds.withdrawable_micros(is_by_key=True) if openings.is_next_free else 0,
        fee_micros=money.from_cents(pages.gateway.settings.new_wallet_fee_cents),
        payouts=payouts,
        bonuses=received,
        cursor=page.next_cursor(received),
        most_cents=money.whole_cents(funds.withdrawable_micros(is_by_key=False)),
        least_micros=money.from_cents(pages.gateway.settings.min_withdrawal_cents),
    )


@router.post("/earnings")
async def withdraw_earnings(pages: ThePages, caller: Person, sent: Sent) -> Response:
    amount_micros = money.from_cents(hundredths(sent["amount"], "The amount"))
    await withdraw(pages.gateway, caller, sent["address"], amount_micros, sent.idempotency_key)
    return pages.go("/earnings", f"{money.dollars(amount_micros)} is on its way to your wallet.")
