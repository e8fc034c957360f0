"""Collection jobs: their terms, and the rules for posting and editing them."""

import secrets
from datetime import datetime
from enum import StrEnum
from typing import Annotated, Any
from uuid import UUID

from pydantic import AfterValidator, Field
from pydantic_extra_types.country import CountryAlpha2
from pydantic_extra_types.language_code import LanguageAlpha2

from domain.accounts.consent import ConsentRequest
from domain.collection.briefs import write_brief
from domain.collection.lifecycles import JOB, PROJECT
from domain.collection.members import MAX_ALLOWED_EMAILS_AT_POSTING, MAX_MEMBERS
from domain.commands.lifecycles import Lifecycle
from domain.errors import (
    Forbidden,
    InsufficientBalance,
    Invalid,
    JobHasApprovals,
    JobNotPrivate,
    NotFound,
)
from domain.media.licenses import License
from domain.media.media import MAX_SECONDS, Media, Modality, Orientation, Purpose, Screening
from domain.media.speech import asks_for_speech
from domain.model import Model
from domain.moderation.moderator import Wording, Work, moderate
from domain.money import money
from domain.money.card_money import Funding
from domain.settings import Settings
from domain.text import is_blank

PAY_FLOOR_CENTS = {Modality.TEXT: 3, Modality.AUDIO: 5, Modality.IMAGE: 10, Modality.VIDEO: 25}
MAX_PAY_CENTS = 10_000_000
MIN_TARGET = 10
MAX_TARGET = 100_000_000
MAX_EXAMPLE_CHARACTERS = 10_000
MAX_TEXT_CHARACTERS = 50_000
_LIMITS = ("max_members", "hourly_cap", "daily_cap", "countries")

Countries = Annotated[
    tuple[CountryAlpha2, ...],
    Field(max_length=300),
    AfterValidator(lambda codes: tuple(dict.fromkeys(codes)) or None),
]


class AudioCategory(StrEnum):
    VOICE = "voice"
    ANIMAL = "animal"
    EFFECT = "effect"
    OTHER = "other"


class Visibility(StrEnum):
    PUBLIC = "public"
    PRIVATE = "private"


class JobStage(StrEnum):
    OPEN = "open"
    PAUSED = "paused"
    FULL = "full"
    DELETED = "deleted"


class Terms(Model):
    """What a buyer asks for, and offers."""

    modality: Modality
    instructions: str
    pay_micros: int
    target: int
    example_text: str | None = None
    orientation: Orientation | None = None
    max_seconds: int | None = None
    language: LanguageAlpha2 | None = None
    min_characters: int | None = None
    max_characters: int | None = None
    audio_category: AudioCategory | None = None
    countries: tuple[CountryAlpha2, ...] | None = None
    visibility: Visibility = Visibility.PUBLIC
    max_members: int | None = None
    hourly_cap: int | None = None  # for one person, as is the next, in place of the usual one
    daily_cap: int | None = None
    # These three cannot change, since contributors agree to them.
    license: License = License.PROPRIETARY
    permitted_use: str | None = None
    shows_people: bool | None = None

    @property
    def consent_request(self) -> ConsentRequest:
        """A project has its own."""
        return ConsentRequest.of(
            self.license, self.permitted_use, [self.modality], self.shows_people
        )

    @property
    def budget_micros(self) -> int:
        return self.target * self.pay_micros


class JobDraft(Terms):
    example_source: str | None = None  # the key of an upload, or an external URL
    allowed_emails: tuple[str, ...] = ()
    is_by_agent: bool = True


class JobEdit(Model):
    """Only the fields that are set are changed."""

    instructions: str | None = None
    example_text: str | None = None
    pay_micros: int | None = None
    target: int | None = None
    is_paused: bool | None = None
    max_members: int | None = None
    hourly_cap: int | None = None
    daily_cap: int | None = None
    countries: tuple[CountryAlpha2, ...] | None = None


