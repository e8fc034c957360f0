"""Transfers and their attempts. A transfer's row lock also covers its attempts."""

from datetime import UTC, datetime, timedelta
from uuid import UUID

from sqlalchemy import exists, func, or_, select, text, update

from domain.events.events import Event
from domain.ids import new_id
from domain.money import ledger as postings
from domain.money.events import MoneyEvent
from domain.money.payouts import Openings
from domain.money.transfers import Attempt, Fate, Transfer, TransferKind, TransferStatus, notice_of
from domain.paging import Page
from store.accounts import accounts
from store.database import Connection
from store.events import events
from store.money import card_money, deposits, ledger
from store.money.tables import attempts, deposit_addresses, transfers
from store.notices import notices
from store.paging import paged
from store.writes import inserting, updating, write

_RETRY_SWEEP_AFTER = timedelta(hours=1)
_IS_OPEN = text("transfers.status IN ('pending', 'waiting')")  # spelled as in the index
_IS_PAYOUT = transfers.c.kind == TransferKind.PAYOUT.value


async def add(tx: Connection, transfer: Transfer) -> None:
    """A payout's amount is reserved."""
    await write(tx, inserting(transfers, [transfer.model_dump()]))
    if transfer.kind is TransferKind.PAYOUT:
        await _announce(tx, transfer.but(status=TransferStatus.PENDING), transfer.created_at)
        await ledger.post(tx, [postings.reserve(transfer)], transfer.created_at)


async def add_due_sweeps(tx: Connection, min_micros: int, now: datetime) -> None:
    """One for each address that holds enough, unless one is under way or has just failed."""
    has_just_failed = (transfers.c.status == TransferStatus.FAILED.value) & (
        transfers.c.created_at > now - _RETRY_SWEEP_AFTER
    )
    is_taken = exists().where(
        transfers.c.account_id == deposit_addresses.c.account_id,
        ~_IS_PAYOUT,
        or_(_IS_OPEN, has_just_failed),
    )
    due = select(deposit_addresses).where(
        deposit_addresses.c.unswept_micros >= min_micros, ~is_taken
    )
    sweeps = [
        Transfer(
            id=new_id(),
            kind=TransferKind.SWEEP,
            account_id=row.account_id,
            address=row.address,
            amount_micros=row.unswept_micros,
            created_at=now,
        )
        for row in await tx.execute(due)
    ]
    await write(tx, inserting(transfers, [sweep.model_dump() for sweep in sweeps]))


async def find(conn: Connection, transfer_id: UUID, *, lock: bool = False) -> Transfer | None:
    query = select(transfers).where(transfers.c.id == transfer_id)
    row = (await conn.execute(query.with_for_update(key_share=True) if lock else query)).first()
    return Transfer.model_validate(row._asdict()) if row else None


async def list_payouts(conn: Connection, account_id: UUID, page: Page) -> list[Transfer]:
    query = select(transfers).where(_IS_PAYOUT, transfers.c.account_id == account_id)
    result = await conn.execute(paged(query, transfers, page))
    return [Transfer.model_validate(row._asdict()) for row in result]


async def payout_times(conn: Connection, account_id: UUID, since: datetime) -> list[datetime]:
    query = select(transfers.c.created_at).where(_IS_PAYOUT, transfers.c.account_id == account_id)
    query = query.where(transfers.c.created_at > since).order_by(transfers.c.created_at)
    return list(await conn.scalars(query))


async def is_held(conn: Connection, transfer: Transfer) -> bool:
    """Nothing is signed or sent for it. A sweep never is, since it brings money to safety."""
    if transfer.kind is TransferKind.SWEEP:
        return False
    account = await accounts.find(conn, transfer.account_id)
    is_stopped = account.are_withdrawals_held or account.is_locked_down or not account.is_active
    return is_stopped or await card_money.is_frozen(conn, transfer.id)


