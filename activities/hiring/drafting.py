"""Making a draft from a brief or an import."""

import asyncio

from activities.commands.plans import OrderContext, Preparation, Work
from activities.hiring.imports import read_import
from domain.commands.commands import Made
from domain.errors import Invalid
from domain.hiring.brief_rules import read_terms, read_work
from domain.hiring.extractions import Extraction, read_extraction
from domain.hiring.job_details import MAX_DESCRIPTION_CHARACTERS
from domain.hiring.listings import Listing
from domain.hiring.orders import DraftListing
from domain.hiring.plain import Brief
from domain.hiring.reading import ImportFormat, Method, Reading, Source
from domain.hiring.vocabulary import DATA_TYPES, LABEL_TYPES
from store.commands import approvals
from store.hiring import listings

_TASK = (
    "Read the brief for a data-labeling job, and fill in the fields that it states. Leave the "
    "others empty. Prices are US dollars: leave out one in another currency. `countries` are those "
    "in which the workers must live. Make up a short jobTitle if it has none. Where they fit, use "
    f"these data types: {', '.join(DATA_TYPES.names)}; "
    f"and label types: {', '.join(LABEL_TYPES.names)}."
)


async def draft(means: Preparation, order: DraftListing) -> Work:
    reading = await asyncio.to_thread(_begin, order.source)
    known = reading.details
    text = "\n".join(filter(None, (known.job_title, known.job_description)))
    extraction = await means.model.ask(_TASK, {"brief": text}, Extraction) if text else None
    if extraction is None and means.model.is_configured and text:
        reading.warnings.append("The language model gave no usable answer, so rules read this.")
    await asyncio.to_thread(_read, reading, text, extraction)

    async def keep(context: OrderContext) -> Made:
        tx, account_id, now = context.tx, context.account_id, context.now
        await approvals.lock_spending(tx, account_id)
        if (earlier_id := await listings.find_import(tx, account_id, order.source)) is not None:
            return Made(id=earlier_id)
        await listings.check_may_draft(tx, account_id, now)
        listing = Listing(
            id=context.id,
            account_id=account_id,
            details=reading.details,
            report=reading.report(Method.MODEL if extraction else Method.RULES),
            created_at=now,
            updated_at=now,
        )
        await listings.add(tx, listing, order.source, order.person_id)
        return Made(id=listing.id)

    return keep


def _begin(source: Source) -> Reading:
    reading = Reading()
    reading.offer("job_title", source.title)
    if source.format is not ImportFormat.TEXT:
        read_import(reading, source)
    elif len(source.text) > MAX_DESCRIPTION_CHARACTERS:
        raise Invalid(f"A description can be up to {MAX_DESCRIPTION_CHARACTERS:,} characters")
    else:
        reading.offer("job_description", source.text.removeprefix("\ufeff"))
    return reading


def _read(reading: Reading, text: str, extraction: Extraction | None) -> None:
    """For what sets money or shuts people out, the rules go first. For the rest, a model does."""
    brief = Brief(text)
    read_terms(reading, brief)
    if extraction:
        read_extraction(reading, brief, extraction)
    read_work(reading, brief)
