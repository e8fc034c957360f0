"""Amounts over time, summed into a few equal periods."""

from collections.abc import Mapping
from datetime import UTC, datetime, timedelta
from itertools import accumulate, count
from typing import NamedTuple, Self

HOUR, DAY, WEEK = timedelta(hours=1), timedelta(days=1), timedelta(weeks=1)
MAX_PERIODS = 36

_A_MONDAY = datetime(2001, 1, 1, tzinfo=UTC)

Hourly = Mapping[datetime, int]


class Timeline(NamedTuple):
    step: timedelta
    starts: list[datetime]

    @classmethod
    def ending(cls, last: datetime, step: timedelta, periods: int) -> Self:
        end = _start_of(last, step)
        return cls(step, [end - step * back for back in reversed(range(periods))])

    @classmethod
    def covering(cls, first: datetime, last: datetime, at_least: int = 1) -> Self:
        """In hours, days or weeks: the shortest of which few enough are needed."""
        step = next(one for one in map(_step, count()) if _needed(first, last, one) <= MAX_PERIODS)
        return cls.ending(last, step, max(at_least, _needed(first, last, step)))

    def sums(self, amounts: Hourly) -> list[int]:
        """What lies outside the timeline is left out."""
        sums = dict.fromkeys(self.starts, 0)
        for moment, amount in amounts.items():
            if (start := _start_of(moment, self.step)) in sums:
                sums[start] += amount
        return list(sums.values())

    def running_totals(self, amounts: Hourly, final: int) -> list[int]:
        """Counted back from the last, so that earlier amounts need not be read."""
        sums = self.sums(amounts)
        before = final - sum(sums)
        return [before + so_far for so_far in accumulate(sums)]


def _step(number: int) -> timedelta:
    return (HOUR, DAY)[number] if number < 2 else WEEK * (number - 1)


def _needed(first: datetime, last: datetime, step: timedelta) -> int:
    return (_start_of(last, step) - _start_of(first, step)) // step + 1


def _start_of(moment: datetime, step: timedelta) -> datetime:
    return _A_MONDAY + (moment - _A_MONDAY) // step * step
