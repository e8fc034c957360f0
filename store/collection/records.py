"""Collection jobs and their submissions, as the console finds them."""

from collections.abc import Sequence
from uuid import UUID

from domain.accounts.records import Record
from domain.collection.lifecycles import JOB, SUBMISSION
from domain.collection.submissions import PAID
from store.collection import jobs, submissions, tables
from store.collection.projects import projects, results
from store.collection.projects.records import of_page, of_project
from store.database import Connection
from store.kind import Records

NAME = "collection"


async def _read_jobs(conn: Connection, ids: Sequence[UUID]) -> list[Record]:
    found = [
        Record(
            kind=NAME,
            noun="job",
            id=job.id,
            job_id=job.id,
            title=job.title,
            status="needs_funds" if job.paused_for_funding else job.stage,
            is_blocked=job.is_blocked,
            buyer_id=job.buyer_id,
            author_id=job.buyer_id,
            amount_micros=job.budget_micros,
            created_at=job.created_at,
            workflow_id=JOB.workflow_id(job.id),
            text=job.example_text,
            file=job.example and (job.example.id, job.modality),
            remark=f"{job.approved_count} of {job.target} approved",
        )
        for job in await jobs.get_all(conn, ids)
    ]
    theirs = await projects.get_all(conn, ids)
    return [of_project(one, theirs[one.id]) if one.id in theirs else one for one in found]


async def _read_work(conn: Connection, ids: Sequence[UUID]) -> list[Record]:
    found = await submissions.with_withheld_texts(conn, await submissions.get_work(conn, ids))
    titles = {job.id: job.title for job in await jobs.get_all(conn, {s.job_id for s in found})}
    answered = await results.of_submissions(conn, [one.id for one in found if one.answer_count])
    read = [
        Record(
            kind=NAME,
            noun="submission",
            id=one.id,
            job_id=one.job_id,
            title=titles[one.job_id],
            status=one.status,
            is_blocked=one.is_blocked,
            is_paid=one.status in PAID,
            buyer_id=one.buyer_id,
            author_id=one.contributor_id,
            amount_micros=one.gross_micros,
            created_at=one.created_at,
            workflow_id=SUBMISSION.workflow_id(one.id),
            desk_path=f"/desk/jobs/{one.job_id}?status={one.status}",
            text=one.text,
            file=(one.id, one.modality) if one.has_file else None,
            remark=one.reason,
        )
        for one in found
    ]
    return [of_page(one, answered[one.id]) if one.id in answered else one for one in read]


JOBS = Records(
    id=tables.jobs.c.id,
    author_id=tables.jobs.c.buyer_id,
    job_id=tables.jobs.c.id,
    folded_title=tables.jobs.c.search_text,
    read=_read_jobs,
)
WORK = Records(
    id=tables.submissions.c.id,
    author_id=tables.submissions.c.contributor_id,
    job_id=tables.submissions.c.job_id,
    read=_read_work,
)
