"""Notices. One is written in the transaction that causes it, and takes no lock of its own."""

from collections.abc import Iterable
from datetime import timedelta
from uuid import UUID

from sqlalchemy import ColumnElement, delete, exists, func, literal, select, update

from domain.commands.lifecycles import NOTICES
from domain.notices.notices import KEPT_FOR, MOST_COUNTED, KeptNotice, Notice, joined
from domain.paging import Page
from store.commands.tables import wakeups
from store.database import Connection
from store.notices.tables import notice_boxes, notices
from store.paging import paged
from store.writes import Write, as_json, records, write

_WOKEN_IN_A_SECOND = 10  # so that ten thousand invitations hold up no other workflow
_FIELDS = ", ".join((*Notice.model_fields, "topic"))
# The lock waits for an erasure that is under way, and then sees it.
_NEW = f"""
    SELECT n.*, (a.email IS NOT NULL AND n.topic <> ALL(coalesce(b.muted_mail, '{{}}')))
        OR (EXISTS (SELECT FROM push_subscriptions WHERE account_id = a.id)
            AND n.topic <> ALL(coalesce(b.muted_push, '{{}}'))) AS is_wanted
    FROM {records(notices)} n
    JOIN accounts a ON a.id = n.account_id AND a.deleted_at IS NULL
    LEFT JOIN notice_boxes b ON b.id = a.id
    WHERE NOT EXISTS (SELECT FROM notices WHERE account_id = a.id AND once_key = n.once_key)
    FOR KEY SHARE OF a
"""
_ADD = f"""
    INSERT INTO notices ({_FIELDS}, is_unsent) SELECT {_FIELDS}, is_wanted FROM ({_NEW}) new
    ON CONFLICT DO NOTHING
"""
_WAKE = f"""
    INSERT INTO wakeups (lifecycle, row_id, due_at)
    SELECT '{NOTICES}', account_id,
           now() + (row_number() OVER () - 1) / {_WOKEN_IN_A_SECOND} * interval '1 second'
    FROM ({_NEW}) new WHERE is_wanted GROUP BY account_id
"""


def adding(new: Iterable[Notice]) -> tuple[Write, ...]:
    """No workflow is woken for someone who has no way to be told, or no wish to be."""
    rows = [one.model_dump() | {"topic": one.news.topic} for one in joined(new)]
    if not rows:
        return ()
    parameters = (as_json(rows),)
    return Write(_ADD, parameters), Write(_WAKE, parameters)


async def add(tx: Connection, *new: Notice) -> None:
    await write(tx, *adding(new))


async def has_unsent(conn: Connection, account_id: UUID) -> bool:
    return bool(await conn.scalar(select(exists().where(*_unsent_of(account_id)))))


async def take_unsent(tx: Connection, account_id: UUID) -> list[KeptNotice]:
    """Oldest first. They count as sent if the transaction commits."""
    taking = update(notices).where(*_unsent_of(account_id)).values(is_unsent=False)
    taken = map(KeptNotice.model_validate, (await tx.execute(taking.returning(notices))).mappings())
    return sorted(taken, key=lambda one: (one.created_at, one.id))


async def list_for(conn: Connection, account_id: UUID, page: Page) -> list[KeptNotice]:
    query = paged(select(notices).filter_by(account_id=account_id), notices, page)
    return [KeptNotice.model_validate(row) for row in (await conn.execute(query)).mappings()]


def unread_column(account_id: ColumnElement[UUID] | UUID) -> ColumnElement[int]:
    """It stops counting at MOST_COUNTED."""
    unread = select(literal(1)).where(notices.c.account_id == account_id, ~notices.c.is_read)
    counted = unread.correlate_except(notices).limit(MOST_COUNTED).subquery()
    return select(func.count()).select_from(counted).scalar_subquery()


async def count_unread(conn: Connection, account_id: UUID) -> int:
    return await conn.scalar(select(unread_column(account_id))) or 0


async def mark_read(
    conn: Connection, account_id: UUID, *, ids: Iterable[UUID] | None = None, path: str = ""
) -> None:
    """All of them, or those with the ids, or those that lead to the path. They are not sent."""
    marking = update(notices).where(notices.c.account_id == account_id, ~notices.c.is_read)
    if ids is not None:
        marking = marking.where(notices.c.id.in_(ids))
    if path:
        marking = marking.where(notices.c.path == path)
    await conn.execute(marking.values(is_read=True, is_unsent=False))


async def wake_for_stranded(conn: Connection, older_than: timedelta) -> None:
    """Their workflow was lost before its first step, and so left no deadline to be found by."""
    is_joining = select(notice_boxes.c.id).where(notice_boxes.c.deadline.is_not(None))
    asked_for = select(wakeups.c.row_id).filter_by(lifecycle=NOTICES)
    is_stranded = notices.c.is_unsent & (notices.c.created_at < func.now() - older_than)
    ids = select(notices.c.account_id).where(is_stranded).except_(is_joining, asked_for).subquery()
    rows = select(ids.c.account_id, literal(str(NOTICES)))
    await conn.execute(wakeups.insert().from_select(["row_id", "lifecycle"], rows))


async def forget_old(conn: Connection) -> None:
    await conn.execute(delete(notices).where(notices.c.created_at < func.now() - KEPT_FOR))


def _unsent_of(account_id: UUID) -> tuple[ColumnElement[bool], ...]:
    return notices.c.account_id == account_id, notices.c.is_unsent
