"""The operator's console: finding things, accounts, the fee, the treasury and the log."""

from contextlib import AsyncExitStack, aclosing
from typing import Annotated
from uuid import UUID

from fastapi import APIRouter, Query, Response

from api.paging import RequestedPage
from api.web.pages import Pages, ThePages
from api.web.visitors import Operator, Sent
from api.web.wording import hundredths
from domain.complaints import MAX_CHARACTERS
from domain.errors import Invalid
from domain.money import BASIS_POINTS
from domain.paging import Page
from domain.text import Text
from store import accounts, installation, jobs, ledger, operators, submissions, transfers
from store.audit import audit
from store.chain import Chain, ChainUnavailable
from store.lookup import MAX_MATCHES, Matches, look_up
from store.reserves import read_reserves

router = APIRouter(prefix="/console")


@router.get("")
async def find_anything(pages: ThePages, _: Operator, q: Annotated[Text, Query()] = "") -> Response:
    async with pages.gateway.db.connection() as conn:
        matches = await look_up(conn, q.strip()[:200])
    return pages.show("console/find", q=q, matches=matches)


@router.get("/accounts/{account_id}")
async def show_account(pages: ThePages, _: Operator, account_id: UUID) -> Response:
    latest = Page(limit=MAX_MATCHES)
    async with pages.gateway.db.snapshot() as tx:
        account, balances = (
            await accounts.find(tx, account_id),
            await ledger.balances_of(tx, account_id),
        )
        record = await submissions.track_record(tx, account_id)
        matches = Matches(
            accounts=[],
            jobs=await jobs.list_owned(tx, account_id, latest),
            submissions=await submissions.list_for_contributor(tx, account_id, None, latest),
            transfers=await transfers.list_payouts(tx, account_id, latest),
        )
    return pages.show(
        "console/account", account=account, balances=balances, record=record, matches=matches
    )


@router.post("/accounts/{account_id}")
async def suspend(pages: ThePages, caller: Operator, sent: Sent, account_id: UUID) -> Response:
    is_suspended, note = not sent["restore"], sent.at_most("note", MAX_CHARACTERS)
    async with pages.gateway.db.transaction() as tx:
        await operators.set_suspended(
            tx, caller.account.id, account_id, note, is_suspended=is_suspended
        )
    return pages.back("The account is suspended." if is_suspended else "The account is restored.")


@router.get("/money")
async def show_money(pages: ThePages, _: Operator) -> Response:
    return await _money_page(pages, with_audit=False)


@router.post("/money")
async def run_audit(pages: ThePages, caller: Operator, _: Sent) -> Response:
    async with pages.gateway.db.connection() as conn:
        await operators.log(conn, caller.account.id, "Ran the audit", None)
    return await _money_page(pages, with_audit=True)


@router.post("/fee")
async def change_fee(pages: ThePages, caller: Operator, sent: Sent) -> Response:
    if (fee_bps := hundredths(sent["fee"], "The fee")) >= BASIS_POINTS:
        raise Invalid("The fee must be under 100%")
    async with pages.gateway.db.transaction() as tx:
        await operators.set_fee(tx, caller.account.id, fee_bps)
    return pages.go("/console/money", "The new fee applies to work that is submitted from now on.")


@router.get("/log")
async def show_log(pages: ThePages, _: Operator, page: RequestedPage) -> Response:
    async with pages.gateway.db.connection() as conn:
        actions = await operators.list_actions(conn, page)
    return pages.show("console/log", actions=actions, cursor=page.next_cursor(actions))


async def _money_page(pages: Pages, *, with_audit: bool) -> Response:
    db, settings = pages.gateway.db, pages.gateway.settings
    async with db.connection() as conn:
        url, fee_bps = (
            await installation.rpc_url(conn, settings),
            await installation.operators_fee_bps(conn),
        )
    reserves = report = problem = None
    async with AsyncExitStack() as stack:
        chain = await stack.enter_async_context(aclosing(Chain(url))) if url else None
        try:
            report = await audit(db, chain) if with_audit else None
            reserves = report.reserves if report else chain and await read_reserves(db, chain)
        except ChainUnavailable as error:
            problem = f"The chain did not answer ({error})."
    fee_bps = settings.collection_fee_bps if fee_bps is None else fee_bps
    return pages.show(
        "console/money", fee_bps=fee_bps, reserves=reserves, report=report, problem=problem
    )