async def openings_of(conn: Connection, account_id: UUID) -> Openings:
    result = await conn.execute(
        select(attempts.c.fate, attempts.c.fee_micros)
        .join(transfers, transfers.c.id == attempts.c.transfer_id)
        .where(transfers.c.account_id == account_id, attempts.c.opens_account)
    )
    found = result.all()
    return Openings(
        count=len(found),
        is_under_way=any(one.fate == Fate.UNKNOWN for one in found),
        has_had_free_one=any(one.fate == Fate.LANDED and not one.fee_micros for one in found),
    )


async def list_open(conn: Connection, kind: TransferKind | None = None) -> list[Transfer]:
    query = select(transfers).where(_IS_OPEN).order_by(transfers.c.id)
    result = await conn.execute(query.where(transfers.c.kind == kind.value) if kind else query)
    return [Transfer.model_validate(row._asdict()) for row in result]


async def save(tx: Connection, locked: Transfer, now: datetime) -> None:
    """Write a change of status, with all that follows from it."""
    await write(
        tx,
        updating(transfers, [locked.model_dump(include={"id", "status", "reason", "signature"})]),
    )
    if locked.kind is TransferKind.PAYOUT:
        await _announce(tx, locked, now)
        if not locked.status.is_open:
            await notices.add(tx, notice_of(locked))
            await ledger.post(tx, [postings.end_reserve(locked)], now)
    elif locked.status is TransferStatus.CONFIRMED:
        await deposits.mark_swept(tx, locked.address, locked.amount_micros)


async def give_up_unsigned_sweeps(tx: Connection, reason: str, now: datetime) -> None:
    """Their amounts may be out of date. The watcher starts others for what is still there."""
    for sweep in await list_open(tx, TransferKind.SWEEP):
        locked = await find(tx, sweep.id, lock=True)
        if locked and locked.status.is_open and await live_attempt(tx, sweep.id) is None:
            await save(tx, locked.but(status=TransferStatus.FAILED, reason=reason), now)


async def add_attempt(tx: Connection, attempt: Attempt) -> None:
    await tx.execute(attempts.insert().values(attempt.model_dump()))
    await _book_fee(tx, attempt, is_returned=False)


async def live_attempt(conn: Connection, transfer_id: UUID) -> Attempt | None:
    is_live = attempts.c.fate == Fate.UNKNOWN.value
    result = await conn.execute(
        select(attempts).where(attempts.c.transfer_id == transfer_id, is_live)
    )
    return Attempt.model_validate(row._asdict()) if (row := result.first()) else None


async def seal_fate(tx: Connection, attempt: Attempt, fate: Fate) -> bool:
    """False if it was sealed before."""
    result = await tx.execute(
        update(attempts)
        .where(attempts.c.signature == attempt.signature, attempts.c.fate == Fate.UNKNOWN.value)
        .values(fate=fate.value)
    )
    if result.rowcount and fate is not Fate.LANDED:
        await _book_fee(tx, attempt, is_returned=True)
    return result.rowcount == 1


async def count_attempts(conn: Connection, transfer_id: UUID) -> dict[Fate, int]:
    query = select(attempts.c.fate, func.count()).where(attempts.c.transfer_id == transfer_id)
    return {
        Fate(fate): count for fate, count in await conn.execute(query.group_by(attempts.c.fate))
    }


async def _book_fee(tx: Connection, attempt: Attempt, *, is_returned: bool) -> None:
    if attempt.fee_micros:
        charging = update(transfers).filter_by(id=attempt.transfer_id).returning(transfers)
        result = await tx.execute(
            charging.values(fee_micros=0 if is_returned else attempt.fee_micros)
        )
        payout = Transfer.model_validate(result.mappings().one())
        fee = postings.wallet_fee(payout, attempt, is_returned=is_returned)
        await ledger.post(tx, [fee], datetime.now(UTC))


async def _announce(tx: Connection, payout: Transfer, now: datetime) -> None:
    event = Event(
        account_id=payout.account_id,
        type=MoneyEvent(f"payout.{payout.status}"),
        subject_id=payout.id,
    )
    await events.append(tx, event, now)
