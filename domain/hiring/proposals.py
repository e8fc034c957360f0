"""A trainer's proposal for a listing."""

from datetime import datetime
from enum import StrEnum
from functools import cached_property
from typing import Self
from uuid import UUID

from domain.errors import (
    AlreadyHired,
    Conflict,
    InterviewRequired,
    Invalid,
    NotAFit,
    NotPublished,
    OutsideRegion,
    OwnJob,
)
from domain.events.events import Event
from domain.hiring.events import ProposalEvent
from domain.hiring.fields import MAX_DOLLARS, PaymentType
from domain.hiring.interviews import Interview
from domain.hiring.listings import Listing, Quota
from domain.hiring.matching import Matcher
from domain.hiring.profiles import Trainer
from domain.model import Model
from domain.money import money

MAX_LETTER_CHARACTERS = 5000
INVITING = Quota(what="invitation", claimed=200)


class ProposalStatus(StrEnum):
    STARTED = "STARTED"  # only its trainer knows of it
    INVITED = "INVITED"
    UNREVIEWED = "UNREVIEWED"
    SHORTLISTED = "SHORTLISTED"
    MAYBE = "MAYBE"
    NOT_A_FIT = "NOT_A_FIT"
    DECLINED = "DECLINED"
    HIRED = "HIRED"
    WITHDRAWN = "WITHDRAWN"

    @property
    def label(self) -> str:
        return self.replace("_", " ").capitalize()


UNSENT = (ProposalStatus.STARTED, ProposalStatus.INVITED)
# The employer may move a proposal among these. Its trainer is told only of a decline.
UNDER_REVIEW = (
    ProposalStatus.UNREVIEWED,
    ProposalStatus.SHORTLISTED,
    ProposalStatus.MAYBE,
    ProposalStatus.NOT_A_FIT,
    ProposalStatus.DECLINED,
)


class Proposal(Model):
    id: UUID
    listing_id: UUID
    trainer_id: UUID
    status: ProposalStatus
    payment_type: PaymentType | None = None  # the listing's, when the bid was made
    bid_micros: int | None = None
    letter: str = ""
    interview: Interview | None = None
    is_blocked: bool = False  # taken down: its words are deleted, and it cannot be sent again
    invited_at: datetime | None = None
    created_at: datetime
    updated_at: datetime

    @property
    def is_under_review(self) -> bool:
        return self.status in UNDER_REVIEW

    @property
    def is_passed_over(self) -> bool:
        return self.status in (ProposalStatus.NOT_A_FIT, ProposalStatus.DECLINED)

    def sent(self, listing: Listing, bid_micros: int, letter: str, now: datetime) -> Self:
        if self.status not in (*UNSENT, ProposalStatus.WITHDRAWN):
            raise Conflict("You have sent a proposal for this job already")
        if listing.details.is_screened and not (self.interview and self.interview.is_complete):
            raise InterviewRequired
        if not 0 < bid_micros <= MAX_DOLLARS * money.MICROS_PER_USDC:
            raise Invalid(f"A bid must be above zero, and at most ${MAX_DOLLARS:,}")
        return self.but(
            status=ProposalStatus.UNREVIEWED,
            payment_type=listing.payment_type,
            bid_micros=bid_micros,
            letter=letter,
            created_at=now,
        )

    def marked(self, status: ProposalStatus) -> Self:
        if not self.is_under_review:
            raise Conflict(f"This proposal is {self.status.label.lower()}")
        return self.but(status=status)

    def withdrawn(self) -> Self:
        if self.status in (ProposalStatus.HIRED, ProposalStatus.DECLINED, ProposalStatus.STARTED):
            raise Conflict(f"This proposal is {self.status.label.lower()}")
        return self.but(status=ProposalStatus.WITHDRAWN)

    def taken_down(self) -> Self:
        """A hire stands."""
        status = self.status if self.status is ProposalStatus.HIRED else ProposalStatus.WITHDRAWN
        return self.but(status=status, is_blocked=True, letter="", interview=None)

    def check_hirable(self, *, despite_not_a_fit: bool) -> None:
        if self.status is ProposalStatus.HIRED:
            raise AlreadyHired(proposal_id=str(self.id))
        if not self.is_under_review:
            raise Conflict("This trainer has no bid standing", reason="proposal_not_submitted")
        if self.is_passed_over and not despite_not_a_fit:
            raise NotAFit(proposal_id=str(self.id))

    def standing_for_trainer(self, listing: Listing) -> str:
        if self.status in (ProposalStatus.HIRED, ProposalStatus.DECLINED, ProposalStatus.WITHDRAWN):
            return self.status.lower()
        if not listing.is_open:
            return "closed"
        return self.status.lower() if self.status in UNSENT else "pending"

    def event(self, listing: Listing) -> Event:
        return Event(
            account_id=listing.account_id,
            type=ProposalEvent.PROPOSAL_STATUS_CHANGED,
            subject_id=self.id,
            job_id=listing.id,
            data={"status": self.status},
        )


class Candidacy(Model):
    """A proposal, with its listing and its trainer."""

    proposal: Proposal
    listing: Listing
    trainer: Trainer

    @property
    def id(self) -> UUID:
        return self.proposal.id

    @property
    def created_at(self) -> datetime:
        return self.proposal.created_at

    @property
    def interview_score(self) -> int | None:
        interview = None if self.proposal.bid_micros is None else self.proposal.interview
        return interview.assessment.score if interview and interview.assessment else None

    @property
    def match_score(self) -> float:
        return Matcher(self.trainer.own).score(self.listing.details)

    @property
    def letter(self) -> str:
        return self.trainer.mask.text(self.proposal.letter)

    @cached_property
    def interview(self) -> Interview | None:
        """Masked, and only once the proposal has been sent."""
        interview = None if self.proposal.bid_micros is None else self.proposal.interview
        return interview and self.trainer.mask.over(interview)

    @property
    def answers(self) -> dict[str, str]:
        """For the web app alone. A link that was asked for is given whole, whatever is in it."""
        if self.interview is None or self.proposal.interview is None:
            return {}
        given = zip(self.proposal.interview.answers, self.interview.answers, strict=True)
        return {
            question.label: (whole if question.type == "url" else masked) or ""
            for question, (whole, masked) in zip(self.interview.questions, given, strict=True)
        }


def check_may_apply(listing: Listing, trainer: Trainer, *, is_own_job: bool) -> None:
    if not listing.is_open:
        raise NotPublished("This job takes no more proposals")
    if is_own_job or listing.account_id == trainer.id:
        raise OwnJob
    if not Matcher(trainer.own).may_apply(listing.details):
        raise OutsideRegion("This job is not open to your country")
