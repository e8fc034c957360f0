"""What a scored job asks for."""

import math
from enum import StrEnum
from typing import Annotated, Self

from pydantic import AfterValidator, Field, StrictBool, StrictInt, model_validator

from domain.accounts.consent import (
    PEOPLE_MEANS,
    USE_MEANS,
    ConsentRequest,
    PermittedUse,
    ShowsPeople,
)
from domain.errors import Invalid, OutsideRegion, WrongMediaKind
from domain.media.licenses import License
from domain.media.media import MAX_SECONDS, Format, Measurements, Modality, Purpose, Screening
from domain.media.speech import asks_for_speech
from domain.model import Model
from domain.moderation.moderator import Wording
from domain.money import money
from domain.text import Text, is_blank, one_line

MAX_FILES = 10_000
DEFAULT_MIN_STARS = 3
MAX_TITLE_CHARACTERS = 100
_EARTH_RADIUS_KM = 6371

Stars = Annotated[StrictInt, Field(ge=1, le=5)]
_Name = Annotated[Text, Field(max_length=MAX_TITLE_CHARACTERS), AfterValidator(one_line)]
_Seconds = Annotated[StrictInt, Field(ge=1, le=600)]
_Pixels = Annotated[StrictInt, Field(ge=1, le=16_000)]
_Latitude = Annotated[float, Field(ge=-90, le=90)]
_Longitude = Annotated[float, Field(ge=-180, le=180)]
_Value = (
    Annotated[Text, Field(max_length=500)]
    | StrictBool
    | Annotated[StrictInt, Field(ge=-(2**63), lt=2**63)]
    | Annotated[float, Field(allow_inf_nan=False)]
    | None
)


class JobType(StrEnum):
    DATA_COLLECTION = "data_collection"
    FEEDBACK = "feedback"


class Position(Model):
    """Where a contributor says that they are. It is checked, and never stored."""

    latitude: _Latitude
    longitude: _Longitude

    def km_from(self, latitude: float, longitude: float) -> float:
        north, east = (
            math.radians(self.latitude - latitude),
            math.radians(self.longitude - longitude),
        )
        width = math.cos(math.radians(self.latitude)) * math.cos(math.radians(latitude))
        haversine = math.sin(north / 2) ** 2 + width * math.sin(east / 2) ** 2
        return 2 * _EARTH_RADIUS_KM * math.asin(min(1, math.sqrt(haversine)))


class Location(Model):
    """Its names are shown to contributors. Only its circle is enforced."""

    city: _Name | None = None
    state: _Name | None = None
    latitude: _Latitude | None = None
    longitude: _Longitude | None = None
    radius_km: Annotated[float, Field(gt=0, le=20_000)] | None = None

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        given = [part is not None for part in (self.latitude, self.longitude, self.radius_km)]
        if not (all(given) if any(given) else self.city or self.state):
            raise ValueError(
                "Give a city or a state; or latitude, longitude and radius_km; or both"
            )
        return self

    @property
    def description(self) -> str:
        named = ", ".join(filter(None, (self.city, self.state)))
        return named or f"{self.radius_km:g} km around {self.latitude:g}, {self.longitude:g}"

    def check_holds(self, position: Position | None) -> None:
        if self.latitude is None or self.longitude is None or self.radius_km is None:
            return
        if position is None:
            raise OutsideRegion("This job is for one area, so it needs your latitude and longitude")
        if position.km_from(self.latitude, self.longitude) > self.radius_km:
            raise OutsideRegion(f"You are outside this job's area: {self.description}")


