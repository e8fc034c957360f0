"""What the contributors and buyers of collection jobs and projects are told."""

from collections.abc import Iterator
from datetime import datetime
from uuid import UUID

from domain.collection.changes import CollectionChanges
from domain.collection.jobs import Job
from domain.collection.submissions import PAID, UNPAID, WITHHELD, Status, Submission
from domain.notices.notices import FUNDS, MY_WORK, News, Notice

LOW_AT = 10  # funds are low when they pay for fewer submissions, or pages, than this


def of_changes(changes: CollectionChanges) -> Iterator[Notice]:
    """An ordinary submission or approval is no news."""
    for was, work in changes.decided:
        job = changes.jobs[work.job_id]
        if notice := _of_decision(was, changes.moved.get(work.id, work), job):
            yield notice
    for job_id in changes.filled_job_ids:
        if not (job := changes.jobs[job_id]).is_project:
            yield finished(job)
    for work in changes.accepted:
        if not (job := changes.jobs[work.job_id]).is_project:
            left_micros = job.buyer_available_micros - work.gross_micros
            wanted = job.room - job.pending_count
            yield from of_funds(job, left_micros, wanted, 1, changes.now)


def finished(job: Job) -> Notice:
    path = f"/desk/{'projects' if job.is_project else 'jobs'}/{job.id}"
    return _about(job, job.buyer_id, News.JOB_FINISHED, path)


def invited(job: Job, person_id: UUID) -> Notice:
    notice = _about(job, person_id, News.INVITED_TO_PROJECT, f"/projects/{job.id}")
    return notice.but(once_key=f"invited:{job.id}")


def of_funds(job: Job, left_micros: int, wanted: int, at_once: int, now: datetime) -> list[Notice]:
    """Work has just taken money, and the job wants so many more submissions, or answers.

    Each warning is given once a day, since a rejection gives money back for the next to take.
    """
    affordable = left_micros // job.pay_micros
    if affordable >= min(wanted, LOW_AT * at_once):
        return []
    news = News.FUNDS_LOW if affordable > 0 else News.FUNDS_OUT
    return [_about(job, job.buyer_id, news, FUNDS).but(once_key=f"{news}:{job.id}:{now:%F}")]


def _of_decision(was: Status, work: Submission, job: Job) -> Notice | None:
    def told(news: News) -> Notice:
        return _about(job, work.contributor_id, news, MY_WORK)

    if work.status in PAID:
        if was not in UNPAID:
            return None
        return told(News.WORK_PAID_LATE).but(amount_micros=work.gross_micros - work.fee_micros)
    if work.status in WITHHELD:
        return told(News.WORK_UNPAID)
    if work.reviewed_at is None:
        return told(News.WORK_VOIDED)
    return told(News.WORK_REJECTED).but(reason=work.reason or "")


def _about(job: Job, account_id: UUID, news: News, path: str) -> Notice:
    return Notice(
        account_id=account_id, news=news, path=path, title=job.title, author_id=job.buyer_id
    )
