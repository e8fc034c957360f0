"""Comparing, sorting, inviting and hiring a job's candidates."""

import asyncio
from typing import Literal
from uuid import UUID

from fastapi import APIRouter, Response

from api.operations.hiring import candidates, messages
from api.paging import RequestedPage
from api.web.hiring.forms import piece_from
from api.web.hiring.parties import TheApplicant, TheListing, employer_of
from api.web.pages import ThePages
from api.web.visitors import Person, Sent
from domain.errors import Invalid, JobNotFound
from domain.hiring import answer_sheets
from domain.hiring.proposals import UNDER_REVIEW, Candidacy, ProposalStatus
from domain.paging import Page
from store.hiring import contracts, proposals

router = APIRouter(prefix="/desk")

MAX_COMPARED = 500  # the newest, of which the best are shown first
MAX_EXPORTED = 10_000


@router.get("/hiring/{listing_id}")
async def show_candidates(
    pages: ThePages,
    own: TheListing,
    page: RequestedPage,
    status: ProposalStatus | Literal[""] = "",
    order: Literal["newest", "match", "interview", "bid"] = "newest",
) -> Response:
    page = page.but(limit=MAX_COMPARED)
    async with pages.gateway.db.connection() as conn:
        found = await proposals.list_on(conn, own.listing.id, status, page)
    return await asyncio.to_thread(
        pages.show,
        "desk/hiring/candidates",
        desk=own.caller.account,
        listing=own.listing,
        candidacies=sorted(found, key=lambda one: _rank(one, order)),
        query={"status": status, "order": order},
        cursor=page.next_cursor(found),
    )


@router.get("/hiring/{listing_id}/answers.csv")
async def export_answers(pages: ThePages, own: TheListing) -> Response:
    async with pages.gateway.db.connection() as conn:
        found = await proposals.list_on(conn, own.listing.id, None, Page(limit=MAX_EXPORTED))
    headers = {
        "Content-Disposition": f"attachment; filename=answers-{own.listing.slug}.csv",
        "Cache-Control": "no-store",
    }
    sheet = await asyncio.to_thread(answer_sheets.as_csv, own.listing, found)
    return Response(sheet, 200, headers, "text/csv")


@router.post("/invitations/{trainer_id}")
async def invite(pages: ThePages, visitor: Person, sent: Sent, trainer_id: UUID) -> Response:
    try:
        listing_id = UUID(sent["job"])
    except ValueError:
        raise JobNotFound from None
    async with pages.gateway.db.connection() as conn:
        caller, _ = await employer_of(conn, visitor, listing_id)
    _, is_new = await candidates.invite(pages.gateway, caller, listing_id, trainer_id)
    notice = "They are invited." if is_new else "They know of this job already."
    return pages.go(f"/desk/hiring/{listing_id}", notice)


@router.get("/proposals/{proposal_id}")
async def show_proposal(pages: ThePages, applicant: TheApplicant) -> Response:
    async with pages.gateway.db.connection() as conn:
        contract = await contracts.find_by_proposal(conn, applicant.candidacy.id)
    return await asyncio.to_thread(
        pages.show,
        "desk/hiring/proposal",
        desk=applicant.caller.account,
        one=applicant.candidacy,
        contract=contract,
    )


@router.post("/proposals/{proposal_id}/mark")
async def mark(pages: ThePages, sent: Sent, applicant: TheApplicant) -> Response:
    if sent["status"] not in UNDER_REVIEW:
        raise Invalid("Choose what to mark this proposal as")
    status = ProposalStatus(sent["status"])
    await candidates.mark(pages.gateway, applicant.caller, applicant.candidacy.id, status)
    return pages.back(f"{applicant.candidacy.trainer.display_name}: {status.label.lower()}.")


@router.post("/proposals/{proposal_id}/conversation")
async def open_conversation(pages: ThePages, _: Sent, applicant: TheApplicant) -> Response:
    await messages.open_for_proposal(pages.gateway, applicant.caller, applicant.candidacy.id)
    return pages.go(f"/messages/{applicant.candidacy.id}")


@router.post("/proposals/{proposal_id}/hire")
async def ask_to_hire(pages: ThePages, sent: Sent, applicant: TheApplicant) -> None:
    """It leads to its approval's page."""
    await candidates.ask_to_hire(
        pages.gateway,
        applicant.caller,
        applicant.candidacy.id,
        piece_from(sent),
        despite_not_a_fit=bool(sent["despite"]),
    )


def _rank(one: Candidacy, order: str) -> float:
    if order == "bid":
        return one.proposal.bid_micros or float("inf")
    if order == "interview":
        return 1 if one.interview_score is None else -one.interview_score
    return -one.match_score if order == "match" else 0
