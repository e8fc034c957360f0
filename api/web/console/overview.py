"""The operator's console: the fee, the treasury and the log."""

from contextlib import AsyncExitStack, aclosing

from fastapi import APIRouter, Response

from api.paging import RequestedPage
from api.web.pages import Pages, ThePages
from api.web.visitors import Operator, Sent
from api.web.wording import hundredths
from domain.errors import Invalid
from domain.money.money import BASIS_POINTS
from store import installation
from store.accounts import operators
from store.money import sanctions
from store.money.audit import audit
from store.money.chain import Chain, ChainUnavailable
from store.money.reserves import read_reserves

router = APIRouter(prefix="/console")


@router.get("/money")
async def show_money(pages: ThePages, _: Operator) -> Response:
    return await _money_page(pages, with_audit=False)


@router.post("/money")
async def run_audit(pages: ThePages, caller: Operator, _: Sent) -> Response:
    async with pages.gateway.db.connection() as conn:
        await operators.log(conn, caller.account.id, operators.RAN_THE_AUDIT, None)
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
    db, settings, now = pages.gateway.db, pages.gateway.settings, pages.gateway.now()
    async with db.connection() as conn:
        url, fee_bps = (
            await installation.rpc_url(conn, settings),
            await installation.operators_fee_bps(conn),
        )
        sanctioned_count = await sanctions.count(conn)
    reserves = report = problem = None
    async with AsyncExitStack() as stack:
        chain = (
            await stack.enter_async_context(aclosing(Chain(url, settings.chain_batch_size)))
            if url
            else None
        )
        try:
            report = await audit(db, chain, now) if with_audit else None
            reserves = report.reserves if report else chain and await read_reserves(db, chain, now)
        except ChainUnavailable as error:
            problem = f"The chain did not answer ({error})."
    fee_bps = settings.collection_fee_bps if fee_bps is None else fee_bps
    return pages.show(
        "console/money",
        fee_bps=fee_bps,
        reserves=reserves,
        report=report,
        problem=problem,
        sanctioned_count=sanctioned_count,
    )
