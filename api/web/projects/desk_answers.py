"""What people have answered: its spread, the pages to review, and each item's result."""

import asyncio
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated, Any, NamedTuple
from uuid import UUID

from fastapi import APIRouter, Query, Response

from api import links
from api.paging import RequestedPage
from api.projects.guidelines import as_html, guidelines_of
from api.web.buying import charts
from api.web.collection.filters import RequestedFilter
from api.web.pages import Pages, ThePages
from api.web.visitors import Buyer
from domain.collection.projects import spread
from domain.collection.projects.answers import Answered
from domain.collection.projects.items import MAX_ITEMS
from domain.collection.projects.projects import Project
from domain.collection.projects.quality.warnings import warnings_of
from domain.collection.projects.results import Result, result_for
from domain.collection.submissions import Status
from store.accounts import complaints
from store.collection import filters, purchases, submissions
from store.collection.projects import projects, results
from store.collection.projects.quality import records

router = APIRouter(prefix="/desk/projects/{project_id}")

_MOST_PAGES = 20
_MOST_ANSWERS = 200  # on one screen
_RESULTS = 20


class Shown(NamedTuple):
    answered: Answered
    result: Result
    most_answers: int


class Piece(NamedTuple):
    text: str
    label: str | None  # of the innermost span that it is in
    ending: list[str]  # the labels of the spans that end with it


def pieces_of(text: str, spans: Sequence[dict[str, Any]]) -> list[Piece]:
    """A text, cut wherever a span starts or ends. Spans may overlap."""
    cuts = sorted({0, len(text), *(span[edge] for span in spans for edge in ("start", "end"))})
    ending = defaultdict(list)
    for span in spans:
        ending[span["end"]].append(span["label"])
    ahead = sorted(spans, key=lambda span: (-span["start"], span["end"]))
    begun, pieces = [], []
    for start, end in pairwise(cuts):
        while ahead and ahead[-1]["start"] == start:
            begun.append(ahead.pop())
        while begun and begun[-1]["end"] <= start:
            begun.pop()
        pieces.append(Piece(text[start:end], begun[-1]["label"] if begun else None, ending[end]))
    return pieces


async def show_overview(pages: Pages, project: Project) -> Response:
    async with pages.gateway.db.snapshot() as tx:
        latest = await results.latest(tx, project.id, spread.LATEST_ANSWERS)
        guidelines = await guidelines_of(tx, project)
        progress = await charts.of_purchase(tx, purchases.PROJECTS, project.id, pages.gateway.now())
    form = project.terms
    spreads = await asyncio.to_thread(spread.spreads_of, form, latest)
    disputed = await asyncio.to_thread(spread.disputed_among, form, latest)
    worst = [one.answered for one in disputed[: spread.MAX_DISPUTED]]
    return await _show(
        pages,
        "overview",
        project=project,
        guidelines=guidelines,
        progress=progress,
        share_url=links.share_url(pages.gateway.settings, project.job),
        counted=sum(len(one.answers) for one in latest),
        spreads=spreads,
        warnings=warnings_of(project, pages.gateway.settings),
        is_compared=bool(form.comparable) and any(one.answers[1:] for one in latest),
        disputed=await _with_results(pages, project, worst),
        disputed_count=len(disputed),
    )


@router.get("/review")
async def show_review(
    pages: ThePages,
    caller: Buyer,
    page: RequestedPage,
    wanted: RequestedFilter,
    project_id: UUID,
    status: Status = Status.PENDING,
) -> Response:
    async with pages.gateway.db.snapshot() as tx:
        project = await projects.get_owned(tx, project_id, caller.account.id)
        page = page.but(limit=min(_MOST_PAGES, _MOST_ANSWERS // project.terms.page_size))
        which = filters.matching(wanted, pages.gateway.now())
        found = await submissions.list_for_buyer(tx, project_id, status, page.one_more, which)
        found, cursor = page.cut(found)
        answered = await results.of_submissions(tx, [one.id for one in found])
        appeals = await complaints.appeals_of(tx, [one.id for one in found])
    return await _show(
        pages,
        "review",
        project=project,
        submissions=found,
        answered=answered,
        appeals=appeals,
        wanted=wanted,
        shown=status,
        cursor=cursor,
    )


@router.get("/results")
async def show_results(
    pages: ThePages,
    caller: Buyer,
    project_id: UUID,
    after: Annotated[int, Query(ge=0, le=MAX_ITEMS)] = 0,
    flagged: bool = False,
) -> Response:
    async with pages.gateway.db.snapshot() as tx:
        project = await projects.get_owned(tx, project_id, caller.account.id)
        found = await results.list_items(tx, project_id, after, _RESULTS, only_flagged=flagged)
    last = found[-1].item.number if found else project.items_total
    return await _show(
        pages,
        "results",
        project=project,
        results=await _with_results(pages, project, found),
        flagged=flagged,
        after=last if last < project.items_total else None,
    )


async def _with_results(pages: Pages, project: Project, items: Sequence[Answered]) -> list[Shown]:
    async with pages.gateway.db.connection() as conn:
        crowds = await records.crowds_for(conn, project, items)
    form, most = (
        project.terms.but(ask=project.terms.comparable),
        _MOST_ANSWERS // max(1, len(items)),
    )
    return await asyncio.to_thread(
        lambda: [Shown(one, result_for(form, one, crowds), most) for one in items]
    )


async def _show(pages: Pages, template: str, /, **context: Any) -> Response:
    """In a thread, since hundreds of long texts take a while to draw."""
    context |= {"as_html": as_html, "pieces_of": pieces_of}
    return await asyncio.to_thread(pages.show, f"desk/projects/{template}", **context)
