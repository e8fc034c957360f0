"""Whether a person may submit to a job, and whether their text fits it."""

import math
from datetime import datetime, timedelta

from domain.collection.jobs import MAX_TEXT_CHARACTERS, Job, JobStage, Visibility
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
    _check_pace(job, applicant.submitted_at, settings, now)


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


def _check_pace(job: Job, times: tuple[datetime, ...], settings: Settings, now: datetime) -> None:
    def seconds_until(moment: datetime) -> int:
        return max(1, math.ceil((moment - now).total_seconds()))

    today = [time for time in times if time > now - DAY]
    if len(today) >= settings.submit_daily_cap:
        raise DailyCap(
            f"You can submit to one job {settings.submit_daily_cap} times in 24 hours",
            retry_after_seconds=seconds_until(today[-settings.submit_daily_cap] + DAY),
        )

    hour = now.replace(minute=0, second=0, microsecond=0)
    if sum(time >= hour for time in today) >= settings.submit_hourly_cap:
        raise HourlyCap(
            f"You can submit to one job {settings.submit_hourly_cap} times in a UTC clock hour",
            retry_after_seconds=seconds_until(hour + HOUR),
        )

    cooldown = timedelta(seconds=settings.submit_cooldown_seconds)
    if today and cooldown and job.visibility is Visibility.PUBLIC and now < today[-1] + cooldown:
        wait = seconds_until(today[-1] + cooldown)
        raise Cooldown(f"Wait {wait} s before submitting here again", retry_after_seconds=wait)
