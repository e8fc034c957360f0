"""What a buyer can ask for: gold items, checks by other people, and adaptive overlap."""

import math
from typing import Annotated, Any, Self

from pydantic import Discriminator, Field, StrictInt, Tag, model_validator

from domain.collection.jobs import MAX_PAY_CENTS
from domain.collection.projects.forms import Strict
from domain.collection.projects.items import MAX_OVERLAP
from domain.money import money

MIN_PAY_MICROS = 1000
MAX_PAY_MICROS = money.from_cents(MAX_PAY_CENTS)
MAX_ADAPTIVE_OVERLAP = 100
MAX_VOTES = 15
_SMALL_RESERVE = 200

Pay = Annotated[StrictInt, Field(ge=MIN_PAY_MICROS, le=MAX_PAY_MICROS)]


def reserve_for(answers_planned: int) -> int:
    """How many of them may have to be asked for a second time."""
    return max(min(answers_planned, _SMALL_RESERVE), answers_planned // 10)


class Gold(Strict):
    share: float = Field(0.2, ge=0.01, le=0.9, description="Of each page")
    min_accuracy: float = Field(0.7, ge=0, le=1, description="Whoever falls under it is barred")
    min_answers: int = Field(10, ge=1, le=1000, description="To gold items, before any verdict")

    def beside(self, other_answers: int) -> float:
        """How many gold answers go with so many others."""
        return round(other_answers * self.share / (1 - self.share), 6)

    def spare_for(self, answers_planned: int) -> int:
        """The answers that may be bought on top: to gold items, and in place of barred people's."""
        if not answers_planned:
            return 0
        reserve = max(reserve_for(answers_planned), self.min_answers)
        return reserve + math.ceil(self.beside(answers_planned + reserve))


class Check(Strict):
    votes: int = Field(3, ge=1, le=MAX_VOTES, description="On each answer")
    pay_micros: Pay = Field(description="For one vote, with the fee")
    model: bool = Field(False, description="The operator's language model casts one, unpaid")

    def most_for(self, answers_planned: int) -> int:
        return self.votes * (answers_planned + reserve_for(answers_planned))


class Adaptive(Strict):
    min: int = Field(1, ge=1, le=MAX_ADAPTIVE_OVERLAP)
    max: int = Field(ge=1, le=MAX_ADAPTIVE_OVERLAP)
    confidence: float = Field(0.85, ge=0.5, le=1, description="Ask again while it is less sure")

    @model_validator(mode="after")
    def _has_room(self) -> Self:
        if self.max < self.min:
            raise ValueError("max must be at least min")
        return self


def _kind_of(overlap: Any) -> str:
    return "adaptive" if isinstance(overlap, dict | Adaptive) else "fixed"


Overlap = Annotated[
    Annotated[int, Field(ge=1, le=MAX_OVERLAP), Tag("fixed")]
    | Annotated[Adaptive, Tag("adaptive")],
    Discriminator(_kind_of),
]
