"""The public pages of hiring jobs, and applying for one."""

from uuid import UUID

from fastapi import APIRouter, Response

from api.filters import WantedListings
from api.operations.hiring import applying
from api.paging import RequestedPage
from api.web.pages import PAGE_ROWS, Pages, ThePages
from api.web.rights import asking_for
from api.web.visitors import Fields, Person, Sent, Visitor
from api.web.wording import decimal, typed_dollars
from domain.accounts.accounts import Caller
from domain.errors import Invalid, JobNotFound, ProfileIncomplete, Refusal, Unauthenticated
from domain.hiring.listings import CONSENT_REQUEST
from domain.hiring.matching import Matcher
from domain.hiring.profiles import check_complete
from domain.hiring.vocabulary import DATA_TYPES, LABEL_TYPES
from domain.money import money
from store.hiring import marketplace, trainers

router = APIRouter()

_ID_CHARACTERS = 36


@router.get("/jobs")
async def show_listings(
    pages: ThePages, visitor: Visitor, page: RequestedPage, filters: WantedListings
) -> Response:
    person_id = visitor.person.id if visitor else None
    if filters.tab != "search" and person_id is None:
        raise Unauthenticated
    async with pages.gateway.db.connection() as conn:
        found, cursor = await marketplace.browse(
            conn, person_id, filters, page.but(limit=PAGE_ROWS)
        )
        trainer = await trainers.find(conn, person_id) if person_id else None
    return pages.show(
        "hiring/listings",
        listings=found,
        cursor=cursor,
        query={name: value for name, value in filters if value},
        matcher=Matcher(trainer.own) if trainer else None,
        data_types=DATA_TYPES.names,
        label_types=LABEL_TYPES.names,
    )


@router.get("/jobs/{slug_and_id}")
async def show_listing(pages: ThePages, visitor: Visitor, slug_and_id: str) -> Response:
    person_id = visitor.person.id if visitor else None
    try:
        listing_id = UUID(slug_and_id[-_ID_CHARACTERS:])
    except ValueError:
        raise JobNotFound from None
    async with pages.gateway.db.connection() as conn:
        listing, proposal = await applying.visible_listing(conn, person_id, listing_id)
        saved = await marketplace.saved_ids(conn, person_id) if person_id else set()
    return pages.show(
        "hiring/listing",
        listing=listing,
        standing=proposal.standing_for_trainer(listing) if proposal else None,
        is_saved=listing_id in saved,
        consent_request=CONSENT_REQUEST,
    )


@router.post("/jobs/{listing_id}/saved")
async def save_listing(pages: ThePages, caller: Person, sent: Sent, listing_id: UUID) -> Response:
    await applying.set_saved(pages.gateway, caller, listing_id, is_saved=bool(sent["save"]))
    return pages.go(f"/jobs/{listing_id}", "Saved." if sent["save"] else "No longer saved.")


@router.get("/jobs/{listing_id}/apply")
async def show_application(pages: ThePages, caller: Person, listing_id: UUID) -> Response:
    try:
        return await _application(pages, caller, listing_id)
    except ProfileIncomplete:
        return pages.go(f"/profile?next=/jobs/{listing_id}/apply", "First, say who you are.")


@router.post("/jobs/{listing_id}/interview")
async def be_interviewed(pages: ThePages, caller: Person, sent: Sent, listing_id: UUID) -> Response:
    if sent["begin"]:
        await applying.begin_interview(pages.gateway, caller, listing_id)
    else:
        await applying.answer(pages.gateway, caller, listing_id, sent["text"], sent.idempotency_key)
    return pages.go(f"/jobs/{listing_id}/apply#latest")


@router.post("/jobs/{listing_id}/apply")
async def propose(pages: ThePages, caller: Person, sent: Sent, listing_id: UUID) -> Response:
    try:
        bid_micros = money.from_dollars(decimal(sent["bid"], "Your bid"))
        await applying.propose(pages.gateway, caller, listing_id, bid_micros, sent["letter"])
    except Invalid as refusal:  # the form comes back with all that was typed
        return await _application(pages, caller, listing_id, sent, refusal)
    return pages.go("/contracts", "Your proposal is sent.")


@router.post("/proposals/{proposal_id}/withdraw")
async def withdraw(pages: ThePages, caller: Person, _: Sent, proposal_id: UUID) -> Response:
    await applying.withdraw(pages.gateway, caller, proposal_id)
    return pages.go("/contracts", "Your proposal is withdrawn.")


async def _application(
    pages: Pages,
    caller: Caller,
    listing_id: UUID,
    values: Fields | None = None,
    refusal: Refusal | None = None,
) -> Response:
    async with pages.gateway.db.connection() as conn:
        listing, proposal = await applying.visible_listing(conn, caller.person.id, listing_id)
        check_complete(await trainers.find(conn, caller.person.id))
        asking = await asking_for(conn, caller, listing.id, CONSENT_REQUEST)
    return pages.show_form(
        "hiring/apply",
        refusal,
        listing=listing,
        standing=proposal.standing_for_trainer(listing) if proposal else None,
        interview=proposal.interview if proposal else None,
        asking=asking,
        values=values or Fields(bid=typed_dollars(listing.details.price_micros)),
    )
