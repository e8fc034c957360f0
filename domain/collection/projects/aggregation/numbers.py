"""Numbers take their median, which one wild answer cannot move far."""

from collections.abc import Sequence
from statistics import median

from domain.collection.projects.aggregation.weighing import sureness

_NEAR = 0.05  # a number agrees with the middle one if it is within this share of it


def middle_number(given: Sequence[float]) -> tuple[float, float]:
    """With the chance that the true number is near it."""
    middle = median(given)
    near = sum(is_near(one, middle) for one in given)
    return middle, sureness(near, len(given) - near)


def middle_step(given: Sequence[int]) -> tuple[float, float]:
    """With the chance that the true step is within half a step of it."""
    middle = median(given)
    near = sum(abs(one - middle) <= 0.5 for one in given)
    return middle, sureness(near, len(given) - near)


def is_near(number: float, middle: float) -> bool:
    return abs(number - middle) <= _NEAR * abs(middle)
