"""Carries what transactions have left in the database to Temporal: wake-ups, and new deliveries.

Any number of workers may run this at once.
"""

import asyncio
import logging
from collections import defaultdict

from sqlalchemy import select
from temporalio.service import RPCError

from store.commands import wakeups
from store.commands.wakeups import Wakeup
from store.database import OUTAGES, Database
from store.events import deliveries, events, webhooks
from workflows.launcher import Launcher, workflow_id_of

log = logging.getLogger(__name__)

_IDLE_SECONDS = 0.2
_RETRY_SECONDS = 2
_AT_ONCE = 16
_HAS_WORK = select(wakeups.ANY_IS_DUE | webhooks.ANY_HAS_NEWS | deliveries.ANY_IS_QUEUED)


class Relay:
    def __init__(self, db: Database, launcher: Launcher) -> None:
        self._db = db
        self._launcher = launcher

    async def run(self) -> None:
        while True:
            try:
                if not await self._pass_on():
                    await asyncio.sleep(_IDLE_SECONDS)
            except (RPCError, *OUTAGES) as error:
                log.warning("The relay will try again: %s", error)
                await asyncio.sleep(_RETRY_SECONDS)
            except Exception:
                log.exception("The relay failed, and will try again")
                await asyncio.sleep(_RETRY_SECONDS)

    async def _pass_on(self) -> bool:
        """True if it woke anything."""
        async with self._db.connection() as conn:
            if not await conn.scalar(_HAS_WORK):
                return False
            account_ids = await webhooks.accounts_with_news(conn)
        for account_id in account_ids:
            async with self._db.transaction() as tx:
                await events.number(tx, account_id)
        async with self._db.transaction() as tx:
            await deliveries.release(tx)
            leased = await wakeups.lease(tx, _AT_ONCE)
        by_workflow: dict[str, list[Wakeup]] = defaultdict(list)
        for wakeup in leased:
            by_workflow[workflow_id_of(wakeup.lifecycle, wakeup.row_id)].append(wakeup)
        woken = await asyncio.gather(*map(self._wake, by_workflow.values()))
        async with self._db.connection() as conn:
            await wakeups.remove(conn, [wakeup.id for same in woken for wakeup in same])
        return any(woken)

    async def _wake(self, same: list[Wakeup]) -> list[Wakeup]:
        """One signal does for all that ask for one workflow. Returns those that were passed on."""
        _, lifecycle, row_id = same[0]
        try:
            await self._launcher.wake(lifecycle, row_id)
        except RPCError as error:  # it is tried again when its lease ends
            log.warning("Cannot wake %s: %s", lifecycle.workflow_id(row_id), error)
            return []
        return same
