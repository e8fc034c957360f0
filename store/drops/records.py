"""Drops and their entries, as the console finds them."""

from collections.abc import Sequence
from uuid import UUID

from sqlalchemy import func

from domain.accounts.records import Record
from domain.drops.lifecycles import DROP
from store.database import Connection
from store.drops import drops, tables
from store.kind import Records

NAME = "drops"


async def _read_jobs(conn: Connection, ids: Sequence[UUID]) -> list[Record]:
    return [
        Record(
            kind=NAME,
            noun="drop",
            id=drop.id,
            job_id=drop.id,
            title=drop.title,
            status=drop.status,
            is_blocked=drop.is_blocked,
            buyer_id=drop.account_id,
            author_id=drop.account_id,
            amount_micros=drop.price_micros,
            created_at=drop.created_at,
            workflow_id=DROP.workflow_id(drop.id),
            text=drop.prompt,
        )
        for drop in [await drops.get(conn, drop_id) for drop_id in ids]
    ]


async def _read_work(conn: Connection, ids: Sequence[UUID]) -> list[Record]:
    return [
        Record(
            kind=NAME,
            noun="drop entry",
            id=entry.id,
            job_id=drop.id,
            title=drop.title,
            status="paid" if entry.paid_micros else "entered" if entry.entered_at else "voided",
            is_blocked=entry.is_blocked,
            is_paid=entry.paid_micros > 0,
            buyer_id=drop.account_id,
            author_id=entry.person_id,
            amount_micros=entry.paid_micros,
            created_at=entry.entered_at or entry.created_at,
            workflow_id=DROP.workflow_id(drop.id),
            text=entry.text,
            remark=entry.rationale,
        )
        for drop in await drops.list_with_claims(conn, ids)
        for entry in drop.claims
        if entry.id in ids and (entry.entered_at or entry.is_voided or entry.is_blocked)
    ]


JOBS = Records(
    id=tables.drops.c.id,
    author_id=tables.drops.c.account_id,
    job_id=tables.drops.c.id,
    folded_title=func.lower(tables.drops.c.prompt),
    read=_read_jobs,
)
WORK = Records(
    id=tables.drop_claims.c.id,
    author_id=tables.drop_claims.c.person_id,
    job_id=tables.drop_claims.c.drop_id,
    read=_read_work,
)
