"""What a job pays by the hour, and the operator's wage floor."""

from collections import defaultdict
from collections.abc import Iterable
from enum import StrEnum
from statistics import mean, median_low
from typing import NamedTuple

from domain.media.media import Modality
from domain.model import Model
from domain.money import money
from domain.settings import Settings

HOUR_SECONDS = 3600
FEWEST_PEOPLE = 3  # so that the middle one is never the fastest
# A job is measured from this much, however long its history.
MOST_PEOPLE = 15
MOST_PIECES_EACH = 6

# Rules of thumb for making and sending one, on a phone.
USUAL_SECONDS = {Modality.TEXT: 45, Modality.AUDIO: 45, Modality.IMAGE: 75, Modality.VIDEO: 135}


class Basis(StrEnum):
    MEASURED = "measured"
    ESTIMATED = "estimated"
    STATED = "stated"  # the job pays by the hour


class HourlyPay(Model):
    """After the fee, and to the cent."""

    micros: int
    basis: Basis
    people: int = 0  # whose work was measured


class Effort(NamedTuple):
    """The latest work of one account on one job that has been decided."""

    mailbox: bytes
    pieces: int
    seconds: float
    net_micros: int  # had it all been paid for
    paid_micros: int


def estimated(net_micros: int, seconds: float) -> HourlyPay:
    return HourlyPay(micros=_to_the_cent(_rate(net_micros, seconds)), basis=Basis.ESTIMATED)


def measured(efforts: Iterable[Effort], least_seconds: float) -> HourlyPay | None:
    """The middle person's pace, times the share of work that is paid for.

    A mailbox counts once, however much it sends, and the best-treated one is left out of the
    share. One accomplice therefore cannot lift either above what an honest person got.
    """
    by_person: dict[bytes, list[Effort]] = defaultdict(list)
    for effort in efforts:
        by_person[effort.mailbox].append(effort)
    if len(by_person) < FEWEST_PEOPLE:
        return None
    rates, shares = [], []
    for theirs in by_person.values():
        net_micros = sum(one.net_micros for one in theirs)
        seconds = sum(max(one.seconds, one.pieces * least_seconds) for one in theirs)
        rates.append(_rate(net_micros, seconds))
        shares.append(sum(one.paid_micros for one in theirs) / max(net_micros, 1))
    micros = _to_the_cent(median_low(rates) * mean(sorted(shares)[:-1]))
    return HourlyPay(micros=micros, basis=Basis.MEASURED, people=len(by_person))


def floor_warnings(hourly: HourlyPay | None, settings: Settings, advice: str = "") -> list[str]:
    """The floor refuses nothing."""
    floor_micros = money.from_cents(settings.wage_floor_cents)
    if hourly is None or hourly.micros >= floor_micros:
        return []
    about = "" if hourly.basis is Basis.STATED else "about "
    return [
        f"This pays a person {about}{money.dollars(hourly.micros)} an hour, which is under this "
        f"marketplace's wage floor of {money.dollars(floor_micros)}. {advice}".strip()
    ]


def _rate(micros: int, seconds: float) -> float:
    return micros * HOUR_SECONDS / max(seconds, 1)


def _to_the_cent(micros: float) -> int:
    return money.from_cents(money.to_cents(round(micros)))