class Terms(Model):
    type: JobType
    title: _Name | None = None
    description: Annotated[Text, Field(min_length=10, max_length=5000)]
    files_needed: Annotated[StrictInt, Field(ge=1, le=MAX_FILES)]
    files_per_submission: Annotated[StrictInt, Field(ge=1, le=5)] = 1
    price_per_file_cents: Annotated[StrictInt, Field(ge=10, le=50_000)]
    accepted_formats: Annotated[tuple[Format, ...], Field(min_length=1, max_length=20)]
    scoring_criteria: Annotated[Text, Field(max_length=1000)] | None = None
    worker_guidelines: Annotated[Text, Field(max_length=2000)] | None = None
    min_star_rating: Stars | None = None
    min_duration_seconds: _Seconds | None = None
    max_duration_seconds: _Seconds | None = None
    min_width: _Pixels | None = None
    min_height: _Pixels | None = None
    license: License = License.PROPRIETARY
    permitted_use: PermittedUse | None = Field(None, description=USE_MEANS)
    shows_people: ShowsPeople | None = Field(None, description=PEOPLE_MEANS)
    location: Location | None = None
    metadata: Annotated[dict[_Name, _Value], Field(max_length=50)] | None = None
    speech: StrictBool | None = Field(
        None,
        description="Refuse a recording in which nobody speaks. If this is left out of a job that "
        "takes only audio, it is set when the title or description plainly asks for speech",
    )
    wait_for_review: StrictBool | None = Field(
        None,
        description="In the sandbox, a file that no model has judged is paid for at once, unless "
        "this is true. In production it always waits",
    )

    @model_validator(mode="after")
    def _can_be_met(self) -> Self:
        if (self.min_duration_seconds or 0) > (self.max_duration_seconds or MAX_SECONDS):
            raise ValueError("min_duration_seconds is above max_duration_seconds")
        if self.speech and self.modalities == [Modality.IMAGE]:
            raise ValueError("speech needs an audio or video format")
        return self

    def as_posted(self, default_min_stars: int) -> Self:
        """What the buyer left open is settled once, so that a running job never changes."""
        if is_blank(self.description):  # stored terms are not held to today's idea of blank
            raise Invalid("The description is empty")
        terms = self.but(min_star_rating=self.min_star_rating or default_min_stars)
        is_open = self.speech is None and self.modalities == [Modality.AUDIO]
        is_asked = is_open and asks_for_speech(f"{self.title or ''}\n{self.description}")
        return terms.but(speech=True) if is_asked else terms

    @property
    def heading(self) -> str:
        return self.title or one_line(self.description)[:MAX_TITLE_CHARACTERS]

    @property
    def price_micros(self) -> int:
        return money.from_cents(self.price_per_file_cents)

    @property
    def total_micros(self) -> int:
        return self.price_micros * self.files_needed

    @property
    def modalities(self) -> list[Modality]:
        return list(dict.fromkeys(accepted.modality for accepted in self.accepted_formats))

    @property
    def consent_request(self) -> ConsentRequest:
        return ConsentRequest.of(
            self.license, self.permitted_use, self.modalities, self.shows_people
        )

    def net_micros(self, fee_bps: int) -> int:
        return self.price_micros - money.fee_on(self.price_micros, fee_bps)

    @property
    def wording(self) -> Wording:
        texts = (self.title, self.description, self.scoring_criteria, self.worker_guidelines)
        return Wording(briefs=(*texts, self.permitted_use))

    def screening(self, *, is_picture: bool) -> Screening:
        """Any format that the gate reads will do, since it writes one that is accepted."""
        fitting = [one for one in self.modalities if (one is Modality.IMAGE) == is_picture]
        if not fitting:
            raise WrongMediaKind(f"This job takes only {' or '.join(self.modalities)}")
        return Screening(
            purpose=Purpose.SCORED,
            modality=fitting[0] if len(fitting) == 1 else None,
            max_seconds=self.max_duration_seconds or MAX_SECONDS,
            formats=self.accepted_formats,
            needs_speech=(self.speech and not is_picture) or None,
        )

    def check_long_enough(self, file: Measurements) -> None:
        shortest = self.min_duration_seconds or 0
        if file.duration_ms is not None and round(file.duration_ms, -2) < shortest * 1000:
            raise Invalid(f"This is {file.duration_ms / 1000:.1f} s long; it must be {shortest} s")

    def shortfall_in_size(self, file: Measurements) -> str | None:
        sides = (("wide", file.width, self.min_width), ("high", file.height, self.min_height))
        for word, pixels, least in sides:
            if pixels and least and pixels < least:
                return f"This is {pixels} pixels {word}, and the job needs {least}."
        return None
