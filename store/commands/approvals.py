"""Approvals.

An account's spending lock covers its approvals and its allowances. It is taken after a command's
lock and before any job's.
"""

from datetime import datetime
from typing import Any
from uuid import UUID

from sqlalchemy import ColumnElement, Uuid, func, select
from sqlalchemy.dialects.postgresql import insert

from domain.accounts.accounts import Caller
from domain.commands.approvals import MAX_PENDING, Approval, ApprovalStatus
from domain.commands.lifecycles import APPROVAL
from domain.errors import Conflict, NotFound
from domain.paging import Page
from store.accounts import accounts, seats
from store.commands import wakeups
from store.commands.tables import approvals
from store.database import Connection, lock_name
from store.events import events
from store.notices import notices
from store.paging import paged

_IS_PENDING = approvals.c.status == ApprovalStatus.PENDING.value
_JSON_FIELDS = {"quote", "links", "asker", "result"}


async def lock_spending(tx: Connection, account_id: UUID) -> None:
    await lock_name(tx, f"spending:{account_id}")


async def find(conn: Connection, approval_id: UUID) -> Approval | None:
    return next(iter(await _read(conn, Page(), approvals.c.id == approval_id)), None)


async def get_for(conn: Connection, caller: Caller, approval_id: UUID) -> Approval:
    if found := await _read(conn, Page(), approvals.c.id == approval_id, _are_shown_to(caller)):
        return found[0]
    raise NotFound("There is no such approval")


async def list_for(conn: Connection, caller: Caller, page: Page) -> list[Approval]:
    return await _read(conn, page, _are_shown_to(caller))


async def list_pending_for(conn: Connection, caller: Caller, now: datetime) -> list[Approval]:
    is_waiting = _IS_PENDING & (approvals.c.deadline > now)
    return await _read(conn, Page(limit=MAX_PENDING), _are_shown_to(caller), is_waiting)


async def ask(tx: Connection, new: Approval) -> Approval:
    """Returns the pending approval on the same subject if it has the same terms. Else ends it."""
    earlier = await _pending_on(tx, new.account_id, new.subject, new.created_at)
    if earlier is not None and earlier.fingerprint == new.fingerprint:
        return earlier
    await supersede(tx, new.account_id, new.subject, new.id, new.created_at)
    pending = select(func.count()).where(approvals.c.account_id == new.account_id, _IS_PENDING)
    if (await tx.scalar(pending) or 0) >= MAX_PENDING:
        raise Conflict(f"{MAX_PENDING} approvals are waiting already", limit=MAX_PENDING)
    await save(tx, new)
    await notices.add(tx, *new.notices(await seats.owner_ids(tx, new.account_id)))
    return new


async def supersede(
    tx: Connection, account_id: UUID, subject: str, by_id: UUID | None, now: datetime
) -> None:
    if (earlier := await _pending_on(tx, account_id, subject, now)) is not None:
        await save(tx, earlier.ended(ApprovalStatus.SUPERSEDED, now, superseded_by=by_id))


async def withdraw_asked_by(
    tx: Connection, account_id: UUID, person_id: UUID | None, now: datetime
) -> None:
    """With no person, by anyone."""
    pending = await _read(
        tx, Page(limit=MAX_PENDING), approvals.c.account_id == account_id, _IS_PENDING
    )
    for approval in pending:
        if person_id in (None, approval.asker.person_id):
            await supersede(tx, account_id, approval.subject, None, now)


async def catch_up(
    tx: Connection, approval: Approval, now: datetime, *, wake: bool = True
) -> Approval:
    """Let its deadline act, if that has come."""
    if (current := approval.at(now)) is not approval:
        await save(tx, current, wake=wake)
    return current


async def save(tx: Connection, approval: Approval, *, wake: bool = True) -> None:
    """Only the approval's own workflow has no need to be woken."""
    row: dict[str, Any] = approval.model_dump() | approval.model_dump(
        mode="json", include=_JSON_FIELDS
    )
    await tx.execute(
        insert(approvals).values(row).on_conflict_do_update(index_elements=["id"], set_=row)
    )
    if approval.resolved_at is not None:
        await events.append(tx, approval.event(), approval.resolved_at)
        for owner_id in await seats.owner_ids(tx, approval.account_id):
            await notices.mark_read(tx, owner_id, path=approval.path)
    if wake:
        await wakeups.add(tx, APPROVAL, [approval.id])


async def _pending_on(
    tx: Connection, account_id: UUID, subject: str, now: datetime
) -> Approval | None:
    is_on_it = (approvals.c.account_id == account_id) & (approvals.c.subject == subject)
    for approval in await _read(tx, Page(), is_on_it, _IS_PENDING):
        if (await catch_up(tx, approval, now)).status is ApprovalStatus.PENDING:
            return approval
    return None


async def _read(conn: Connection, page: Page, *which: ColumnElement[bool]) -> list[Approval]:
    result = await conn.execute(paged(select(approvals).where(*which), approvals, page))
    return [Approval.model_validate(row) for row in result.mappings()]


def _are_shown_to(caller: Caller) -> ColumnElement[bool]:
    asker_id = approvals.c.asker["person_id"].astext.cast(Uuid)
    return accounts.within_reach(caller, approvals.c.account_id, asker_id)
