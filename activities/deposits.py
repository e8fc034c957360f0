"""Finding deposits on the chain, and crediting them."""

import asyncio
import logging
import time
from contextlib import suppress
from datetime import UTC, datetime

from temporalio import activity

from activities.chain.keys import Keys
from activities.heartbeat import heartbeating
from domain import money, solana
from domain.deposits import Deposit, DepositAddress
from domain.messages import Sweeps
from domain.settings import Settings
from domain.transfers import TransferKind
from store import deposits, installation, transfers
from store.chain import MAX_ACCOUNTS_PER_CALL, Chain, ChainUnavailable, UnknownCursor
from store.database import Database

log = logging.getLogger(__name__)

SPARE_ADDRESSES = 500
WATCH_SECONDS = 300
_MAX_READS = 200  # of one address's transactions in one round, so that it cannot hold up the rest


class DepositScanner:
    def __init__(self, db: Database, chain: Chain, keys: Keys, mint: str) -> None:
        self._db = db
        self._chain = chain
        self._keys = keys
        self._mint = mint

    async def add_spare_addresses(self) -> None:
        async with self._db.transaction() as tx:
            count, first = await deposits.count_spares(tx)
            if count < SPARE_ADDRESSES // 2:
                # A worker that outlives `gleanery rekey` would hand out a leaked secret's wallets.
                await installation.check_treasury(tx, str(self._keys.treasury().pubkey()))
                numbers = range(first, first + SPARE_ADDRESSES - count)
                await deposits.add_spares(
                    tx, [self._keys.deposit_address(n, self._mint) for n in numbers]
                )

    async def scan(self) -> None:
        """An address that holds what we expect has nothing new, and 100 are checked in one call."""
        last_number = 0
        while True:
            async with self._db.connection() as conn:
                batch = await deposits.list_in_use(conn, last_number, MAX_ACCOUNTS_PER_CALL)
            if not batch:
                return
            accounts = await self._chain.accounts([address.token_account for address in batch])
            for address, account in zip(batch, accounts, strict=True):
                if solana.amount_in(account) > address.unswept_micros:
                    try:
                        await credit_history(self._db, self._chain, address, self._mint)
                    except ChainUnavailable as error:  # the other addresses need not wait for it
                        log.warning("Cannot read the history of %s: %s", address.address, error)
            last_number = batch[-1].number


async def credit_history(db: Database, chain: Chain, address: DepositAddress, mint: str) -> None:
    """Credit what the address has received since its history was last read."""
    assert address.account_id is not None
    try:
        mentions = await chain.history(address.token_account, until=address.last_signature)
    except UnknownCursor:
        mentions = []
    if not mentions:
        # There is money that no transaction explains, so one was passed over. Start again.
        log.warning("%s holds USDC that its node's history does not show", address.address)
        async with db.connection() as conn:
            await deposits.mark_read(conn, address.address, None)
    for signature, _, error in mentions[:_MAX_READS]:
        record = None if error else await chain.transaction(signature)
        amount = record.gain_of(address.token_account, mint) if record else 0
        async with db.transaction() as tx:
            await deposits.mark_read(tx, address.address, signature)
            if amount > 0:
                deposit = Deposit(
                    account_id=address.account_id,
                    signature=signature,
                    token_account=address.token_account,
                    amount_micros=amount,
                )
                await deposits.credit(tx, deposit, datetime.now(UTC))


class DepositActivities:
    def __init__(self, db: Database, scanner: DepositScanner, settings: Settings) -> None:
        self._db = db
        self._scanner = scanner
        self._poll_seconds = settings.poll_seconds
        self._min_sweep_micros = money.from_cents(settings.min_sweep_cents)

    @activity.defn(name="watch_deposits")
    async def watch(self, started: Sweeps) -> Sweeps:
        """Scan again and again, until there is a new sweep to start. Returns all the open ones.

        The polling is in here so that an idle chain adds nothing to a workflow's history.
        """
        return_at = time.monotonic() + WATCH_SECONDS
        async with heartbeating():
            while True:
                await self._scanner.add_spare_addresses()
                await self._scanner.scan()
                async with self._db.transaction() as tx:
                    await transfers.add_due_sweeps(tx, self._min_sweep_micros, datetime.now(UTC))
                    ids = tuple(
                        sweep.id for sweep in await transfers.list_open(tx, TransferKind.SWEEP)
                    )
                is_time = time.monotonic() > return_at or activity.is_worker_shutdown()
                if is_time or set(ids) - set(started.ids):
                    return Sweeps(ids=ids)
                with suppress(TimeoutError):
                    await asyncio.wait_for(activity.wait_for_worker_shutdown(), self._poll_seconds)
