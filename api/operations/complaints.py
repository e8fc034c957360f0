"""Appealing a rejection, and reporting a job."""

from contextlib import suppress
from uuid import UUID

from api.gateway import Gateway
from domain import admission as admission_rules
from domain import complaints as rules
from domain.accounts import Caller
from domain.complaints import Appeal, Report
from domain.errors import Banned, SubmissionNotFound
from domain.ids import new_id
from store import admission, complaints, jobs, submissions


async def appeal(gateway: Gateway, caller: Caller, submission_id: UUID, text: str) -> Appeal:
    now, author_id = gateway.now(), caller.account.id
    async with gateway.db.connection() as conn:
        submission = await submissions.find(conn, submission_id)
        if submission is None or submission.contributor_id != author_id:
            raise SubmissionNotFound
        rules.check_appealable(submission, now)
        made = Appeal(
            id=submission_id, author_id=author_id, text=rules.statement(text), created_at=now
        )
        await complaints.add_appeal(conn, made)
    return made


async def report(gateway: Gateway, caller: Caller, job_id: UUID, text: str) -> None:
    now, author_id = gateway.now(), caller.account.id
    async with gateway.db.connection() as conn:
        job = await jobs.get(conn, job_id)
        with suppress(Banned):  # a buyer cannot silence someone by banning them
            admission_rules.check_visible(job, await admission.applicant(conn, job, author_id, now))
        made = Report(
            id=new_id(),
            job_id=job_id,
            author_id=author_id,
            text=rules.statement(text),
            created_at=now,
        )
        await complaints.add_report(conn, made)
