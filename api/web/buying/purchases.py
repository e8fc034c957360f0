"""The desk's first page, with one list of everything bought, and the way to buy more."""

from typing import Annotated, Any

from fastapi import APIRouter, Depends, Response

from api.paging import RequestedPage
from api.web.buying import charts
from api.web.pages import PAGE_ROWS, Pages, ThePages
from api.web.visitors import Buyer
from domain.accounts.accounts import Caller
from domain.accounts.purchases import State
from domain.errors import Invalid
from domain.paging import Page
from store.accounts import complaints, purchases
from store.accounts.purchases import PURCHASES
from store.commands import approvals
from store.money import ledger

router = APIRouter(prefix="/desk")

_TO_REVIEW = "to_review"
_STATUSES = (_TO_REVIEW, *State)


class PurchaseList:
    """The list, as a request asks for it."""

    def __init__(self, pages: Pages, caller: Caller, page: Page, status: str) -> None:
        if status and status not in _STATUSES:
            raise Invalid(f"The status must be one of {', '.join(_STATUSES)}")
        self._pages, self._caller, self._status = pages, caller, status
        self._page = page.but(limit=PAGE_ROWS)

    async def of(self, kind: str) -> dict[str, Any]:
        """What `desk/purchases.html` needs. With no kind, it has them all."""
        if kind and kind not in PURCHASES:
            raise Invalid(f"The kind must be one of {', '.join(PURCHASES)}")
        status, only_waiting = self._status, self._status == _TO_REVIEW
        async with self._pages.gateway.db.snapshot() as tx:
            found, cursor = await purchases.list_for(
                tx,
                self._caller,
                self._page,
                kind=kind,
                state=State(status) if status and not only_waiting else None,
                only_waiting=only_waiting,
            )
        return {
            "purchases": found,
            "cursor": cursor,
            "kinds": PURCHASES,
            "statuses": _STATUSES,
            "chosen": {"kind": kind, "status": status},
        }


async def _list(
    pages: ThePages, caller: Buyer, page: RequestedPage, status: str = ""
) -> PurchaseList:
    return PurchaseList(pages, caller, page, status)


RequestedList = Annotated[PurchaseList, Depends(_list)]


@router.get("")
async def show_desk(
    pages: ThePages, caller: Buyer, listed: RequestedList, kind: str = ""
) -> Response:
    context, account_id, now = await listed.of(kind), caller.account.id, pages.gateway.now()
    async with pages.gateway.db.snapshot() as tx:
        context |= {
            "balances": await ledger.balances_of(tx, account_id),
            "waiting": await approvals.list_pending_for(tx, caller, now),
            "appeal_count": await complaints.count_open_against(tx, account_id),
            "spend": await charts.of_account(tx, account_id, now),
        }
    return pages.show("desk/home", **context)


@router.get("/projects")
@router.get("/jobs")
@router.get("/scored")
@router.get("/drops")
async def show_one_kind(pages: ThePages, caller: Buyer, listed: RequestedList) -> Response:
    return await show_desk(pages, caller, listed, pages.request.url.path.rpartition("/")[2])


@router.get("/new")
async def show_choices(pages: ThePages, _: Buyer) -> Response:
    return pages.show("desk/choices")
