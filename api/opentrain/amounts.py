"""This dialect sends dollars as JSON numbers. They are read by their digits, never multiplied."""

from decimal import Decimal
from typing import Annotated

from pydantic import BeforeValidator, WithJsonSchema

_MOST_DOLLARS = 10**9


def cents_in(dollars: object) -> int:
    if isinstance(dollars, bool) or not isinstance(dollars, int | float):
        raise ValueError("This must be a number of dollars")
    if not abs(dollars) <= _MOST_DOLLARS:  # nor is NaN
        raise ValueError("This amount is too large")
    cents = Decimal(repr(dollars)).scaleb(2)
    if cents != cents.to_integral_value():
        raise ValueError("This can have at most two decimals")
    return int(cents)


Cents = Annotated[
    int, BeforeValidator(cents_in), WithJsonSchema({"type": "number", "description": "In dollars"})
]
