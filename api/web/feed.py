"""Finding work: the one list of every kind of job."""

from typing import Annotated
from urllib.parse import urlencode

from fastapi import APIRouter, Query, Response

from api.access import count
from api.operations.collection.search import search
from api.paging import RequestedPage
from api.places import CallersPlace
from api.web.pages import Pages, ThePages
from api.web.visitors import NOBODY, Person, SentForm, Visitor
from domain.accounts.rate_limits import SEARCHING
from domain.collection.feed import MAX_QUERY_CHARACTERS, FeedQuery
from domain.errors import Invalid
from domain.media.media import Modality
from domain.paging import Page
from domain.text import Text
from domain.work.offers import SKILL_FOR, Offer, Seeker, Skill, language_name
from store.collection import buyers
from store.collection.offers import offer_of
from store.work import feed

router = APIRouter()

PAGE_LENGTH = 24
_MAX_LANGUAGE_CHARACTERS = 100


@router.get("/feed")
async def show_feed(
    pages: ThePages,
    visitor: Visitor,
    place: CallersPlace,
    page: RequestedPage,
    can: Annotated[list[str] | None, Query()] = None,
    q: Annotated[Text, Query()] = "",
    language: Annotated[Text, Query()] = "",
    kind: str = "",  # how older links name a skill
) -> Response:
    skills = {skill for skill in Skill if skill in (can or ())}
    seeker = Seeker(
        person_id=visitor.account.id if visitor else NOBODY,
        now=pages.gateway.now(),
        country=place.country,
        words=q[:MAX_QUERY_CHARACTERS],
        skills=frozenset(skills | {SKILL_FOR[one] for one in Modality if one == kind}),
        language=language[:_MAX_LANGUAGE_CHARACTERS],
    )
    async with pages.gateway.db.connection() as conn:
        found = await feed.read(conn, seeker, page.after, pages.gateway.settings)
    filters = {"q": seeker.words, "language": seeker.language, "can": sorted(seeker.skills)}
    following = _following(found, page)
    return await _show(
        pages,
        found.offers[page.offset :][:PAGE_LENGTH],
        filters=filters,
        languages={
            code: language_name(code) for code in found.languages | {seeker.language} if code
        },
        following=following and urlencode(filters | following, doseq=True),
    )


@router.post("/feed")
async def search_by_photo(
    pages: ThePages, caller: Person, place: CallersPlace, form: SentForm
) -> Response:
    if form.file is None:
        raise Invalid("Choose a photo to search with")
    gateway = pages.gateway
    async with gateway.db.connection() as conn:
        await count(pages.request, conn, caller.token_id, SEARCHING)
    found, _ = await search(gateway, caller, FeedQuery(country=place.country), form.file)
    offers = [offer_of(job, gateway.settings) for job in found[:PAGE_LENGTH]]
    async with gateway.db.connection() as conn:
        offers = await feed.with_measured_pay(conn, offers)
    return await _show(pages, offers, by_photo=True)


def _following(found: feed.Feed, page: Page) -> dict[str, str]:
    """The rest of the jobs that were ranked together, and then older ones."""
    if (offset := page.offset + PAGE_LENGTH) < len(found.offers):
        return {"offset": str(offset), "cursor": page.after.encode() if page.after else ""}
    return {"cursor": found.older.encode()} if found.older else {}


async def _show(pages: Pages, offers: list[Offer], **context: object) -> Response:
    async with pages.gateway.db.connection() as conn:
        records = await buyers.records_of(conn, [offer.buyer_id for offer in offers])
    filters = {"q": "", "language": "", "can": []}
    defaults = {"filters": filters, "languages": {}, "following": "", "by_photo": False}
    return pages.show("feed", offers=offers, records=records, **defaults | context)
