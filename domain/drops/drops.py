"""A drop, and the claims on it.

pending_payment --> open --> judging --> verified
       |             |          \\--> awaiting_ranking --> verified, by its sender or the timer
       v             v
   cancelled    cancelled or failed, with no entry

An operator can void a drop that has been paid for, which cancels it.
"""

from datetime import datetime, timedelta
from enum import StrEnum
from typing import Annotated, Literal, Self
from uuid import UUID

from pydantic import Field

from domain.accounts.consent import Consent, ConsentRequest
from domain.accounts.records import TAKEN_DOWN
from domain.commands.approvals import Charge, Fact, Quote
from domain.drops.attachments import Attachment
from domain.errors import Invalid
from domain.model import Model
from domain.moderation.moderator import Wording, Work, moderate
from domain.money import escrow, money
from domain.money.card_money import Funding
from domain.settings import Settings
from domain.text import Text, is_blank, one_line
from domain.work import pay
from domain.work.pay import HourlyPay

MAX_CLAIMS = 5
MAX_PROMPT_CHARACTERS = 20_000
MAX_ENTRY_CHARACTERS = 100_000
MAX_UNPAID = 100  # for one account
UNPAID_KEPT_FOR = timedelta(days=4)  # longer than a co-signature can take
DEFAULT_SECONDS = 300
_TITLE_CHARACTERS = 80
_USE = "If it is paid for, anything that the sender likes, including training AI models."

Grade = Literal["S", "A", "B", "C", "D", "F"]
Rationale = Annotated[Text, Field(max_length=1000)]


class Pack(StrEnum):
    ROAST = "roast"
    SCOUT = "scout"
    CODE = "code"
    COOK = "cook"
    WILD = "wild"

    def price_cents(self, settings: Settings) -> int:
        return dict(zip(Pack, settings.drop_pack_cents, strict=True))[self]


class DropStatus(StrEnum):
    PENDING_PAYMENT = "pending_payment"
    OPEN = "open"
    JUDGING = "judging"
    AWAITING_RANKING = "awaiting_ranking"
    VERIFIED = "verified"
    CANCELLED = "cancelled"
    FAILED = "failed"


IN_ESCROW = (DropStatus.OPEN, DropStatus.JUDGING, DropStatus.AWAITING_RANKING)


class Ranker(StrEnum):
    MODEL = "model"
    SENDER = "sender"
    TIMER = "timer"  # which splits the bounty


class Brief(Model):
    prompt: str
    pack: Pack
    price_micros: int
    time_limit_seconds: int

    @classmethod
    def of(
        cls, prompt: str, pack: Pack, cents: int | None, seconds: int | None, settings: Settings
    ) -> Self:
        """A price or a time that is out of bounds is brought within them."""
        if is_blank(prompt) or len(prompt) > MAX_PROMPT_CHARACTERS:
            raise Invalid(f"A prompt is needed, of up to {MAX_PROMPT_CHARACTERS:,} characters")
        seconds = DEFAULT_SECONDS if seconds is None else seconds
        brief = cls(
            prompt=prompt.strip(),
            pack=pack,
            price_micros=price_of(pack, cents, settings),
            time_limit_seconds=_clamped(seconds, settings.drop_seconds_range),
        )
        moderate(brief.wording)
        return brief

    @property
    def wording(self) -> Wording:
        return Wording(briefs=(self.prompt,), work=Work.WRITING)

    @property
    def consent_request(self) -> ConsentRequest:
        return ConsentRequest(permitted_use=_USE)

    @property
    def time_limit(self) -> timedelta:
        return timedelta(seconds=self.time_limit_seconds)

    @property
    def title(self) -> str:
        start = one_line(self.prompt[:500])
        return start if len(start) <= _TITLE_CHARACTERS else f"{start[: _TITLE_CHARACTERS - 1]}…"


