"""What has been paid for work, read from the ledger, less what an operator has had given back."""

from collections.abc import Collection
from datetime import datetime
from typing import NamedTuple
from uuid import UUID

from sqlalchemy import BigInteger, Subquery, cast, func, select

from domain.money.ledger import PostingKind
from domain.money.timelines import Hourly
from store.database import Connection
from store.money.tables import entries, postings

MAX_LINES = 30_000
MAX_PAYMENTS = 5000

_IS_ITS_POSTING = postings.c.id == entries.c.posting_id
_HOUR = func.date_trunc("hour", postings.c.created_at).label("hour")
_IS_SPENDING = (
    postings.c.kind.in_([PostingKind.PAYMENT, PostingKind.CAPTURE]) & (entries.c.amount_micros < 0)
) | ((postings.c.kind == PostingKind.REVERSAL) & (entries.c.amount_micros > 0))
_SPENT = cast(func.coalesce(-func.sum(entries.c.amount_micros).filter(_IS_SPENDING), 0), BigInteger)


class History(NamedTuple):
    spent_micros: Hourly
    pieces: Hourly
    cut_at: datetime | None  # set if there was more than is read at once: nothing is before it


async def of_account(conn: Connection, account_id: UUID) -> History:
    its_own = entries.c.account_id == account_id
    latest = select(entries.c.posting_id).where(its_own).order_by(entries.c.posting_id.desc())
    first_id = await conn.scalar(latest.offset(MAX_LINES).limit(1))
    query = select(_HOUR, _SPENT).join_from(entries, postings, _IS_ITS_POSTING).where(its_own)
    cut_at = None
    if first_id is not None:
        query = query.where(entries.c.posting_id > first_id)
        cut_at = await conn.scalar(select(postings.c.created_at).where(postings.c.id == first_id))
    return History(dict((await conn.execute(query.group_by(_HOUR))).all()), {}, cut_at)


async def of_purchase(conn: Connection, paid_work: Subquery, purchase_id: UUID) -> History:
    its_own = select(paid_work).where(paid_work.c.purchase_id == purchase_id)
    latest = its_own.order_by(paid_work.c.paid_at.desc()).limit(MAX_PAYMENTS).subquery()
    hour = func.date_trunc("hour", latest.c.paid_at).label("hour")
    sums = select(hour, func.sum(latest.c.pieces), func.count(), func.min(latest.c.paid_at))
    hours = (await conn.execute(sums.group_by(hour))).all()
    spent = (
        select(_HOUR, _SPENT)
        .join_from(entries, postings, _IS_ITS_POSTING)
        .where(postings.c.subject_id.in_(select(latest.c.subject_id)), _IS_SPENDING)
    )
    cut_at = None
    if sum(row[2] for row in hours) == MAX_PAYMENTS:
        cut_at = min(row[3] for row in hours)
        spent = spent.where(postings.c.created_at >= cut_at)
    spent_micros = dict((await conn.execute(spent.group_by(_HOUR))).all())
    return History(spent_micros, {row[0]: int(row[1]) for row in hours}, cut_at)


async def totals(conn: Connection, subjects: Subquery, ids: Collection[UUID]) -> dict[UUID, int]:
    """By purchase, for those that have only a few payments each."""
    query = (
        select(subjects.c.purchase_id, _SPENT)
        .join_from(subjects, postings, postings.c.subject_id == subjects.c.subject_id)
        .join(entries, _IS_ITS_POSTING)
        .where(subjects.c.purchase_id.in_(ids))
        .group_by(subjects.c.purchase_id)
    )
    return dict.fromkeys(ids, 0) | dict((await conn.execute(query)).all())
