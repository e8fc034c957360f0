"""Finding work: other people's public jobs that can pay for one more submission."""

from uuid import UUID

from sqlalchemy import any_, func, literal, literal_column, or_, text

from domain.collection.feed import FeedQuery
from domain.collection.jobs import Job
from domain.media.media import Embedding
from domain.paging import Page
from store.accounts import blocks
from store.collection.jobs import BUYER_AVAILABLE, EXISTS, IS_UNFILLED, SELECT, Query, read_all
from store.collection.tables import jobs
from store.database import Connection
from store.media import fingerprints
from store.media.tables import media
from store.paging import paged
from store.searching import searching_for

_IS_ON_OFFER = (
    EXISTS,
    ~jobs.c.is_project,
    ~jobs.c.is_paused,
    jobs.c.visibility == literal_column("'public'"),  # spelled as in the index
    IS_UNFILLED,
    jobs.c.pay_micros <= BUYER_AVAILABLE,
)


async def newest(conn: Connection, person_id: UUID, query: FeedQuery, page: Page) -> list[Job]:
    return read_all(await conn.execute(paged(_matching(person_id, query), jobs, page)))


async def nearest(
    conn: Connection, person_id: UUID, query: FeedQuery, to: Embedding, limit: int
) -> list[Job]:
    """Those whose example is most like the embedding, by an exact comparison with each."""
    example = media.alias("example")
    ranked = (
        _matching(person_id, query)
        .join(example, example.c.id == jobs.c.example_id)
        .where(example.c.embedding_model == to.model)
        .order_by(example.c.embedding.op("<=>")(fingerprints.vector(to)), jobs.c.id.desc())
    )
    return read_all(await conn.execute(ranked.limit(limit)))


def _matching(person_id: UUID, query: FeedQuery) -> Query:
    is_open_here = or_(
        jobs.c.countries.is_(None), literal(query.country or "") == any_(jobs.c.countries)
    )
    found = SELECT.where(*_IS_ON_OFFER, jobs.c.buyer_id != person_id, is_open_here)
    found = found.where(blocks.is_open_to(jobs.c.buyer_id, person_id))
    if query.modality is not None:
        found = found.where(jobs.c.modality == query.modality.value)
    if words := (query.words or "").strip().casefold():
        english = text("'english'")
        has_words = func.to_tsvector(english, jobs.c.search_text).op("@@")(searching_for(words))
        # Some scripts put no spaces between their words.
        has_phrase = func.strpos(jobs.c.search_text, words) > 0
        found = found.where(has_words if words.isascii() else or_(has_words, has_phrase))
    return found
