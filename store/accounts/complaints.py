"""Appeals and reports."""

from collections.abc import Collection
from uuid import UUID

from sqlalchemy import exists, func, select, text, update
from sqlalchemy.dialects.postgresql import insert

from domain.accounts.complaints import RULED_ALREADY, Appeal, Report, Ruling
from domain.errors import Conflict
from domain.paging import Page
from store.accounts.tables import appeals, reports
from store.database import Connection, is_among
from store.paging import paged

_QUEUE_LENGTH = 50
_IS_OPEN = appeals.c.status == Ruling.OPEN.value


async def add_appeal(conn: Connection, appeal: Appeal) -> None:
    query = insert(appeals).values(appeal.model_dump()).on_conflict_do_nothing()
    if await conn.scalar(query.returning(appeals.c.id)) is None:
        raise Conflict("This has been appealed already")


async def add_report(conn: Connection, report: Report) -> None:
    """One person has one open report on a thing. Another replaces its words."""
    await conn.execute(
        insert(reports)
        .values(report.model_dump())
        .on_conflict_do_update(
            index_elements=["subject_id", "author_id"],
            index_where=text("status = 'open'"),
            set_={"text": report.text},
        )
    )


async def appeals_of(conn: Connection, submission_ids: Collection[UUID]) -> dict[UUID, Appeal]:
    result = await conn.execute(
        select(appeals).where(is_among(appeals.c.id)), {"ids": list(submission_ids)}
    )
    return {row.id: Appeal.model_validate(row._asdict()) for row in result}


async def is_open(conn: Connection, appeal_id: UUID) -> bool:
    return bool(await conn.scalar(select(exists().where(appeals.c.id == appeal_id, _IS_OPEN))))


async def close_as_paid(tx: Connection, ids: Collection[UUID]) -> None:
    if ids:
        closing = update(appeals).where(is_among(appeals.c.id), _IS_OPEN).values(status=Ruling.PAID)
        await tx.execute(closing, {"ids": list(ids)})


async def dismiss_appeals_by(tx: Connection, author_id: UUID) -> set[UUID]:
    """Returns the buyers that they were against."""
    theirs = update(appeals).where(appeals.c.author_id == author_id, _IS_OPEN)
    return set(
        await tx.scalars(theirs.values(status=Ruling.DISMISSED).returning(appeals.c.buyer_id))
    )


async def dismiss_appeal(tx: Connection, work_id: UUID) -> None:
    """If it has one that is open."""
    its_own = update(appeals).where(appeals.c.id == work_id, _IS_OPEN)
    await tx.execute(its_own.values(status=Ruling.DISMISSED))


async def open_appeals(conn: Connection) -> list[Appeal]:
    """Oldest first."""
    query = select(appeals).where(_IS_OPEN)
    result = await conn.execute(query.order_by(appeals.c.created_at).limit(_QUEUE_LENGTH))
    return [Appeal.model_validate(row._asdict()) for row in result]


async def list_open_against(conn: Connection, buyer_id: UUID, page: Page) -> list[Appeal]:
    query = select(appeals).where(appeals.c.buyer_id == buyer_id, _IS_OPEN)
    result = await conn.execute(paged(query, appeals, page))
    return [Appeal.model_validate(row._asdict()) for row in result]


async def count_open_against(conn: Connection, buyer_id: UUID) -> int:
    return (
        await conn.scalar(select(func.count()).where(appeals.c.buyer_id == buyer_id, _IS_OPEN)) or 0
    )


async def open_reports(conn: Connection) -> list[Report]:
    query = select(reports).where(reports.c.status == Ruling.OPEN.value)
    result = await conn.execute(query.order_by(reports.c.created_at).limit(_QUEUE_LENGTH))
    return [Report.model_validate(row._asdict()) for row in result]


async def rule_on_appeal(tx: Connection, appeal_id: UUID, ruling: Ruling) -> Appeal:
    the_one = update(appeals).where(appeals.c.id == appeal_id, _IS_OPEN)
    result = await tx.execute(the_one.values(status=ruling.value).returning(appeals))
    if (row := result.first()) is None:
        raise Conflict(RULED_ALREADY)
    return Appeal.model_validate(row._asdict())


async def close_reports(tx: Connection, subject_id: UUID, ruling: Ruling) -> int:
    """All the open reports of one thing are answered together. Returns how many there were."""
    is_open = (reports.c.subject_id == subject_id) & (reports.c.status == Ruling.OPEN.value)
    return (await tx.execute(update(reports).where(is_open).values(status=ruling.value))).rowcount


async def rule_on_reports(tx: Connection, subject_id: UUID, ruling: Ruling) -> None:
    if not await close_reports(tx, subject_id, ruling):
        raise Conflict(RULED_ALREADY)
