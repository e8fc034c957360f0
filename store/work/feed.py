"""The feed, gathered from every kind of job."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple
from uuid import UUID

from domain.paging import Cursor, Page
from domain.settings import Settings
from domain.work import pay
from domain.work.offers import RANKED_AT_ONCE, Offer, Seeker, best_paid_first, newest_of
from domain.work.pay import Effort
from store.database import Connection
from store.kinds import KINDS
from store.work.pay import efforts_on


class Feed(NamedTuple):
    offers: list[Offer]
    languages: set[str]  # that the seeker could choose among
    older: Cursor | None  # where jobs begin that were too old to be ranked with these


async def read(conn: Connection, seeker: Seeker, after: Cursor | None, settings: Settings) -> Feed:
    page = Page(limit=RANKED_AT_ONCE, after=after)
    lists = [await offers(conn, seeker, page, settings) for kind in KINDS for offers in kind.offers]
    newest, older = newest_of(lists)
    wanted = [offer for offer in newest if seeker.wants(offer)]
    offers = await with_measured_pay(conn, [one for one in wanted if seeker.understands(one)])
    return Feed(best_paid_first(offers), {code for one in wanted for code in one.languages}, older)


async def with_measured_pay(conn: Connection, offers: Sequence[Offer]) -> list[Offer]:
    """A job that too few people have worked on keeps its estimate."""
    efforts: dict[UUID, list[Effort]] = {}
    for kind in KINDS:
        if kind.finished_work and offers:
            efforts |= await efforts_on(conn, kind.finished_work, offers)
    return [
        replace(one, hourly=pay.measured(efforts.get(one.id, ()), one.least_seconds) or one.hourly)
        for one in offers
    ]
