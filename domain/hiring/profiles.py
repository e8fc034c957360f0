"""A trainer's profile, and the masked form in which anyone else sees it."""

from datetime import datetime
from enum import StrEnum
from functools import cached_property
from typing import Annotated, Literal
from uuid import UUID

from pydantic import ConfigDict, Field

from domain.errors import ProfileIncomplete
from domain.hiring.contact_details import REMOVED, Mask
from domain.hiring.fields import (
    Country,
    DataType,
    LabelType,
    Language,
    Level,
    Line,
    Paragraphs,
    Several,
    Tool,
    Word,
)
from domain.hiring.listings import slug_of
from domain.media.media import MEGABYTE
from domain.model import Model

MAX_RESUME_BYTES = 10 * MEGABYTE
MAX_ENTRIES = 30
MAX_REVIEWS_SHOWN = 50

Year = Annotated[int, Field(ge=1940, le=2100)]


class ProfileVisibility(StrEnum):
    PUBLIC = "public"
    SIGNED_IN = "signed_in"
    PRIVATE = "private"


class Availability(StrEnum):
    FULL_TIME = "FULL_TIME"
    PART_TIME = "PART_TIME"
    UNAVAILABLE = "UNAVAILABLE"


class Proficiency(StrEnum):
    NATIVE = "NATIVE"
    FLUENT = "FLUENT"
    CONVERSATIONAL = "CONVERSATIONAL"
    BASIC = "BASIC"


class Spoken(Model):
    language: Annotated[Language, Field(min_length=1)]
    proficiency: Proficiency | None = None


class Entry(Model):
    """A stretch of work or study. `place` is the company, the platform or the school."""

    kind: Literal["labeling", "work", "education"] = "work"
    title: Line
    place: Line = ""
    description: Paragraphs = ""
    from_year: Year | None = None
    to_year: Year | None = None

    @property
    def is_ongoing(self) -> bool:
        return self.from_year is not None and self.to_year is None


class Profile(Model):
    model_config = ConfigDict(extra="forbid")

    first_name: Word = ""
    last_name: Word = ""
    phone: Word = ""
    country: Country = ""
    city: Word = ""
    title: Line = ""
    bio: Paragraphs = ""
    hourly_rate_cents: Annotated[int, Field(ge=1, le=1_000_000)] | None = None
    availability: Availability | None = None
    level: Level | None = None
    languages: Several[Spoken] = ()
    subjects: Several[Word] = ()
    software: Several[Tool] = ()
    data_types: Several[DataType] = ()
    label_types: Several[LabelType] = ()
    entries: Annotated[Several[Entry], Field(max_length=MAX_ENTRIES)] = ()
    visibility: ProfileVisibility = ProfileVisibility.SIGNED_IN
    is_indexable: bool = False  # by search engines

    def filled_from(self, other: "Profile") -> "Profile":
        return self.but(**{name: value for name, value in other if not getattr(self, name)})


class Review(Model):
    id: UUID
    rating: int
    comment: str
    created_at: datetime


class Record(Model):
    """What a trainer has done here."""

    earned_micros: int = 0
    highest_earned_micros: int = 0  # on one contract
    billed_hours: float = 0
    reviews: tuple[Review, ...] = ()

    @property
    def average_rating(self) -> float | None:
        ratings = [review.rating for review in self.reviews]
        return round(sum(ratings) / len(ratings), 1) if ratings else None

    @property
    def success_score(self) -> int | None:
        """The percentage of reviews with four stars or five."""
        good = [review.rating >= 4 for review in self.reviews]
        return round(100 * sum(good) / len(good)) if good else None


class Trainer(Model):
    """Whatever is shown to anyone else comes from `shown`, or goes through `mask`."""

    id: UUID
    own: Profile
    record: Record = Record()
    is_active: bool
    member_since: datetime

    @cached_property
    def mask(self) -> Mask:
        return Mask(self.own.last_name, self.own.phone, self.own.first_name)

    @cached_property
    def shown(self) -> Profile:
        """A long profile is slow to mask, so the gateway reads this in a thread."""
        first_name, initial = self._shown_name
        return self.mask.over(self.own).but(
            first_name=first_name, last_name=initial, phone="", country=self.own.country
        )

    @cached_property
    def _shown_name(self) -> tuple[str, str]:
        first_name = self.mask.text(self.own.first_name).replace(REMOVED, "").strip()
        initial = self.own.last_name[:1].upper() if len(self.own.last_name) > 1 else ""
        return first_name or "Freelancer", initial

    @property
    def display_name(self) -> str:
        first_name, initial = self._shown_name
        return first_name + (f" {initial}." if initial else "")

    @property
    def slug(self) -> str:
        """Only its end identifies, so a link outlives a change of name."""
        return f"{slug_of(self.display_name) or 'trainer'}-{handle_of(self.id)}"

    @property
    def reviews(self) -> list[Review]:
        return [self.mask.over(review) for review in self.record.reviews[:MAX_REVIEWS_SHOWN]]

    @property
    def is_open_to_invitations(self) -> bool:
        is_busy = self.own.availability is Availability.UNAVAILABLE
        return self.is_visible(to_signed_in=True) and not is_busy

    def is_visible(self, *, to_signed_in: bool) -> bool:
        wanted = ProfileVisibility.SIGNED_IN if to_signed_in else ProfileVisibility.PUBLIC
        return self.is_active and self.own.visibility in (wanted, ProfileVisibility.PUBLIC)


def handle_of(trainer_id: UUID) -> str:
    return trainer_id.hex[-14:]


def check_complete(trainer: Trainer | None) -> Trainer:
    if trainer is None or not (trainer.own.first_name and trainer.own.country):
        raise ProfileIncomplete
    return trainer
