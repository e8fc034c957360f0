"""Scored jobs and their files, as the console finds them."""

from collections.abc import Sequence
from uuid import UUID

from sqlalchemy import func

from domain.accounts.records import Record
from domain.scored.files import FileStatus
from domain.scored.lifecycles import SCORED_FILE, SCORED_JOB
from store.database import Connection
from store.kind import Records
from store.scored import files, jobs, tables

NAME = "scored"
_TERMS = tables.scored_jobs.c.terms


async def _read_jobs(conn: Connection, ids: Sequence[UUID]) -> list[Record]:
    return [
        Record(
            kind=NAME,
            noun="scored job",
            id=job.id,
            job_id=job.id,
            title=job.terms.heading,
            status=job.status,
            is_blocked=job.is_blocked,
            buyer_id=job.account_id,
            author_id=job.account_id,
            amount_micros=job.terms.total_micros,
            created_at=job.created_at,
            workflow_id=SCORED_JOB.workflow_id(job.id),
            text=job.terms.description,
            remark=f"{job.approved_count} of {job.terms.files_needed} approved",
        )
        for job in (await jobs.by_id(conn, set(ids))).values()
    ]


async def _read_work(conn: Connection, ids: Sequence[UUID]) -> list[Record]:
    found = [await files.get(conn, file_id) for file_id in ids]
    their_jobs = await jobs.by_id(conn, {file.job_id for file in found})
    return [
        Record(
            kind=NAME,
            noun="scored file",
            desk_path=f"/desk/scored/{file.job_id}",
            id=file.id,
            job_id=file.job_id,
            title=their_jobs[file.job_id].terms.heading,
            status=file.status,
            is_blocked=file.is_blocked,
            is_paid=file.status is FileStatus.APPROVED,
            buyer_id=file.buyer_id,
            author_id=file.contributor_id,
            amount_micros=file.gross_micros,
            created_at=file.created_at,
            workflow_id=SCORED_FILE.workflow_id(file.id),
            file=None if file.is_discarded else (file.id, file.details.modality),
            remark=file.reasoning,
        )
        for file in found
    ]


JOBS = Records(
    id=tables.scored_jobs.c.id,
    author_id=tables.scored_jobs.c.account_id,
    job_id=tables.scored_jobs.c.id,
    folded_title=func.lower(
        func.concat_ws(" ", _TERMS["title"].astext, _TERMS["description"].astext)
    ),
    read=_read_jobs,
)
WORK = Records(
    id=tables.scored_files.c.id,
    author_id=tables.scored_files.c.contributor_id,
    job_id=tables.scored_files.c.job_id,
    read=_read_work,
)
