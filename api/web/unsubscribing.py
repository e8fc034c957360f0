"""The link in every mail of notices. A mail program posts to it with no cookie, by RFC 8058."""

from uuid import UUID

from fastapi import APIRouter, Response

from api.web.pages import ThePages
from domain.notices.boxes import Channel, account_of_token
from domain.notices.notices import Topic
from store import installation
from store.accounts import accounts
from store.database import Connection
from store.notices import boxes

router = APIRouter(prefix="/unsubscribe/{token}")


@router.get("")
async def offer_to_unsubscribe(pages: ThePages, token: str) -> Response:
    """It changes nothing, since mail scanners open every link."""
    async with pages.gateway.db.connection() as conn:
        await _account_id(conn, token)
    return pages.show("notices/unsubscribe", is_done=False, here="/notices/settings")


@router.post("")
async def unsubscribe(pages: ThePages, token: str) -> Response:
    async with pages.gateway.db.connection() as conn:
        account = await accounts.find(conn, await _account_id(conn, token))
        if account.deleted_at is None:
            await boxes.mute(conn, account.id, Channel.MAIL, list(Topic))
    return pages.show("notices/unsubscribe", is_done=True, here="/notices/settings")


async def _account_id(conn: Connection, token: str) -> UUID:
    return account_of_token(await installation.secret(conn, installation.LINK_SECRET), token)
