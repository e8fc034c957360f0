"""A scored job, and the slots in which contributors hold its places."""

from datetime import datetime
from enum import StrEnum
from uuid import UUID

from domain.accounts.records import TAKEN_DOWN
from domain.commands.approvals import Charge, Fact, Quote
from domain.errors import (
    Blocked,
    Conflict,
    Forbidden,
    HeldByAlias,
    JobFull,
    JobNotFound,
    JobPaused,
    OwnJob,
)
from domain.model import Model
from domain.money import escrow, money
from domain.money.card_money import Funding
from domain.scored.relevance import warnings_for
from domain.scored.terms import DEFAULT_MIN_STARS, Terms
from domain.settings import Settings

MAX_FEEDBACK_CHARACTERS = 2000
MAX_STRIKES = 3  # files that are rejected with one star, on one job
MAX_LIVE_SLOTS = 10  # for one person, on all jobs


class JobStatus(StrEnum):
    OPEN = "open"
    FILLED = "filled"
    IN_PROGRESS = "in_progress"
    COMPLETED = "completed"
    CANCELLED = "cancelled"


class ScoredJob(Model):
    """Each file that is needed is a place, which is free, taken or approved."""

    id: UUID
    account_id: UUID
    terms: Terms
    approved_count: int = 0
    taken_count: int = 0  # by slots, and by files that are not yet decided
    rating: int | None = None
    feedback: str | None = None
    created_at: datetime
    completed_at: datetime | None = None
    cancelled_at: datetime | None = None
    is_blocked: bool = False  # taken down: it ends once the files that it has are decided
    # As they were when it was read.
    is_buyer_active: bool = True
    is_buyer_locked_down: bool = False
    funding: Funding = Funding()

    @property
    def status(self) -> JobStatus:
        if self.has_ended:
            return JobStatus.CANCELLED if self.cancelled_at else JobStatus.COMPLETED
        if self.approved_count:
            return JobStatus.IN_PROGRESS
        return JobStatus.OPEN if self.free_count else JobStatus.FILLED

    @property
    def has_ended(self) -> bool:
        return bool(self.completed_at or self.cancelled_at)

    @property
    def free_count(self) -> int:
        unfilled = self.terms.files_needed - self.approved_count - self.taken_count
        return 0 if self.has_ended else unfilled

    @property
    def unspent_micros(self) -> int:
        return self.terms.price_micros * (self.terms.files_needed - self.approved_count)

    @property
    def min_stars(self) -> int:
        return self.terms.min_star_rating or DEFAULT_MIN_STARS

    @property
    def for_contributors(self) -> "ScoredJob":
        """Once it is taken down, those who worked on it see nothing that its buyer wrote."""
        if not self.is_blocked:
            return self
        unsaid = dict.fromkeys(("title", "worker_guidelines", "scoring_criteria", "location"))
        return self.but(terms=self.terms.but(description=TAKEN_DOWN, **unsaid))

    def check_live(self) -> None:
        if self.is_blocked:
            raise Conflict(TAKEN_DOWN)
        if self.has_ended:
            raise Conflict(f"This job is {self.status}")

    def check_has_room(self) -> None:
        self.check_live()
        if not self.free_count:
            raise JobFull("Every place in this job is taken. One may open again.")


class Slot(Model):
    """Places that are held for one contributor's batch. With none left, it has no deadline."""

    id: UUID
    job_id: UUID
    contributor_id: UUID
    places: int
    created_at: datetime
    deadline: datetime | None


class Applicant(Model):
    is_buyer: bool  # or on the buyer's team
    is_blocked_by_buyer: bool
    strikes: int
    live_slot_count: int
    has_alias_here: bool  # another account of their mailbox holds a slot in this job

    def check_may_accept(self, job: ScoredJob) -> None:
        if job.is_blocked or not job.is_buyer_active:
            raise JobNotFound
        if job.is_buyer_locked_down or job.funding.is_frozen:
            raise JobPaused("This job takes no new work until an operator has looked at it")
        if self.is_buyer:
            raise OwnJob
        if self.is_blocked_by_buyer:
            raise Blocked
        if self.strikes >= MAX_STRIKES:
            raise Forbidden(f"{MAX_STRIKES} of your files for this job got one star")
        if self.has_alias_here:
            raise HeldByAlias("Another account of your mailbox holds a slot in this job")
        if self.live_slot_count >= MAX_LIVE_SLOTS:
            raise Conflict(f"You hold {MAX_LIVE_SLOTS} slots. Finish one, or give one up.")
        job.check_has_room()


def charges_for(total_micros: int, settings: Settings) -> tuple[Charge, ...]:
    fee_micros = money.fee_on(total_micros, settings.scored_fee_bps)
    return escrow.charges("To contributors", total_micros, fee_micros)


def quote_for(terms: Terms, settings: Settings) -> Quote:
    facts = {
        "Title": terms.title or "",
        "Description": terms.description,
        "Guidelines": terms.worker_guidelines or "",
        "Criteria": terms.scoring_criteria or "",
        "Files": f"{terms.files_needed:,} at {money.dollars(terms.price_micros)}",
        "Formats": ", ".join(terms.accepted_formats),
        "Speech": "A recording in which nobody speaks is refused" if terms.speech else "",
        "Paid from": f"{terms.min_star_rating} stars",
        "Licence": terms.license,
        "Used for": terms.permitted_use or "",
        "Where": terms.location.description if terms.location else "",
    }
    return Quote(
        title="Post a scored job",
        facts=Fact.each_of(facts),
        charges=charges_for(terms.total_micros, settings),
        note="This is held in escrow, and paid out by score. Cancelling returns what is left.",
        warnings=warnings_for(terms, settings),
        needs_micros=terms.total_micros,
    )
