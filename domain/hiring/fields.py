"""The kinds of field that listings and profiles are made of."""

from collections.abc import Callable
from decimal import Decimal
from enum import StrEnum
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field, PlainSerializer

from domain.hiring.vocabulary import DATA_TYPES, LABEL_TYPES, TOOLS, country_code, language_name
from domain.text import Text, one_line

MAX_DOLLARS = 1_000_000
MAX_LIST_LENGTH = 250

Item = TypeVar("Item")


class Level(StrEnum):
    EXPERT = "EXPERT"
    ENTRY_LEVEL = "ENTRY_LEVEL"
    INTERMEDIATE = "INTERMEDIATE"
    ANY_EXPERIENCE_LEVEL = "ANY_EXPERIENCE_LEVEL"

    @property
    def label(self) -> str:
        return self.replace("_", " ").title()


class PaymentType(StrEnum):
    PAY_PER_LABEL = "PAY_PER_LABEL"
    PAY_PER_HOUR = "PAY_PER_HOUR"
    FIXED_PRICE = "FIXED_PRICE"

    @property
    def unit(self) -> str:
        return {"PAY_PER_LABEL": "per label", "PAY_PER_HOUR": "per hour"}.get(self, "in all")


def as_number(value: Decimal) -> int | float:
    """For JSON. With under 16 digits, a float prints as the decimal that it came from."""
    return int(value) if value == value.to_integral_value() else float(value)


def _distinct(items: tuple[Any, ...]) -> tuple[Any, ...]:
    return tuple(dict.fromkeys(item for item in items if item))


def _named_by(name_for: Callable[[str], str]) -> AfterValidator:
    return AfterValidator(lambda typed: name_for(typed) if typed else typed)


Word = Annotated[Text, Field(max_length=100), AfterValidator(one_line)]
Line = Annotated[Text, Field(max_length=200), AfterValidator(one_line)]
Paragraphs = Annotated[Text, Field(max_length=5000), AfterValidator(str.strip)]
Several = Annotated[
    tuple[Item, ...],
    Field(max_length=MAX_LIST_LENGTH),
    BeforeValidator(lambda items: () if items is None else items),
    AfterValidator(_distinct),
]
Quantity = Annotated[
    Decimal, Field(gt=0, le=10**10, decimal_places=4), PlainSerializer(as_number, when_used="json")
]
Dollars = Annotated[
    Decimal,
    Field(gt=0, le=MAX_DOLLARS, decimal_places=6),
    PlainSerializer(as_number, when_used="json"),
]
Headcount = Annotated[
    int,
    Field(ge=1, le=100_000, strict=True),
    BeforeValidator(lambda n: int(n) if isinstance(n, float) and n.is_integer() else n),
]

Country = Annotated[Word, _named_by(country_code)]
Language = Annotated[Word, _named_by(language_name)]
DataType = Annotated[Word, _named_by(DATA_TYPES.name_for)]
LabelType = Annotated[Word, _named_by(LABEL_TYPES.name_for)]
Tool = Annotated[Word, _named_by(TOOLS.name_for)]
