"""The buyer's page of the people who have worked for it."""

from uuid import UUID

from fastapi import APIRouter, Response

from api.operations.collection import contributors as operations
from api.paging import RequestedPage
from api.web.pages import PAGE_ROWS, ThePages
from api.web.visitors import Buyer, Sent
from api.web.wording import hundredths, naming_the_field
from domain.collection.contributors.bonuses import BonusTerms
from domain.collection.contributors.contributors import Who
from domain.errors import Invalid
from domain.ids import find_id
from domain.money import money
from domain.paging import MAX_LIMIT, Page
from store.accounts import blocks
from store.collection.projects import projects

router = APIRouter(prefix="/desk")


@router.get("/contributors")
async def show_contributors(
    pages: ThePages,
    caller: Buyer,
    blocks_page: RequestedPage,
    project: str = "",
    after: UUID | None = None,
) -> Response:
    project_id, blocks_page = find_id(project), blocks_page.but(limit=PAGE_ROWS)
    found, last_id = await operations.listed(
        pages.gateway, caller, project_id, min_accuracy=None, cursor=after, limit=PAGE_ROWS
    )
    async with pages.gateway.db.connection() as conn:
        newest = await projects.list_owned(conn, caller.account.id, Page(limit=MAX_LIMIT))
        if project_id and project_id not in (one.id for one in newest):
            newest.append(await projects.get(conn, project_id))
        blocked = await blocks.list_for(conn, caller.account.id, blocks_page)
    return pages.show(
        "desk/contributors",
        contributors=found,
        last_id=last_id,
        projects=newest,
        project_id=project_id,
        blocks=blocked,
        cursor=blocks_page.next_cursor(blocked),
    )


@router.post("/contributors/bonus")
async def pay_bonus(pages: ThePages, caller: Buyer, sent: Sent) -> Response:
    amount_micros = money.from_cents(hundredths(sent["amount"], "The bonus"))
    with naming_the_field():
        terms = BonusTerms(
            contributor_id=sent["contributor"], amount_micros=amount_micros, reason=sent["reason"]
        )
    bonus = await operations.pay_bonus(pages.gateway, caller, terms, sent.idempotency_key)
    return pages.back(f"They have been paid {money.dollars(bonus.net_micros)}, after the fee.")


@router.post("/contributors/invitation")
async def invite(pages: ThePages, caller: Buyer, sent: Sent) -> Response:
    project_id, contributor_id = find_id(sent["project"]), find_id(sent["contributor"])
    if project_id is None or contributor_id is None:
        raise Invalid("Choose a project to invite them to")
    await operations.invite(pages.gateway, caller, project_id, [contributor_id])
    return pages.back("They are invited.")


@router.post("/contributors/{contributor_id}/block")
async def block_contributor(
    pages: ThePages, caller: Buyer, _: Sent, contributor_id: UUID
) -> Response:
    await operations.block(pages.gateway, caller, Who(contributor_id=contributor_id))
    return pages.back("They are blocked.")


@router.post("/submissions/{submission_id}/block")
async def block_sender(pages: ThePages, caller: Buyer, _: Sent, submission_id: UUID) -> Response:
    await operations.block(pages.gateway, caller, Who(submission_id=submission_id))
    return pages.back("They are blocked. You can undo that under People.")


@router.post("/blocks/{block_id}/remove")
async def unblock(pages: ThePages, caller: Buyer, _: Sent, block_id: UUID) -> Response:
    await operations.unblock(pages.gateway, caller, block_id)
    return pages.back("They can work for you again.")
