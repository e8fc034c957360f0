"""What a listing says. Its prices are only what is offered: a contract has its own, in micros."""

from decimal import Decimal
from enum import StrEnum
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, ConfigDict, Field

from domain.hiring.fields import (
    Country,
    DataType,
    Dollars,
    Headcount,
    LabelType,
    Language,
    Level,
    Line,
    Paragraphs,
    PaymentType,
    Quantity,
    Several,
    Tool,
    Word,
)
from domain.money import money
from domain.text import Text
from domain.wire import Wire

MAX_DESCRIPTION_CHARACTERS = 60_000
MAX_QUESTIONS = 20
CATEGORY_SUFFIX = " Annotation"

PRICE_FIELDS = {
    PaymentType.PAY_PER_HOUR: "price_per_hour",
    PaymentType.PAY_PER_LABEL: "price_per_label",
    PaymentType.FIXED_PRICE: "fixed_price",
}


class VolumeUnit(StrEnum):
    HOURS = "HOURS_OF_RECORDING_AUDIO_VIDEO"
    FILES = "NUMBER_OF_FILES"
    WORDS = "NUMBER_OF_WORDS"
    UNKNOWN = "UNKNOWN_NOT_SPECIFIED"


class Question(Wire):
    """Something that the employer wants from every applicant."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    label: Annotated[Line, Field(min_length=1)]
    type: Literal["text", "number", "url"] = "text"


class Stated(Wire):
    """The details that can be read out of a brief."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    job_title: Line | None = None
    data_type: DataType | None = None
    label_types: Several[LabelType] = ()
    labeling_software: Tool | None = None
    subject_matter: Line | None = None
    data_volume: Quantity | None = None
    data_volume_unit: VolumeUnit | None = None
    headcount: Headcount | None = None
    experience_level: Level | None = None
    payment_type: PaymentType | None = None
    price_per_hour: Dollars | None = None
    price_per_label: Dollars | None = None
    fixed_price: Dollars | None = None
    countries: Several[Country] = ()
    languages: Several[Language] = ()
    project_duration: Line | None = None


class JobDetails(Stated):
    job_description: (
        Annotated[Text, Field(max_length=MAX_DESCRIPTION_CHARACTERS), AfterValidator(str.strip)]
        | None
    ) = None
    company_name: Word | None = None
    labeling_overview: Paragraphs | None = None
    dataset_description: Paragraphs | None = None
    skills: Several[Word] = ()
    hourly_max: Dollars | None = None
    budget_range: Line | None = None
    workload_desc: Line | None = None
    time_requirement: Line | None = None
    freelancer_type: Word | None = None
    project_scope: Line | None = None
    visibility: Literal["PUBLIC", "INVITE_ONLY"] = "PUBLIC"
    ai_interview_requirements: Paragraphs | None = None
    screening_fields: Annotated[Several[Question], Field(max_length=MAX_QUESTIONS)] = ()

    @property
    def price(self) -> Decimal | None:
        return getattr(self, PRICE_FIELDS[self.payment_type]) if self.payment_type else None

    @property
    def price_micros(self) -> int:
        return money.from_dollars(self.price or Decimal())

    @property
    def category(self) -> str | None:
        return self.data_type + CATEGORY_SUFFIX if self.data_type else None

    @property
    def is_screened(self) -> bool:
        return bool(self.ai_interview_requirements or self.screening_fields)

    @property
    def texts(self) -> list[str]:
        """All that the employer has written."""
        values = [*dict(self).values(), *(question.label for question in self.screening_fields)]
        flat = [one for value in values for one in (value if isinstance(value, tuple) else [value])]
        return [one for one in flat if type(one) is str]

    def patched(self, patch: Stated) -> Self:
        """With the fields that the patch sets. A null clears one."""
        return self.model_copy(
            update={name: getattr(patch, name) for name in patch.model_fields_set}
        )

    def stated(self) -> dict[str, object]:
        return {name: value for name, value in self.model_dump(mode="json").items() if value}