class DropClaim(Model):
    """One person's place in a drop. Once they have entered, it is their entry too."""

    id: UUID
    drop_id: UUID
    person_id: UUID
    agent_id: str | None = None
    created_at: datetime
    expires_at: datetime
    entered_at: datetime | None = None
    text: str = ""
    attachments: tuple[Attachment, ...] = ()
    rank: int | None = None
    grade: Grade | None = None
    rationale: str = ""
    paid_micros: int = 0
    is_blocked: bool = False  # taken down: its content is deleted, even if it was paid for
    # As they were when it was read.
    is_person_active: bool = True
    consent: Consent | None = None
    withdrawn_at: datetime | None = None

    @property
    def is_voided(self) -> bool:
        """Voiding makes it a claim that never ran. Any other lasts for a while."""
        return self.entered_at is None and self.expires_at <= self.created_at

    def is_live(self, now: datetime) -> bool:
        return self.entered_at is not None or self.expires_at > now


class Placing(Model):
    submission_id: UUID
    grade: Grade
    rationale: Rationale = ""


class Drop(Brief):
    id: UUID
    account_id: UUID
    fee_micros: int = 0  # an estimate, until it is paid for
    sealed_variables: str | None = None  # erased when it closes
    attachments: tuple[Attachment, ...] = ()
    status: DropStatus = DropStatus.PENDING_PAYMENT
    is_cancelling: bool = False
    is_blocked: bool = False  # taken down: it is closed, and only its sender sees its prompt
    ranked_by: Ranker | None = None
    created_at: datetime
    updated_at: datetime
    closes_at: datetime | None = None
    deadline: datetime | None
    claims: tuple[DropClaim, ...] = ()
    # As they were when it was read.
    is_sender_active: bool = True
    is_sender_locked_down: bool = False
    funding: Funding = Funding()

    @property
    def is_stalled(self) -> bool:
        """Then only its sender can have it paid out, until an operator has looked."""
        return self.is_sender_locked_down or not all(one.is_person_active for one in self.entries)

    @property
    def payment_subject(self) -> str:
        """Of the approval that its payment may wait in."""
        return f"drop:{self.id}"

    @property
    def prize_micros(self) -> int:
        return self.price_micros - self.fee_micros

    @property
    def estimated_pay(self) -> HourlyPay:
        """On average, if every place is taken and all the time is used."""
        return pay.estimated(self.prize_micros // MAX_CLAIMS, self.time_limit_seconds)

    @property
    def entries(self) -> list[DropClaim]:
        """By rank, and until then in the order in which they came."""
        entered = [claim for claim in self.claims if claim.entered_at]
        return sorted(entered, key=lambda one: (one.rank or 0, one.entered_at, one.id))

    @property
    def winner(self) -> DropClaim | None:
        return next((claim for claim in self.claims if claim.rank == 1), None)

    def as_seen_by(self, viewer_id: UUID | None) -> Self:
        is_withheld = self.is_blocked and viewer_id != self.account_id
        return self.but(prompt=TAKEN_DOWN) if is_withheld else self

    def is_open(self, now: datetime) -> bool:
        return (
            self.status is DropStatus.OPEN and self.closes_at is not None and now < self.closes_at
        )

    def live_claims(self, now: datetime) -> list[DropClaim]:
        return [claim for claim in self.claims if claim.is_live(now)]

    def claim_of(self, person_id: UUID | None) -> DropClaim | None:
        return next((claim for claim in self.claims if claim.person_id == person_id), None)

    def is_claimed_by(self, person_id: UUID | None, now: datetime) -> bool:
        return (claim := self.claim_of(person_id)) is not None and claim.is_live(now)

    def quote(self, fee_bps: int) -> Quote:
        facts = {
            "Prompt": self.prompt,
            "Time": f"{self.time_limit_seconds:,} seconds",
            "Files": ", ".join(attachment.name for attachment in self.attachments),
            "Variables": "Anyone who claims it can read them." if self.sealed_variables else "",
        }
        return Quote(
            title="Pay for a drop",
            facts=Fact.each_of(facts),
            charges=charges_for(self.price_micros, fee_bps),
            note="This is held in escrow. It comes back only if nobody enters.",
            needs_micros=self.price_micros,
        )


def price_of(pack: Pack, cents: int | None, settings: Settings) -> int:
    cents = pack.price_cents(settings) if cents is None else cents
    return money.from_cents(_clamped(cents, settings.drop_cents_range))


def charges_for(price_micros: int, fee_bps: int) -> tuple[Charge, ...]:
    return escrow.charges("To the winner", price_micros, money.fee_on(price_micros, fee_bps))


def _clamped(wanted: int, bounds: tuple[int, int]) -> int:
    return min(max(wanted, bounds[0]), bounds[1])
