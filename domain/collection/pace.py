"""How much one person may send to a job, and so what it can pay them by the hour."""

from typing import NamedTuple, Self

from domain.collection.jobs import Job, JobEdit, Terms, Visibility
from domain.errors import Invalid
from domain.media.media import Modality
from domain.settings import Settings
from domain.work import pay
from domain.work.pay import HOUR_SECONDS, USUAL_SECONDS, HourlyPay

MAX_HOURLY_CAP = 60
MAX_DAILY_CAP = 200  # each new piece of work is compared with that person's others of the day
_TYPED_IN_A_SECOND = 3  # characters


class Pace(NamedTuple):
    hourly_cap: int
    daily_cap: int
    cooldown_seconds: int

    @classmethod
    def of(cls, job: Terms, settings: Settings) -> Self:
        return cls(
            max(job.hourly_cap or 0, settings.submit_hourly_cap),
            max(job.daily_cap or 0, settings.submit_daily_cap),
            settings.submit_cooldown_seconds if job.visibility is Visibility.PUBLIC else 0,
        )

    @property
    def most_in_an_hour(self) -> int:
        return min(self.hourly_cap, self.daily_cap)

    @property
    def least_seconds(self) -> float:
        return max(HOUR_SECONDS / self.most_in_an_hour, self.cooldown_seconds)


def check_caps(asked: Terms | JobEdit, settings: Settings) -> None:
    for name, cap, usual, most in (
        ("hourly_cap", asked.hourly_cap, settings.submit_hourly_cap, MAX_HOURLY_CAP),
        ("daily_cap", asked.daily_cap, settings.submit_daily_cap, MAX_DAILY_CAP),
    ):
        if cap is not None and cap < usual:
            raise Invalid(f"{name} can only be raised, so it must be at least {usual}")
        if cap is not None and cap > max(most, usual):
            raise Invalid(f"{name} must be at most {max(most, usual)}")


def estimated_pay(job: Job, settings: Settings) -> HourlyPay:
    seconds = max(_usual_seconds(job), Pace.of(job, settings).least_seconds)
    return pay.estimated(job.net_pay_micros(settings), seconds)


def wage_warnings(job: Job, settings: Settings) -> list[str]:
    pace, advice = Pace.of(job, settings), ""
    if HOUR_SECONDS / pace.most_in_an_hour > max(_usual_seconds(job), pace.cooldown_seconds):
        advice = (
            f"One person may send only {pace.most_in_an_hour} in an hour. Raising the hourly and "
            "daily caps lets them earn more, and costs you nothing."
        )
    return pay.floor_warnings(estimated_pay(job, settings), settings, advice)


def _usual_seconds(job: Job) -> float:
    typing = (job.min_characters or 0) / _TYPED_IN_A_SECOND if job.modality is Modality.TEXT else 0
    return max(USUAL_SECONDS[job.modality], typing)
