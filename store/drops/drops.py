"""Drops. A drop's lock covers its claims, which change only through `DropChanges`."""

from collections import defaultdict
from collections.abc import Collection
from datetime import datetime
from typing import Any
from uuid import UUID

from sqlalchemy import Select, func, select

from domain.drops.changes import DropChanges
from domain.drops.drops import IN_ESCROW, MAX_UNPAID, Drop, DropClaim, DropStatus
from domain.drops.notices import of_changes
from domain.errors import Conflict, NotFound
from domain.paging import Page
from store import notifications
from store.accounts import blocks, consents, withdrawn_work
from store.accounts.tables import accounts
from store.database import Connection
from store.drops.tables import drop_claims, drops
from store.events import events
from store.money import card_money, ledger
from store.notices import notices
from store.paging import paged
from store.writes import upsert, write

_OF_ACTIVE_SENDERS = (
    select(drops).join(accounts, accounts.c.id == drops.c.account_id).where(accounts.c.is_active)
)
_PEOPLE = accounts.alias("people")
_SENDER = select().where(_PEOPLE.c.id == drops.c.account_id)
_AS_READ = (
    _SENDER.add_columns(_PEOPLE.c.is_active).label("is_sender_active"),
    _SENDER.add_columns(_PEOPLE.c.is_locked_down).label("is_sender_locked_down"),
    card_money.funding_of(drops.c.id).label("funding"),
)
_CLAIMS = select(
    drop_claims,
    accounts.c.is_active.label("is_person_active"),
    consents.column(drop_claims.c.id).label("consent"),
    withdrawn_work.column(drop_claims.c.id).label("withdrawn_at"),
).join(accounts, accounts.c.id == drop_claims.c.person_id)


async def find(conn: Connection, drop_id: UUID, *, lock: bool = False) -> Drop | None:
    query = select(drops).where(drops.c.id == drop_id)
    return next(
        iter(await _read(conn, query.with_for_update(key_share=True) if lock else query)), None
    )


async def get(
    conn: Connection, drop_id: UUID, sender_id: UUID | None = None, *, lock: bool = False
) -> Drop:
    drop = await find(conn, drop_id, lock=lock)
    if drop is None or sender_id not in (None, drop.account_id):
        raise NotFound("There is no such drop")
    return drop


async def list_sent(
    conn: Connection, account_id: UUID, page: Page, status: DropStatus | None = None
) -> list[Drop]:
    query = select(drops).filter_by(account_id=account_id)
    return await _read(
        conn, paged(query.filter_by(status=status) if status else query, drops, page)
    )


async def list_open(
    conn: Connection, page: Page, now: datetime, person_id: UUID | None = None
) -> list[Drop]:
    query = _OF_ACTIVE_SENDERS.where(
        drops.c.status == DropStatus.OPEN,
        drops.c.closes_at > now,
        ~drops.c.is_cancelling,
        ~accounts.c.is_locked_down,
    )
    if person_id is not None:
        query = query.where(blocks.is_open_to(drops.c.account_id, person_id))
    return await _read(conn, paged(query, drops, page))


async def list_verified(conn: Connection, page: Page) -> list[Drop]:
    query = _OF_ACTIVE_SENDERS.where(drops.c.status == DropStatus.VERIFIED, ~drops.c.is_blocked)
    latest_first = query.order_by(drops.c.updated_at.desc(), drops.c.id)
    return await _read(conn, latest_first.limit(page.limit).offset(page.offset))


async def list_claimed(conn: Connection, person_id: UUID, page: Page) -> list[Drop]:
    theirs = select(drop_claims.c.drop_id).filter_by(person_id=person_id)
    found = await _read(conn, paged(select(drops).where(drops.c.id.in_(theirs)), drops, page))
    return [drop.as_seen_by(person_id) for drop in found]


async def list_with_claims(conn: Connection, claim_ids: Collection[UUID]) -> list[Drop]:
    theirs = select(drop_claims.c.drop_id).where(drop_claims.c.id.in_(claim_ids))
    return await _read(conn, select(drops).where(drops.c.id.in_(theirs)))


async def list_among(conn: Connection, ids: Collection[UUID]) -> list[Drop]:
    return await _read(conn, select(drops).where(drops.c.id.in_(ids)))


async def undecided_ids(conn: Connection, person_id: UUID) -> list[UUID]:
    """Of the drops in which this person has an entry that is yet to be ranked."""
    entered = select(drop_claims.c.drop_id).filter_by(person_id=person_id)
    entered = entered.where(drop_claims.c.entered_at.is_not(None))
    query = select(drops.c.id).where(drops.c.id.in_(entered), drops.c.status.in_(IN_ESCROW))
    return sorted(await conn.scalars(query))


async def overdue_ids(conn: Connection, now: datetime) -> list[UUID]:
    return list(await conn.scalars(select(drops.c.id).where(drops.c.deadline <= now)))


async def add(tx: Connection, drop: Drop) -> None:
    unpaid = select(func.count()).select_from(drops)
    unpaid = unpaid.filter_by(account_id=drop.account_id, status=DropStatus.PENDING_PAYMENT)
    if (await tx.scalar(unpaid) or 0) >= MAX_UNPAID:
        raise Conflict(f"{MAX_UNPAID} of your drops are unpaid. Pay for one, or cancel it.")
    await upsert(tx, drops, [drop])


async def save(tx: Connection, changes: DropChanges) -> None:
    drop = changes.drop
    await upsert(tx, drops, [drop])
    await upsert(tx, drop_claims, changes.changed.values())
    telling = notices.adding(of_changes(changes))
    await write(tx, events.appending(changes.events, changes.now), *telling)
    if drop.status is not changes.before.status:
        await notifications.send(tx, drop.id)
    await ledger.post(tx, changes.postings, changes.now)


async def _read(conn: Connection, query: Select[*tuple[Any, ...]]) -> list[Drop]:
    """Two statements, so that claims are read after any wait for their drop's lock."""
    query = query.add_columns(*_AS_READ)
    rows, claims = (await conn.execute(query)).mappings().all(), defaultdict(list)
    theirs = _CLAIMS.where(drop_claims.c.drop_id.in_([row["id"] for row in rows]))
    for row in (await conn.execute(theirs)).mappings():
        claims[row["drop_id"]].append(DropClaim.model_validate(row))
    return [Drop.model_validate({**row, "claims": claims[row["id"]]}) for row in rows]
