"""A person's notices, and their choice of how to be told. A suspended account has them too."""

from uuid import UUID

from fastapi import APIRouter, Response

from api import cookies
from api.paging import RequestedPage
from api.web.pages import PAGE_ROWS, Pages, ThePages
from api.web.visitors import Sent, SignedIn
from domain.notices.boxes import Channel
from domain.notices.notices import NOTICES, Topic
from domain.notices.push import Subscription, published
from store.accounts import sessions
from store.database import Connection
from store.notices import boxes, notices, pushes

router = APIRouter(prefix=NOTICES)

_SETTINGS = f"{NOTICES}/settings"


@router.get("")
async def show_notices(pages: ThePages, caller: SignedIn, page: RequestedPage) -> Response:
    page, person_id = page.but(limit=PAGE_ROWS), caller.person.id
    async with pages.gateway.db.connection() as conn:
        shown, cursor = page.cut(await notices.list_for(conn, person_id, page.one_more))
        await notices.mark_read(conn, person_id, ids=[one.id for one in shown])
        unread_count = await notices.count_unread(conn, person_id)
    return pages.show("notices/list", notices=shown, cursor=cursor, unread_count=unread_count)


@router.post("/read")
async def mark_all_read(pages: ThePages, caller: SignedIn, _: Sent) -> Response:
    async with pages.gateway.db.connection() as conn:
        await notices.mark_read(conn, caller.person.id)
    return pages.go(NOTICES)


@router.get("/settings")
async def show_choices(pages: ThePages, caller: SignedIn) -> Response:
    async with pages.gateway.db.connection() as conn:
        return pages.show(
            "notices/settings",
            box=await boxes.get(conn, caller.person.id),
            is_subscribed=await pushes.is_subscribed(conn, await _session_id(pages, conn)),
            push_key=published(await pushes.vapid_key(conn)),
        )


@router.post("/settings")
async def choose(pages: ThePages, caller: SignedIn, sent: Sent) -> Response:
    async with pages.gateway.db.transaction() as tx:
        for channel in Channel:
            muted = [topic for topic in Topic if not sent[f"{channel}-{topic}"]]
            await boxes.mute(tx, caller.person.id, channel, muted)
    return pages.go(_SETTINGS, "Saved.")


@router.post("/push")
async def turn_push_on(pages: ThePages, caller: SignedIn, sent: Sent) -> Response:
    new = Subscription.read(sent["endpoint"], sent["p256dh"], sent["auth"], pages.gateway.settings)
    async with pages.gateway.db.transaction() as tx:
        await pushes.subscribe(tx, caller.person.id, await _session_id(pages, tx), new)
    return pages.go(_SETTINGS)


@router.post("/push/off")
async def turn_push_off(pages: ThePages, caller: SignedIn, _: Sent) -> Response:
    async with pages.gateway.db.connection() as conn:
        await pushes.unsubscribe(conn, await _session_id(pages, conn))
    return pages.go(_SETTINGS)


async def _session_id(pages: Pages, conn: Connection) -> UUID:
    return await sessions.hold(conn, cookies.read(pages.request, cookies.SESSION))
