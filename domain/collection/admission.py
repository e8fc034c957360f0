"""Whether a person may submit to a job, and whether their text fits it."""

import math
from datetime import datetime, timedelta

from domain.collection.jobs import MAX_TEXT_CHARACTERS, Job, JobStage, Visibility
from domain.collection.pace import Pace
from domain.deadlines import duration
from domain.errors import (
    BalanceCeiling,
    Banned,
    Blocked,
    Cooldown,
    DailyCap,
    HourlyCap,
    InvalidText,
    JobFull,
    JobNotFound,
    JobPaused,
    JobUnfunded,
    OwnJob,
    QueueFull,
    TextLength,
    Throttled,
)
from domain.model import Model
from domain.money import money
from domain.settings import Settings
from domain.text import is_blank

DAY = timedelta(hours=24)
HOUR = timedelta(hours=1)
# Filling a job holds all its pending submissions in one transaction, so their number has a bound.
MAX_PENDING_PER_JOB = 10_000


class Applicant(Model):
    """One person's standing with one job. Bans and submissions are those of all their aliases."""

    is_buyer: bool  # or on the buyer's team
    is_own_job: bool  # the same, for any account of their mailbox. It shows them nothing more
    is_member: bool
    is_banned: bool
    is_blocked_by_buyer: bool
    actual_micros: int  # less card money that they cannot withdraw
    submitted_at: tuple[datetime, ...]  # to this job in the last day, oldest first


def check_visible(job: Job, applicant: Applicant) -> None:
    """To an outsider, a private job does not exist."""
    is_insider = applicant.is_member or applicant.is_buyer
    if job.stage is JobStage.DELETED or (job.visibility is Visibility.PRIVATE and not is_insider):
        raise JobNotFound
    if job.is_blocked and not applicant.is_buyer:
        raise JobNotFound
    if applicant.is_banned:
        raise Banned
    if applicant.is_blocked_by_buyer and not applicant.is_buyer:
        raise Blocked


def check_may_submit(job: Job, applicant: Applicant, settings: Settings, now: datetime) -> None:
    check_visible(job, applicant)
    if applicant.is_own_job:
        raise OwnJob
    _check_job_takes_work(job)
    check_below_ceiling(applicant, settings)
    _check_pace(Pace.of(job, settings), applicant.submitted_at, now)


def check_below_ceiling(applicant: Applicant, settings: Settings) -> None:
    ceiling_micros = money.from_cents(settings.balance_ceiling_cents)
    if applicant.actual_micros >= ceiling_micros:
        raise BalanceCeiling(
            f"Your balance has reached {money.dollars(ceiling_micros)}. Withdraw to keep working."
        )


def check_text(job: Job, text: str) -> None:
    if is_blank(text):
        raise InvalidText("The text is empty")
    shortest, longest = job.min_characters or 1, job.max_characters or MAX_TEXT_CHARACTERS
    if len(text) < shortest:
        raise TextLength(
            f"Submission is {len(text)} characters; this job requires at least {shortest}"
        )
    if len(text) > longest:
        raise TextLength(f"Submission is {len(text)} characters; this job caps at {longest}")


def _check_job_takes_work(job: Job) -> None:
    if job.is_project:  # which takes only pages
        raise JobNotFound
    if job.stage is JobStage.FULL:
        raise JobFull
    if job.stage is JobStage.PAUSED:
        raise JobPaused
    if job.paused_for_funding:
        raise JobUnfunded
    if job.pending_count >= MAX_PENDING_PER_JOB:
        raise QueueFull


def _check_pace(pace: Pace, times: tuple[datetime, ...], now: datetime) -> None:
    def refusal(kind: type[Throttled], why: str, until: datetime) -> Throttled:
        seconds = max(1, math.ceil((until - now).total_seconds()))
        return kind(f"{why}. Try again in {duration(until - now)}.", retry_after_seconds=seconds)

    today = [time for time in times if time > now - DAY]
    if len(today) >= pace.daily_cap:
        why = f"You can submit to this job {pace.daily_cap} times in 24 hours"
        raise refusal(DailyCap, why, today[-pace.daily_cap] + DAY)

    hour = now.replace(minute=0, second=0, microsecond=0)
    if sum(time >= hour for time in today) >= pace.hourly_cap:
        why = f"You can submit to this job {pace.hourly_cap} times each hour"
        raise refusal(HourlyCap, why, hour + HOUR)

    cooldown = timedelta(seconds=pace.cooldown_seconds)
    if today and cooldown and now < today[-1] + cooldown:
        raise refusal(Cooldown, "You have only just sent work to this job", today[-1] + cooldown)
