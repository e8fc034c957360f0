"""Listings, as the public and trainers find them."""

from typing import Any
from uuid import UUID

from sqlalchemy import ColumnElement, delete, exists, literal, select, text, tuple_
from sqlalchemy.dialects.postgresql import insert

from domain.hiring.job_details import Stated
from domain.hiring.listings import Listing
from domain.hiring.matching import Matcher
from domain.hiring.search import Filters
from domain.paging import Cursor, Page
from store.accounts.tables import accounts
from store.database import Connection
from store.hiring import trainers
from store.hiring.listings import SELECT, read
from store.hiring.tables import listings, saved_listings
from store.searching import searching_for

RANKED = 500  # the newest, of which the best are recommended

_LISTED = SELECT.where(listings.c.is_listed, accounts.c.is_active)
_FACETS = text("""
    SELECT facet, value, count(*) FROM listings JOIN accounts a ON a.id = account_id, LATERAL (
        SELECT 'dataType', particulars ->> 'dataType'
        UNION ALL SELECT 'paymentType', particulars ->> 'paymentType'
        UNION ALL SELECT 'languages', jsonb_array_elements_text(particulars -> 'languages')
        UNION ALL SELECT 'countries', jsonb_array_elements_text(particulars -> 'countries')
    ) AS f (facet, value)
    WHERE is_listed AND a.is_active GROUP BY 1, 2 ORDER BY 3 DESC, 2
""")


async def search(
    conn: Connection, words: str, like: Stated, page: Page, saved_by: UUID | None = None
) -> tuple[list[Listing], str | None]:
    """Newest first, with the next page's cursor. A listing with no country is open to all."""
    query = _LISTED
    if words.strip():
        asked = searching_for(words.casefold())
        query = query.where(listings.c.words.op("@@")(asked))
    wanted = {name: value for name, value in like.model_dump(mode="json").items() if value}
    if countries := wanted.pop("countries", None):
        named = listings.c.particulars["countries"]
        query = query.where(named.contains(countries) | named.contained_by([]))
    if saved_by is not None:
        query = query.where(_is_saved(saved_by))
    if page.after is not None:
        position = tuple_(literal(page.after.created_at), literal(page.after.id))
        query = query.where(tuple_(listings.c.published_at, listings.c.id) < position)
    query = query.where(listings.c.particulars.contains(wanted))
    newest_first = query.order_by(listings.c.published_at.desc(), listings.c.id.desc())
    found = await read(conn, newest_first.limit(page.limit + 1).offset(page.offset))
    if len(found) <= page.limit:
        return found, None
    last = found[page.limit - 1]
    return found[: page.limit], Cursor(created_at=last.published_at, id=last.id).encode()


async def browse(
    conn: Connection, person_id: UUID | None, filters: Filters, page: Page
) -> tuple[list[Listing], str | None]:
    """Recommendations are one page. Someone with no profile gets the newest instead."""
    trainer = await trainers.find(conn, person_id) if person_id else None
    if filters.tab != "recommended" or trainer is None:
        return await search(
            conn, filters.q, filters.like, page, person_id if filters.tab == "saved" else None
        )
    matcher, like = (
        Matcher(trainer.own),
        filters.like.model_copy(
            update={"countries": (trainer.own.country,) if trainer.own.country else ()}
        ),
    )
    found, _ = await search(conn, filters.q, like, Page(limit=RANKED))
    others = [listing for listing in found if listing.account_id != trainer.id]
    return sorted(others, key=lambda listing: -matcher.score(listing.details))[: page.limit], None


async def facets(conn: Connection) -> dict[str, list[tuple[str, int]]]:
    counts: dict[str, list[tuple[str, int]]] = {}
    for facet, value, count in await conn.execute(_FACETS):
        counts.setdefault(facet, []).append((value, count))
    return counts


async def saved_ids(conn: Connection, person_id: UUID) -> set[UUID]:
    query = select(saved_listings.c.listing_id).where(saved_listings.c.person_id == person_id)
    return set(await conn.scalars(query))


async def set_saved(conn: Connection, person_id: UUID, listing_id: UUID, *, is_saved: bool) -> None:
    row: dict[str, Any] = {"person_id": person_id, "listing_id": listing_id}
    if is_saved:
        await conn.execute(insert(saved_listings).values(row).on_conflict_do_nothing())
    else:
        await conn.execute(delete(saved_listings).filter_by(**row))


def _is_saved(person_id: UUID) -> ColumnElement[bool]:
    return exists().where(
        saved_listings.c.listing_id == listings.c.id, saved_listings.c.person_id == person_id
    )
