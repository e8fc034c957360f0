"""How the marketplace is doing. docs/console.md defines each figure."""

from datetime import UTC, date, datetime, time, timedelta

from domain.errors import Invalid
from domain.model import Model

WINDOW_DAYS = (1, 7, 30)
USUAL_WINDOW_DAYS = 7


class People(Model):
    new: int
    working: int
    buying: int


class Work(Model):
    label: str
    filled_when: str
    posted: int
    filled: int
    median_fill: timedelta | None
    sent: int


class Flows(Model):
    """What the ledger moved. Each is net of what was taken back, and so can be below zero."""

    paid_by_day: dict[date, int]
    fees_micros: int
    paid_in_micros: int
    withdrawn_micros: int

    @property
    def paid_micros(self) -> int:
        return sum(self.paid_by_day.values())


class Figures(Model):
    people: People
    work: tuple[Work, ...]
    money: Flows


def window(days: int, now: datetime) -> list[date]:
    """Whole UTC days, of which today is the last."""
    if days not in WINDOW_DAYS:
        raise Invalid(f"The number of days must be one of {', '.join(map(str, WINDOW_DAYS))}")
    today = now.astimezone(UTC).date()
    return [today - timedelta(days=ago) for ago in reversed(range(days))]


def start_of(day: date) -> datetime:
    return datetime.combine(day, time(), UTC)
