"""An employer's hiring jobs: drafting, editing, publishing and closing them."""

from fastapi import APIRouter, Response

from api.operations.hiring import listings as operations
from api.web.buying import costs
from api.web.buying.purchases import RequestedList
from api.web.hiring.forms import listing_fields, listing_patch
from api.web.hiring.parties import OwnListing, TheListing
from api.web.pages import Pages, ThePages
from api.web.visitors import Buyer, Fields, Sent
from api.web.wording import decimal
from domain.commands.approvals import Charge
from domain.errors import Refusal
from domain.hiring import gaps
from domain.hiring.fields import PaymentType
from domain.hiring.job_details import MAX_DESCRIPTION_CHARACTERS
from domain.hiring.listings import ListingStatus
from domain.hiring.quotes import charges_for_hiring
from domain.hiring.reading import ImportFormat, Source
from domain.hiring.vocabulary import DATA_TYPES, LABEL_TYPES
from domain.money import money
from store.hiring.purchases import LISTINGS

router = APIRouter(prefix="/desk/hiring")

_TOTALS: dict[str, str] = {
    PaymentType.PAY_PER_HOUR: "Total for a hire's first hour",
    PaymentType.PAY_PER_LABEL: "Total for a hire's first label",
}


@router.get("")
async def show_listings(pages: ThePages, listed: RequestedList) -> Response:
    return pages.show("desk/hiring/listings", **await listed.of(LISTINGS.name))


@router.get("/new/cost")
async def show_cost(pages: ThePages, _: Buyer) -> Response:
    return costs.show_cost(pages, _cost(pages, costs.typed_so_far(pages)))


@router.post("")
async def draft(pages: ThePages, caller: Buyer, sent: Sent) -> Response:
    source = Source(
        format=ImportFormat.TEXT,
        text=sent.at_most("brief", MAX_DESCRIPTION_CHARACTERS),
        idempotency_key=sent.idempotency_key,
    )
    listing = await operations.draft(pages.gateway, caller, source)
    return pages.go(f"/desk/hiring/{listing.id}/edit")


@router.get("/{listing_id}/edit")
async def show_form(pages: ThePages, own: TheListing) -> Response:
    return _form(pages, own, listing_fields(own.listing.details))


@router.post("/{listing_id}/edit")
async def save(pages: ThePages, sent: Sent, own: TheListing) -> Response:
    gateway, (caller, listing) = pages.gateway, own
    here = f"/desk/hiring/{listing.id}"
    try:
        if listing.status is ListingStatus.OPEN:
            await operations.edit(gateway, caller, listing.id, listing_patch(sent))
            return pages.go(here, "Saved.")
        saved = await operations.patch_draft(gateway, caller, listing.id, listing_patch(sent))
        own = OwnListing(caller, saved)
        if not sent["publish"]:
            return pages.go(f"{here}/edit", "Saved.")
        await operations.publish(gateway, caller, listing.id)
    except Refusal as refusal:  # the form comes back with all that was typed
        return _form(pages, own, sent, refusal)
    return pages.go(here, "Your job is published.")


@router.post("/{listing_id}/close")
async def close(pages: ThePages, _: Sent, own: TheListing) -> Response:
    await operations.close(pages.gateway, own.caller, own.listing.id)
    return pages.go(f"/desk/hiring/{own.listing.id}", "The job is closed. Its contracts go on.")


def _cost(pages: Pages, values: Fields) -> costs.Cost:
    def charges() -> tuple[Charge, ...]:
        pay_micros = money.from_dollars(decimal(values["price"], "The pay"))
        return charges_for_hiring(pay_micros, pages.gateway.settings)

    return costs.cost_of(charges, _TOTALS.get(values["payment_type"], "Total for one hire"))


def _form(
    pages: Pages, own: OwnListing, values: Fields, refusal: Refusal | None = None
) -> Response:
    return pages.show_form(
        "desk/hiring/edit",
        refusal,
        desk=own.caller.account,
        listing=own.listing,
        values=values,
        cost=_cost(pages, values),
        gaps=gaps.validate(own.listing.details).missing_fields,
        data_types=DATA_TYPES.names,
        label_types=LABEL_TYPES.names,
    )
