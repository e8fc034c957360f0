"""The console's first page: what needs an operator, the first steps, and the figures."""

from datetime import datetime
from typing import Annotated

from fastapi import APIRouter, Query, Response

from api.signing import TheSigner
from api.web.console.kinds import KINDS
from api.web.pages import Pages, ThePages
from api.web.visitors import Operator
from domain.accounts.figures import USUAL_WINDOW_DAYS, WINDOW_DAYS, window
from domain.text import Text
from store.accounts import complaints, doubts, figures
from store.accounts.lookup import look_up
from store.database import Connection
from store.money import chargebacks, transfers

router = APIRouter(prefix="/console")


@router.get("")
async def show_home_or_find(
    pages: ThePages,
    _: Operator,
    signer: TheSigner,
    q: Annotated[Text | None, Query()] = None,
    days: int = USUAL_WINDOW_DAYS,
) -> Response:
    if q is None:
        return await _home(pages, days)
    async with pages.gateway.db.connection() as conn:
        matches = await look_up(conn, q.strip()[:200])
    return pages.show("console/find", q=q, matches=matches, kinds=KINDS, signer=signer)


async def _home(pages: Pages, days: int) -> Response:
    now = pages.gateway.now()
    async with pages.gateway.db.snapshot() as tx:
        return pages.show(
            "console/home",
            days=days,
            windows=WINDOW_DAYS,
            figures=await figures.read(tx, window(days, now)),
            steps=await figures.first_steps(tx),
            waiting=await _waiting(tx, now),
        )


async def _waiting(tx: Connection, now: datetime) -> dict[str, int]:
    """The lengths of the very lists that the Queues page shows."""
    under_way = await transfers.list_open(tx)
    return {
        "Appeals": len(await complaints.open_appeals(tx)),
        "Reports": len(await complaints.open_reports(tx)),
        "Doubtful jobs": len(await doubts.list_open(tx)),
        **{k.queue.label: len(await k.queue.read(tx)) for k in KINDS.values() if k.queue},
        "Frozen money": len(await chargebacks.frozen_by_account(tx)),
        "Held withdrawals": sum(one.is_held for one in under_way),
        "Stuck transfers": sum(one.needs_operator(now) for one in under_way),
    }
