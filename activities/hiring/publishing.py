"""Publishing a listing, editing one that is live, and closing it."""

import asyncio

from pydantic import BaseModel

from activities.commands.plans import OrderContext, Preparation, Work
from activities.language import LanguageModel
from domain.errors import Conflict, ModerationBlocked
from domain.hiring.job_details import JobDetails
from domain.hiring.listings import Listing, ListingStatus, check_ready
from domain.hiring.orders import CloseListing, EditListing, Moderated, PublishListing
from domain.hiring.policy import Moderation, Offence, doubts_in_listing, offences_in_listing
from domain.hiring.reading import Method
from domain.moderation.moderator import FORBIDDEN_REQUESTS
from store.accounts import doubts
from store.commands import approvals
from store.hiring import listings

_TASK = (
    "You moderate job listings on a marketplace for data labeling. List this one's offences, if "
    f"any. {Offence.CONTACT_DETAILS}: it gives a way to reach the employer elsewhere. "
    f"{Offence.OFF_PLATFORM_PAYMENT}: it offers to pay elsewhere, or asks workers to pay. "
    f"{Offence.PROHIBITED}: {FORBIDDEN_REQUESTS}"
)


class Ruling(BaseModel):
    offences: list[Offence]


async def publish(means: Preparation, order: PublishListing) -> Work:
    async with means.db.connection() as conn:
        seen = await listings.get(conn, order.listing_id)
        seen.check_not_taken_down()
        if seen.status is not ListingStatus.OPEN:
            check_ready(seen.details)
            await listings.check_may_publish(conn, means.account_id, means.now)
    is_open = seen.status is ListingStatus.OPEN
    moderation = Moderation() if is_open else await _moderate(means.model, seen.details)
    if moderation.offences:
        raise ModerationBlocked(reasons=[*moderation.offences], source=moderation.method)

    async def open_it(context: OrderContext) -> Moderated:
        tx, now = context.tx, context.now
        await approvals.lock_spending(tx, context.account_id)
        listing = await listings.get(tx, order.listing_id, lock=True)
        if listing.status is ListingStatus.OPEN:
            return Moderated(was_so_already=True)
        listing.check_not_taken_down()
        _check_unchanged(listing, seen)
        await _queue_doubts(context, listing, seen.details, moderation)
        await listings.count_publication(tx, context.id, context.account_id, now)
        await listings.save(
            tx,
            listing,
            listing.but(
                status=ListingStatus.OPEN,
                has_passed_moderation=True,
                published_at=listing.published_at or now,
            ),
            now,
        )
        return Moderated(moderation=moderation)

    return open_it


async def edit(means: Preparation, order: EditListing) -> Work:
    """An edit that moderation refuses is kept, and takes the listing back to a draft."""
    async with means.db.connection() as conn:
        seen = await listings.get(conn, order.listing_id)
    seen.require(ListingStatus.OPEN)
    check_ready(details := seen.details.patched(order.patch))
    moderation = await _moderate(means.model, details)

    async def apply(context: OrderContext) -> Moderated:
        listing = await listings.get(context.tx, order.listing_id, lock=True)
        _check_unchanged(listing, seen)
        await _queue_doubts(context, listing, details, moderation)
        status = ListingStatus.DRAFT if moderation.offences else ListingStatus.OPEN
        await listings.save(
            context.tx,
            listing,
            listing.patched(order.patch).but(
                status=status, has_passed_moderation=not moderation.offences
            ),
            context.now,
        )
        return Moderated(moderation=moderation)

    return apply


async def close(context: OrderContext, order: CloseListing) -> Moderated:
    listing = await listings.get(context.tx, order.listing_id, lock=True)
    if listing.status is ListingStatus.ARCHIVED:
        return Moderated(was_so_already=True)
    await listings.save(
        context.tx, listing, listing.but(status=ListingStatus.ARCHIVED), context.now
    )
    return Moderated()


async def _moderate(model: LanguageModel, details: JobDetails) -> Moderation:
    """The rules go first, so no words that talk a model round can get past them."""
    if offences := await asyncio.to_thread(offences_in_listing, details.texts):
        return Moderation(offences=offences)
    if (ruling := await model.ask(_TASK, {"listing": details.stated()}, Ruling)) is None:
        return Moderation()
    return Moderation(offences=sorted(set(ruling.offences)), method=Method.MODEL)


async def _queue_doubts(
    context: OrderContext, listing: Listing, details: JobDetails, moderation: Moderation
) -> None:
    """Unless it is refused, or the model has judged all of it."""
    if moderation.method is Method.RULES and not moderation.offences:
        passages = await asyncio.to_thread(doubts_in_listing, details.texts)
        await doubts.add(context.tx, listing.id, context.account_id, passages, context.now)


def _check_unchanged(locked: Listing, moderated: Listing) -> None:
    if (locked.status, locked.details) != (moderated.status, moderated.details):
        raise Conflict("The job changed while it was being checked. Send this again.")
