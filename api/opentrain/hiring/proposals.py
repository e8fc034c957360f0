"""Proposals, as their employer sees them."""

import asyncio
from typing import Annotated, Literal, Self
from uuid import UUID

from fastapi import APIRouter, Query
from pydantic import model_validator

from api.co_signing import Waiting
from api.gateway import TheGateway
from api.opentrain.amounts import Cents
from api.opentrain.hiring.access import Correspondent, Hirer, ProposalsReader
from api.opentrain.hiring.requests import PieceOfWork
from api.opentrain.paging import Page25, one_of
from api.operations.hiring import candidates, messages
from domain.errors import NotFound
from domain.hiring.fields import PaymentType
from domain.hiring.interviews import Speaker
from domain.hiring.proposals import Candidacy, ProposalStatus
from domain.hiring.reading import Method
from domain.hiring.vocabulary import country_name
from domain.hiring.wire import Usd
from domain.money import money
from domain.wire import Instant, Wire
from store.hiring import contracts, listings, proposals

router = APIRouter(tags=["proposals"])

_STATUSES = (
    *(status for status in ProposalStatus if status is not ProposalStatus.STARTED),
    "RESUME_SENT",
)
_UNITS = {
    PaymentType.PAY_PER_LABEL: "PER_LABEL",
    PaymentType.PAY_PER_HOUR: "PER_HOUR",
    PaymentType.FIXED_PRICE: "FIXED",
}


class StatusView(Wire):
    raw: ProposalStatus
    label: str


class Bid(Wire):
    amount_usd: Usd | None
    unit: str | None
    labeler_hourly_rate_usd: Usd | None


class Candidate(Wire):
    id: UUID
    profile_slug: str
    display_name: str
    first_name: str
    last_name_initial: str | None
    profile_title: str | None
    profile_photo_url: None = None
    country_code: str | None
    country: str | None
    talent_type: str = "FREELANCER"
    highest_earnings_usd: Usd
    review_count: int


class Metrics(Wire):
    interview_score: int | None
    match_score: float


class ProposalView(Wire):
    id: UUID
    job_id: UUID
    job_title: str
    created_at: Instant
    updated_at: Instant
    status: StatusView
    bid: Bid
    cover_letter: str
    candidate: Candidate
    metrics: Metrics

    @classmethod
    def of(cls, candidacy: Candidacy) -> "ProposalView":
        proposal, trainer, shown = candidacy.proposal, candidacy.trainer, candidacy.trainer.shown
        return ProposalView(
            id=proposal.id,
            job_id=proposal.listing_id,
            job_title=candidacy.listing.title,
            created_at=proposal.created_at,
            updated_at=proposal.updated_at,
            status=StatusView(raw=proposal.status, label=proposal.status.label),
            bid=Bid(
                amount_usd=proposal.bid_micros,
                unit=_UNITS[proposal.payment_type] if proposal.payment_type else None,
                labeler_hourly_rate_usd=shown.hourly_rate_cents
                and money.from_cents(shown.hourly_rate_cents),
            ),
            cover_letter=candidacy.letter,
            candidate=Candidate(
                id=trainer.id,
                profile_slug=trainer.slug,
                display_name=trainer.display_name,
                first_name=shown.first_name,
                last_name_initial=shown.last_name or None,
                profile_title=shown.title or None,
                country_code=shown.country or None,
                country=country_name(shown.country),
                highest_earnings_usd=trainer.record.highest_earned_micros,
                review_count=len(trainer.record.reviews),
            ),
            metrics=Metrics(
                interview_score=candidacy.interview_score, match_score=candidacy.match_score
            ),
        )


class Judged(Wire):
    score: int | None
    summary: str | None
    source: Method


class InterviewSummary(Judged):
    transcript_available: bool = True


class ContractRef(Wire):
    id: UUID
    status: str


class Location(Wire):
    status: str = "NOT_RECORDED"
    method: None = None
    checked_at: None = None


class Verification(Wire):
    """Gleanery verifies neither."""

    location: Location = Location()
    identity: dict[str, bool] = {"verified": False}  # noqa: RUF012


class ProposalDetail(ProposalView):
    ai_interview: InterviewSummary | None
    verification: Verification = Verification()
    open_label: None = None
    contract: ContractRef | None


class OneProposal(Wire):
    proposal: ProposalDetail


class ProposalList(Wire):
    proposals: list[ProposalView]
    next_cursor: str | None


class TurnView(Wire):
    id: UUID
    role: Speaker
    content: str
    sent_at: Instant


class AnswerView(Wire):
    question: str
    answer: str | None


class Transcript(Judged):
    proposal_id: UUID
    interview_id: UUID
    messages: list[TurnView]
    answers: list[AnswerView]


