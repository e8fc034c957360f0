"""Signing, sending and settling a transfer. No call to the chain is made under a lock."""

import logging
from datetime import datetime
from uuid import UUID

from temporalio import activity

from activities.chain.fate import fate_of
from activities.chain.signer import MustWait, Signer
from activities.heartbeat import heartbeating
from domain.errors import Refusal
from domain.messages import Moment, Ref, TransferStanding
from domain.settings import Settings
from domain.transfers import MAX_FAILED_ATTEMPTS, Attempt, Fate, Transfer, TransferStatus
from store import transfers
from store.chain import Chain, ChainUnavailable
from store.database import Connection, Database

log = logging.getLogger(__name__)


class TransferActivities:
    def __init__(self, db: Database, chain: Chain, signer: Signer, settings: Settings) -> None:
        self._db = db
        self._chain = chain
        self._signer = signer
        self._poll_seconds = settings.poll_seconds

    @activity.defn(name="sign_transfer")
    async def sign(self, step: Moment) -> TransferStanding:
        """Store a signed transaction, unless there is one that could still land."""
        async with self._db.connection() as conn:
            transfer, live = await _read(conn, step.id)
        if live is not None or not transfer.status.is_open:
            return self._standing(transfer, live)

        attempt, status, reason = None, TransferStatus.PENDING, None
        try:
            async with heartbeating():
                attempt = await self._signer.sign(transfer)
        except MustWait as shortage:
            status, reason = TransferStatus.WAITING, str(shortage)
        except Refusal as refusal:
            status, reason = TransferStatus.FAILED, refusal.detail

        async with self._db.transaction() as tx:
            # A run of this step that Temporal took for dead may have stored one meanwhile. Ours is
            # then dropped unsent, and above all the money is not given back.
            transfer, live = await _read(tx, step.id, lock=True)
            if live is None and transfer.status.is_open:
                if (live := attempt) is not None:
                    await transfers.add_attempt(tx, live)
                transfer = await _move(tx, transfer, step.now, status=status, reason=reason)
        return self._standing(transfer, live)

    @activity.defn(name="send_transfer")
    async def send(self, ref: Ref) -> None:
        """The stored bytes, however often. Whether they arrived is for `settle` to find out."""
        async with self._db.connection() as conn:
            live = await transfers.live_attempt(conn, ref.id)
        if live is not None:
            try:
                async with heartbeating():
                    await self._chain.send(live.signed_bytes)
            except ChainUnavailable as error:
                log.warning("Transfer %s may not have been sent: %s", ref.id, error)

    @activity.defn(name="settle_transfer")
    async def settle(self, step: Moment) -> TransferStanding:
        """Record the live transaction's fate, once that is certain."""
        async with self._db.connection() as conn:
            transfer, live = await _read(conn, step.id)
        if live is None:
            return self._standing(transfer, live)
        async with heartbeating():
            fate = await fate_of(self._chain, live, self._signer.treasury.address)
        if fate is Fate.UNKNOWN:
            return self._standing(transfer, live)

        async with self._db.transaction() as tx:
            transfer, _ = await _read(tx, step.id, lock=True)
            if await transfers.seal_fate(tx, live, fate):
                await _follow(tx, transfer, live, fate, step.now)
            return self._standing(*await _read(tx, step.id))

    def _standing(self, transfer: Transfer, live: Attempt | None) -> TransferStanding:
        return TransferStanding(
            status=transfer.status, is_in_flight=live is not None, poll_seconds=self._poll_seconds
        )


async def _follow(
    tx: Connection, locked: Transfer, attempt: Attempt, fate: Fate, now: datetime
) -> None:
    """A lack of funds is no strike: two payouts may have raced for the last of the USDC."""
    if fate is Fate.LANDED:
        await _move(tx, locked, now, status=TransferStatus.CONFIRMED, signature=attempt.signature)
    elif (await transfers.count_attempts(tx, locked.id)).get(Fate.FAILED, 0) >= MAX_FAILED_ATTEMPTS:
        reason = f"The network rejected the transfer {MAX_FAILED_ATTEMPTS} times"
        await _move(tx, locked, now, status=TransferStatus.FAILED, reason=reason)


async def _move(tx: Connection, locked: Transfer, now: datetime, **changes: object) -> Transfer:
    moved = locked.but(**changes)
    if moved != locked:
        await transfers.save(tx, moved, now)
        if moved.status is TransferStatus.WAITING:
            log.error("%s is waiting for the operator: %s", moved.name, moved.reason)
    return moved


async def _read(
    conn: Connection, transfer_id: UUID, *, lock: bool = False
) -> tuple[Transfer, Attempt | None]:
    transfer = await transfers.find(conn, transfer_id, lock=lock)
    assert transfer is not None, "its workflow gets this far only once the row is there"
    return transfer, await transfers.live_attempt(conn, transfer_id)