class Job(Terms):
    id: UUID
    buyer_id: UUID
    title: str
    tags: tuple[str, ...]
    example: Media | None
    share_token: str | None
    is_by_agent: bool
    is_project: bool = False  # then its submissions are pages, and its price is an answer's
    is_paused: bool = False
    is_paused_by_owner: bool = False  # in person, which takes back the rest of its budget
    is_blocked: bool = False  # taken down: it stays paused, and only its buyer sees it
    submitted_count: int = 0
    pending_count: int = 0
    approved_count: int = 0
    created_at: datetime
    deleted_at: datetime | None = None
    # As they were when the job was read. They are not part of its row.
    buyer_available_micros: int
    operators_fee_bps: int | None = None
    funding: Funding = Funding()

    @property
    def stage(self) -> JobStage:
        if self.deleted_at is not None:
            return JobStage.DELETED
        if self.approved_count >= self.target:
            return JobStage.FULL
        return JobStage.PAUSED if self.is_paused else JobStage.OPEN

    @property
    def lifecycle(self) -> Lifecycle:
        return PROJECT if self.is_project else JOB

    @property
    def paused_for_funding(self) -> bool:
        """Worked out from the balance, so that any money that arrives resumes the job."""
        return self.stage is JobStage.OPEN and self.buyer_available_micros < self.pay_micros

    @property
    def room(self) -> int:
        return self.target - self.approved_count

    @property
    def is_oversubscribed(self) -> bool:
        """If its buyer takes all that is waiting, it has no room for more."""
        return 0 < self.room <= self.pending_count

    @property
    def screening(self) -> Screening:
        """A voice may also be wanted for singing or laughing, so the brief must ask for speech."""
        is_voice = self.audio_category is AudioCategory.VOICE
        return Screening(
            purpose=Purpose.SUBMISSION,
            modality=self.modality,
            orientation=self.orientation or Orientation.ANY,
            max_seconds=self.max_seconds or MAX_SECONDS,
            needs_speech=(is_voice and asks_for_speech(self.instructions)) or None,
        )

    @property
    def spent_micros(self) -> int:
        return self.approved_count * self.pay_micros  # the price is fixed by the first submission

    @property
    def allowed_micros(self) -> int:
        """How much its buyer has agreed to pay."""
        return self.spent_micros if self.is_paused_by_owner else self.budget_micros

    def fee_micros(self, settings: Settings) -> int:
        """On work that is submitted now."""
        return fee_on(self.pay_micros, self.operators_fee_bps, settings)

    def net_pay_micros(self, settings: Settings) -> int:
        return self.pay_micros - self.fee_micros(settings)

    def require_private(self) -> None:
        if self.visibility is not Visibility.PRIVATE:
            raise JobNotPrivate


def vet_draft(draft: JobDraft, settings: Settings) -> JobDraft:
    """Refuse a draft that breaks a rule, and drop the fields that its modality has no use for."""
    if draft.modality in (Modality.TEXT, Modality.AUDIO) and not settings.enable_multi_modality:
        raise NotFound
    draft = _fit_to_modality(draft)
    write_brief(draft.instructions, draft.modality, draft.language)
    _check_terms(draft)
    moderate(wording_of(draft, draft.modality))
    if draft.modality is not Modality.TEXT and not draft.example_source:
        raise Invalid(f"example_image_url is required for {draft.modality} jobs")
    if draft.allowed_emails and draft.visibility is not Visibility.PRIVATE:
        raise JobNotPrivate("allowed_emails is for private jobs only")
    if len(draft.allowed_emails) > MAX_ALLOWED_EMAILS_AT_POSTING:
        raise Invalid(f"allowed_emails takes at most {MAX_ALLOWED_EMAILS_AT_POSTING} addresses")
    return draft


def check_affordable(terms: Terms, available_micros: int) -> None:
    if available_micros < terms.pay_micros:
        raise InsufficientBalance(
            f"Insufficient balance: you have {money.dollars(available_micros)} but need at least "
            f"{money.dollars(terms.pay_micros)}, the price of one submission. Send "
            f"{money.dollars(terms.pay_micros - available_micros)} or more in USDC on Solana to "
            "the deposit_address that GET /v1/account shows."
        )


def fee_on(gross_micros: int, operators_fee_bps: int | None, settings: Settings) -> int:
    """A fee that an operator has set wins over the setting."""
    fee_bps = settings.collection_fee_bps if operators_fee_bps is None else operators_fee_bps
    return money.fee_on(gross_micros, fee_bps)


def open_job(
    job_id: UUID,
    buyer_id: UUID,
    draft: JobDraft,
    example: Media | None,
    available_micros: int,
    operators_fee_bps: int | None,
    now: datetime,
) -> Job:
    terms = draft.model_dump(include=set(Terms.model_fields))
    return Job(
        **terms | write_brief(draft.instructions, draft.modality, draft.language).model_dump(),
        id=job_id,
        buyer_id=buyer_id,
        example=example,
        share_token=new_share_token() if draft.visibility is Visibility.PRIVATE else None,
        created_at=now,
        is_by_agent=draft.is_by_agent,
        buyer_available_micros=available_micros,
        operators_fee_bps=operators_fee_bps,
    )


