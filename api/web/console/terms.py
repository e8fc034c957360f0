"""The operator's console: replacing the terms and the privacy notice, and giving a contact."""

from fastapi import APIRouter, Response

from api.web.pages import Pages, ThePages
from api.web.visitors import Fields, Operator, Sent
from domain.accounts.terms import MAX_CHARACTERS
from domain.errors import Invalid, Refusal
from domain.text import as_email
from store.accounts import operators, terms

router = APIRouter(prefix="/console/terms")


@router.get("")
async def show_texts(pages: ThePages, _: Operator) -> Response:
    return await _page(pages)


@router.post("")
async def publish(pages: ThePages, caller: Operator, sent: Sent) -> Response:
    try:
        async with pages.gateway.db.transaction() as tx:
            texts = await operators.publish_terms(
                tx, caller.account.id, sent["terms"], sent["privacy"], pages.gateway.now()
            )
    except Invalid as refusal:  # the form comes back with all that was typed
        return await _page(pages, sent, refusal)
    if texts is None:
        return pages.go("/console/terms", "Nothing has changed, so there is no new version.")
    return pages.go("/console/terms", f"Version {texts.version} is published.")


@router.post("/contact")
async def set_contact(pages: ThePages, caller: Operator, sent: Sent) -> Response:
    if (email := as_email(sent["contact"])) is None:
        raise Invalid("That does not look like an email address")
    async with pages.gateway.db.transaction() as tx:
        await operators.set_contact(tx, caller.account.id, email)
    return pages.go("/console/terms", "Saved.")


async def _page(
    pages: Pages, typed: Fields | None = None, refusal: Refusal | None = None
) -> Response:
    async with pages.gateway.db.connection() as conn:
        texts = await terms.get(conn, await terms.current_version(conn))
        contact = await terms.contact(conn, pages.gateway.settings)
    return pages.show_form(
        "console/terms",
        refusal,
        version=texts.version,
        values=typed or texts,
        contact=contact,
        longest=MAX_CHARACTERS,
    )
