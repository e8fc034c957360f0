"""An entrant's pages for drops."""

from uuid import UUID

from fastapi import APIRouter, Response

from api.operations import drops as operations
from api.paging import RequestedPage
from api.signing import signer_of
from api.web.pages import PAGE_ROWS, Pages, ThePages
from api.web.rights import asking_for
from api.web.visitors import Person, Sent, SentForm, Visitor
from domain.accounts.accounts import Caller
from domain.drops.orders import EnterDrop
from domain.errors import Refusal
from domain.media.media import MAX_UPLOAD_BYTES, Modality
from domain.paging import Page
from store.drops import drops

router = APIRouter(prefix="/drops")

_A_FEW = Page(limit=12)


@router.get("")
async def show_board(pages: ThePages, visitor: Visitor, page: RequestedPage) -> Response:
    page = page.but(limit=PAGE_ROWS)
    async with pages.gateway.db.snapshot() as tx:
        found = await drops.list_open(
            tx, page, pages.gateway.now(), visitor.person.id if visitor else None
        )
        return pages.show(
            "drops/board",
            drops=found,
            cursor=page.next_cursor(found),
            own=await drops.list_claimed(tx, visitor.person.id, _A_FEW) if visitor else [],
            latest=await drops.list_verified(tx, _A_FEW),
        )


@router.get("/{drop_id}")
async def show_drop(pages: ThePages, visitor: Visitor, drop_id: UUID) -> Response:
    return await _page(pages, visitor, drop_id)


@router.post("/{drop_id}/claim")
async def claim(pages: ThePages, caller: Person, _: Sent, drop_id: UUID) -> Response:
    await operations.visible(pages.gateway, caller, drop_id)
    await operations.claim(pages.gateway, caller, drop_id, None)
    return pages.go(f"/drops/{drop_id}")


@router.post("/{drop_id}/entry")
async def enter(
    pages: ThePages, caller: Person, form: SentForm, sent: Sent, drop_id: UUID
) -> Response:
    gateway = pages.gateway
    await operations.visible(gateway, caller, drop_id)
    try:
        files = [await operations.upload(gateway, caller, form.file)] if form.has_file else []
        order = EnterDrop(drop_id=drop_id, text=sent["text"], attachment_ids=[f.id for f in files])
        await operations.enter(gateway, caller, order, sent.idempotency_key)
    except Refusal as refusal:  # the page comes back with what was typed
        return await _page(pages, caller, drop_id, sent["text"], refusal)
    return pages.go(f"/drops/{drop_id}", "Your entry is in.")


async def _page(
    pages: Pages,
    caller: Caller | None,
    drop_id: UUID,
    typed: str = "",
    refusal: Refusal | None = None,
) -> Response:
    gateway = pages.gateway
    drop = await operations.visible(gateway, caller, drop_id)
    async with gateway.db.connection() as conn:
        asking = await asking_for(conn, caller, drop.id, drop.consent_request)
    return pages.show_form(
        "drops/drop",
        refusal,
        drop=drop,
        claim=caller and drop.claim_of(caller.person.id),
        variables=caller and await operations.variables_for(gateway, caller, drop),
        signer=await signer_of(gateway),
        typed=typed,
        asking=asking,
        max_bytes=MAX_UPLOAD_BYTES[Modality.IMAGE],
    )