def edited(job: Job, edit: JobEdit, *, is_by_owner: bool = False) -> Job:
    # Null clears a limit. For any other field it means "as it is".
    changes: dict[str, Any] = {
        name: value
        for name in edit.model_fields_set
        if (value := getattr(edit, name)) is not None or name in _LIMITS
    }
    if edit.instructions is not None:
        changes |= write_brief(edit.instructions, job.modality, job.language).model_dump()
    if job.modality is not Modality.TEXT:
        changes.pop("example_text", None)
    if edit.is_paused is not None:
        changes["is_paused_by_owner"] = edit.is_paused and (is_by_owner or job.is_paused_by_owner)
    after = job.but(**changes)

    if after.target < job.target:
        raise Invalid("pictures_desired can only be raised. To stop early, set is_active: false.")
    if after.pay_micros != job.pay_micros and job.submitted_count:
        raise Invalid("pay_rate cannot be changed once the job has a submission")
    if edit.is_paused is False and job.is_blocked:
        raise Forbidden("An operator has taken this job down")
    if edit.is_paused is False and after.stage is JobStage.FULL:
        raise Invalid("This job has met its target. Raise pictures_desired to resume it.")
    _check_terms(after)
    # Only new text, or a stricter rule would stop a buyer from pausing a job that it now refuses.
    moderate(wording_of(edit, job.modality))
    return after


def wording_of(given: JobDraft | JobEdit, modality: Modality) -> Wording:
    briefs = (given.instructions, given.permitted_use if isinstance(given, JobDraft) else None)
    if modality is not Modality.TEXT:
        return Wording(briefs=briefs)
    return Wording(briefs=briefs, samples=(given.example_text,), work=Work.WRITING)


def deleted(job: Job, now: datetime) -> Job:
    if job.approved_count:
        raise JobHasApprovals
    return job.but(deleted_at=now)


def new_share_token() -> str:
    return secrets.token_urlsafe(32)


def _fit_to_modality(draft: JobDraft) -> JobDraft:
    if draft.modality is Modality.TEXT:
        draft = draft.but(example_source=None, language=draft.language or "en")
    else:
        draft = draft.but(example_text=None, language=None)
        draft = draft.but(min_characters=None, max_characters=None)
    is_visual = draft.modality in (Modality.IMAGE, Modality.VIDEO)
    is_timed = draft.modality in (Modality.AUDIO, Modality.VIDEO)
    return draft.but(
        orientation=(draft.orientation or Orientation.ANY) if is_visual else None,
        max_seconds=draft.max_seconds if is_timed else None,
        audio_category=draft.audio_category if draft.modality is Modality.AUDIO else None,
    )


def _check_terms(terms: Terms) -> None:
    floor = PAY_FLOOR_CENTS[terms.modality]
    if terms.pay_micros < money.from_cents(floor):
        raise Invalid(
            f"pay_rate must be at least {floor} cents "
            f"({money.dollars(money.from_cents(floor))}) for {terms.modality} jobs"
        )
    if terms.pay_micros > money.from_cents(MAX_PAY_CENTS):
        raise Invalid(f"pay_rate must be at most {MAX_PAY_CENTS} cents")
    _check_range("pictures_desired", terms.target, MIN_TARGET, MAX_TARGET)

    if terms.modality is Modality.TEXT:
        _check_text_terms(terms)
    if terms.modality is Modality.AUDIO and terms.audio_category is None:
        raise Invalid("audio_category is required for audio jobs")
    if terms.modality in (Modality.AUDIO, Modality.VIDEO):
        field = f"{terms.modality}_length_max_seconds"
        if terms.max_seconds is None:
            raise Invalid(f"{field} is required for {terms.modality} jobs")
        _check_range(field, terms.max_seconds, 1, MAX_SECONDS)

    if terms.max_members is not None and terms.visibility is not Visibility.PRIVATE:
        raise JobNotPrivate("max_members is for private jobs only")
    _check_range("max_members", terms.max_members, 1, MAX_MEMBERS)


def _check_text_terms(terms: Terms) -> None:
    if terms.example_text is None or is_blank(terms.example_text):
        raise Invalid("example_text is required for text jobs")
    if len(terms.example_text) > MAX_EXAMPLE_CHARACTERS:
        raise Invalid(f"example_text must be at most {MAX_EXAMPLE_CHARACTERS} characters")
    _check_range("character_count_min", terms.min_characters, 0, MAX_TEXT_CHARACTERS)
    shortest = terms.min_characters or 1
    _check_range("character_count_max", terms.max_characters, shortest, MAX_TEXT_CHARACTERS)


def _check_range(field: str, value: int | None, lowest: int, highest: int) -> None:
    if value is not None and value < lowest:
        raise Invalid(f"{field} must be at least {lowest}")
    if value is not None and value > highest:
        raise Invalid(f"{field} must be at most {highest}")
