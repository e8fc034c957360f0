"""Invitation links: the operator's page of them, and where one leads."""

from uuid import UUID

from fastapi import APIRouter, Response

from api.paging import RequestedPage
from api.web.pages import ThePages
from api.web.sign_in import HOME
from api.web.visitors import Operator, Sent, Visitor
from domain.accounts.invitation_links import label_in
from domain.accounts.letters import invited_in
from domain.text import Text
from store.accounts import invitation_links

router = APIRouter()

_PAGE = "/console/invitations"
_MAX_PASTED_CHARACTERS = 50_000


@router.get(_PAGE)
async def show_links(pages: ThePages, _: Operator, page: RequestedPage) -> Response:
    async with pages.gateway.db.connection() as conn:
        links = await invitation_links.list_all(conn, page)
    return pages.show("console/invitations", links=links, cursor=page.next_cursor(links))


@router.post(_PAGE)
async def make_link(pages: ThePages, caller: Operator, sent: Sent) -> Response:
    label = label_in(sent["label"])
    async with pages.gateway.db.transaction() as tx:
        await invitation_links.add(tx, caller.account.id, sent.idempotency_key, label)
    return pages.go(_PAGE, "The link is ready to share.")


@router.post(_PAGE + "/{invitation_id}")
async def mail_link(pages: ThePages, caller: Operator, sent: Sent, invitation_id: UUID) -> Response:
    addresses = invited_in(sent.at_most("addresses", _MAX_PASTED_CHARACTERS))
    key, base_url = sent.idempotency_key, pages.gateway.settings.base_url
    async with pages.gateway.db.transaction() as tx:
        link = await invitation_links.get(tx, invitation_id)
        await invitation_links.send(tx, caller.account.id, key, link, addresses, base_url)
    return pages.go(_PAGE, f"Invitations on their way: {len(addresses)}.")


@router.get("/join/{token}")
async def follow_link(pages: ThePages, visitor: Visitor, token: Text) -> Response:
    """A newcomer passes here twice: before signing in, and after."""
    async with pages.gateway.db.connection() as conn:
        link = await invitation_links.get_by_token(conn, token)
        if visitor is None:
            return pages.go(f"/sign-in?next=/join/{link.token}")
        await invitation_links.note_arrival(conn, link, visitor.person.id)
    return pages.go(HOME)