class OneTranscript(Wire):
    interview: Transcript


class FirstMilestone(PieceOfWork):
    amount: Cents

    @model_validator(mode="after")
    def _is_described(self) -> Self:
        if not (self.name or self.description):
            raise ValueError("A milestone needs a name or a description")
        if self.amount <= 0:
            raise ValueError("The amount must be above zero")
        return self


class HireRequest(Wire):
    milestone: FirstMilestone
    confirm_not_fit_override: bool = False


class NewStatus(Wire):
    status: Literal["UNREVIEWED", "SHORTLISTED", "MAYBE", "NOT_A_FIT", "DECLINED"]


class OpenedConversation(Wire):
    ok: bool = True
    conversation_id: UUID
    proposal_id: UUID
    job_id: UUID
    created: bool


@router.get("/jobs/{job_id}/proposals")
async def list_proposals(
    gateway: TheGateway,
    caller: ProposalsReader,
    job_id: UUID,
    page: Page25,
    status: Annotated[str, Query()] = "",
) -> ProposalList:
    async with gateway.db.connection() as conn:
        await listings.get_for(conn, caller, job_id, admit=True)
        found, cursor = page.cut(
            await proposals.list_on(conn, job_id, one_of(status, _STATUSES), page.one_more)
        )
    views = await asyncio.to_thread(list, map(ProposalView.of, found))
    return ProposalList(proposals=views, next_cursor=cursor)


@router.get("/proposals/{proposal_id}")
async def get_proposal(
    gateway: TheGateway, caller: ProposalsReader, proposal_id: UUID
) -> OneProposal:
    async with gateway.db.connection() as conn:
        candidacy = await proposals.get_for(conn, caller, proposal_id)
        contract = await contracts.find_by_proposal(conn, proposal_id)
    view, interview = await asyncio.to_thread(
        lambda: (ProposalView.of(candidacy), candidacy.interview)
    )
    detail = ProposalDetail(
        **dict(view),
        ai_interview=InterviewSummary(**dict(_judged(candidacy))) if interview else None,
        contract=contract and ContractRef(id=contract.id, status=contract.status.upper()),
    )
    return OneProposal(proposal=detail)


@router.patch("/proposals/{proposal_id}")
async def mark_proposal(
    gateway: TheGateway, caller: Hirer, proposal_id: UUID, body: NewStatus
) -> OneProposal:
    """Its trainer learns only of DECLINED."""
    await candidates.mark(gateway, caller, proposal_id, ProposalStatus(body.status))
    return await get_proposal(gateway, caller, proposal_id)


@router.get("/proposals/{proposal_id}/interview")
async def get_interview(
    gateway: TheGateway, caller: ProposalsReader, proposal_id: UUID
) -> OneTranscript:
    async with gateway.db.connection() as conn:
        candidacy = await proposals.get_for(conn, caller, proposal_id)
    if (interview := await asyncio.to_thread(lambda: candidacy.interview)) is None:
        raise NotFound("This proposal has no interview")
    answered = zip(interview.questions, interview.answers, strict=True)
    transcript = Transcript(
        **dict(_judged(candidacy)),
        proposal_id=proposal_id,
        interview_id=interview.turns[0].id,
        messages=[TurnView(**dict(turn)) for turn in interview.turns],
        answers=[
            AnswerView(question=question.label, answer=answer) for question, answer in answered
        ],
    )
    return OneTranscript(interview=transcript)


@router.post("/proposals/{proposal_id}/conversation")
async def start_conversation(
    gateway: TheGateway, caller: Correspondent, proposal_id: UUID
) -> OpenedConversation:
    """The trainer can write in it once you have."""
    conversation, is_new = await messages.open_for_proposal(gateway, caller, proposal_id)
    return OpenedConversation(
        conversation_id=conversation.id,
        proposal_id=proposal_id,
        job_id=conversation.listing_id,
        created=is_new,
    )


@router.post("/proposals/{proposal_id}/hire", status_code=202, response_model=Waiting)
async def ask_to_hire(
    gateway: TheGateway, caller: Hirer, proposal_id: UUID, body: HireRequest
) -> None:
    """Nobody is hired until a human confirms. The first milestone is then held, with its fees."""
    piece = body.milestone.to_piece(body.milestone.amount)
    await candidates.ask_to_hire(
        gateway, caller, proposal_id, piece, despite_not_a_fit=body.confirm_not_fit_override
    )


def _judged(candidacy: Candidacy) -> Judged:
    assessment = candidacy.interview.assessment if candidacy.interview else None
    if assessment is None:
        return Judged(score=None, summary=None, source=Method.RULES)
    return Judged(score=assessment.score, summary=assessment.summary, source=Method.MODEL)
