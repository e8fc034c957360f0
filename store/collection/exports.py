"""A collection job's paid work, for its dataset."""

from collections.abc import Collection
from typing import Any
from uuid import UUID

from sqlalchemy import ColumnElement
from sqlalchemy import Row as Record

from domain.collection.submissions import PAID, Status
from domain.media.datasets import Dataset, Item
from store.collection.tables import submissions
from store.database import Database
from store.media.exports import Source, item, with_files


def source(db: Database, dataset: Dataset) -> Source:
    is_paid = submissions.c.status.in_(sorted(PAID))
    return _source(db, dataset, is_paid & (submissions.c.reviewed_at <= dataset.until))


async def items_by_id(db: Database, dataset: Dataset, ids: Collection[UUID]) -> dict[UUID, Item]:
    return {one.id: one async for one in _source(db, dataset, submissions.c.id.in_(ids)).items()}


def _source(db: Database, dataset: Dataset, condition: ColumnElement[bool]) -> Source:
    query = with_files(submissions, dataset, submissions.c.text).where(condition)

    def item_of(record: Record[*tuple[Any, ...]]) -> Item:
        approver = "timer" if record.status == Status.AUTO_APPROVED else "buyer"
        return item(record, {"approved_by": approver})

    return Source(db, submissions, query, item_of)
