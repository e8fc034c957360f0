"""The appeals against a buyer that nobody has ruled on."""

from fastapi import APIRouter, Response

from api.paging import RequestedPage
from api.web.pages import PAGE_ROWS, ThePages
from api.web.visitors import Buyer
from store.accounts import complaints, lookup
from store.collection import submissions
from store.scored import jobs as scored_jobs

router = APIRouter(prefix="/desk")


@router.get("/appeals")
async def show_appeals(pages: ThePages, caller: Buyer, page: RequestedPage) -> Response:
    page = page.but(limit=PAGE_ROWS)
    async with pages.gateway.db.snapshot() as tx:
        found = await complaints.list_open_against(tx, caller.account.id, page.one_more)
        found, cursor = page.cut(found)
        ids = [appeal.id for appeal in found]
        records = await lookup.records_by_id(tx, ids)
        # A record has even what is withheld from the buyer, so the work is shown from here.
        work = {one.id: one for one in await submissions.get_work(tx, ids)}
        scored = await scored_jobs.by_id(tx, {record.job_id for record in records.values()})
    return pages.show(
        "desk/appeals", appeals=found, records=records, work=work, scored=scored, cursor=cursor
    )
