"""Repairs what a crash, an operator or the loss of Temporal's data has left undone.

No deadline depends on this while Temporal keeps its data, and nobody terminates a workflow.
Every repair can be repeated, so any number of workers may run it at once.
"""

import asyncio
import logging
from datetime import UTC, datetime, timedelta

from activities.media.disposal import DisposalActivities
from domain.commands.commands import ABANDONED_AFTER, KEPT_FOR
from domain.commands.messages import Ref
from domain.errors import Unavailable
from domain.media.media import QUARANTINE
from store import installation
from store.accounts import (
    allowances,
    claims,
    doubts,
    mailboxes,
    rate_limits,
    sessions,
    sign_in,
    teams,
)
from store.commands import backlog, commands
from store.database import Database
from store.events import deliveries, mail
from store.kinds import KINDS
from store.media import media, uploads
from store.media.blobs import Blobs
from store.money import transfers
from store.notices import notices, pushes
from workflows.attributes import ASK_EVERY_SECONDS
from workflows.launcher import Launcher
from workflows.visibility import GENERATION

log = logging.getLogger(__name__)

OVERDUE_AFTER = timedelta(minutes=1)
SECOND_PASS_AFTER = timedelta(seconds=ASK_EVERY_SECONDS + 10)  # and a start that was under way
_BATCH = 500
_RENEWED_AT_ONCE = 8


class Reconciler:
    def __init__(self, db: Database, blobs: Blobs, launcher: Launcher) -> None:
        self._db = db
        self._blobs = blobs
        self._launcher = launcher
        self._disposal = DisposalActivities(db, blobs)
        self._first_passes: dict[str, datetime] = {}

    async def adopt(self, namespace_id: str) -> None:
        """A namespace with a new id has none of our workflows: start one for every open row."""
        async with self._db.connection() as conn:
            if await installation.recall(conn, installation.NAMESPACE_ID) == namespace_id:
                return
        count = await self._resume_transfers() + await self._resume_commands(timedelta())
        async with self._db.connection() as conn:
            count += await backlog.wake_open_rows(conn, due_before=None)
            await installation.remember(conn, installation.NAMESPACE_ID, namespace_id)
        if count:
            log.warning("Temporal had no record of %d open rows; their workflows now run", count)

    async def renew_runs(self, now: datetime) -> None:
        """After an upgrade, or once the search attributes have been added, replace the older runs.

        A new run sets its timer by its row, and so keeps the original deadline. It takes two
        passes, since other processes go on starting runs without attributes until they ask again.
        """
        is_searchable = await self._launcher.search_attributes.exist()
        wanted = f"{GENERATION['generation']}{', searchable' if is_searchable else ''}"
        first_pass = self._first_passes.get(wanted)
        if first_pass is not None and now < first_pass + SECOND_PASS_AFTER:
            return
        async with self._db.connection() as conn:
            if await installation.recall(conn, installation.WORKFLOW_GENERATION) == wanted:
                return
            rows = [(one.kind.lifecycle, one.id) for one in await transfers.list_open(conn)]
            rows += await backlog.list_open_rows(conn)
        count = 0
        for start in range(0, len(rows), _RENEWED_AT_ONCE):
            batch = rows[start : start + _RENEWED_AT_ONCE]
            count += sum(await asyncio.gather(*(self._launcher.renew(*row) for row in batch)))
        await self._resume_commands(timedelta())
        if first_pass is None:
            self._first_passes = {wanted: now}
        else:
            async with self._db.connection() as conn:
                await installation.remember(conn, installation.WORKFLOW_GENERATION, wanted)
        if count:
            log.info("Replaced %d older workflows with new runs", count)

    async def tidy(self, now: datetime) -> None:
        await self._resume_transfers()
        await self._abandon_commands()
        await self._resume_commands(OVERDUE_AFTER)
        async with self._db.connection() as conn:
            await backlog.wake_open_rows(conn, due_before=now - OVERDUE_AFTER)
            await notices.wake_for_stranded(conn, OVERDUE_AFTER)
            await allowances.forget_old(conn, now)
            await claims.forget_old_attempts(conn, now)
            await doubts.forget_old(conn, now)
            await teams.forget_old_invitations(conn, now)
            await deliveries.forget_old(conn)
            await rate_limits.forget_idle(conn)
            await sessions.forget_expired(conn)
            await sign_in.forget_old(conn)
            await mailboxes.forget_erased(conn, now)
            await mail.forget_old(conn)
            await notices.forget_old(conn)
            await pushes.forget_old(conn)
            while await commands.forget(conn, older_than=KEPT_FOR):
                pass
        await self._delete_files(now)  # last, since the blob store may be down

    async def _resume_transfers(self) -> int:
        async with self._db.connection() as conn:
            under_way = await transfers.list_open(conn)
        for transfer in under_way:
            await self._launcher.renew(transfer.kind.lifecycle, transfer.id)
            if transfer.needs_operator(datetime.now(UTC)):
                log.error("%s is stuck: %s", transfer.name, transfer.trouble)
        return len(under_way)

    async def _resume_commands(self, older_than: timedelta) -> int:
        count, last_id = 0, None
        while True:
            async with self._db.connection() as conn:
                batch = await commands.list_open(conn, older_than=older_than, after_id=last_id)
            if not batch:
                return count
            for command in batch:
                await self._launcher.resume_command(command)
            count, last_id = count + len(batch), batch[-1].id

    async def _abandon_commands(self) -> None:
        """Their gateways died before handing them over, and their callers never came back."""
        async with self._db.connection() as conn:
            for stale in await commands.list_open(conn, older_than=ABANDONED_AFTER):
                command = await commands.refuse(conn, stale.id, Unavailable())
                if command is not None and command.refusal is not None:
                    await media.discard(conn, [command.id])

    async def _delete_files(self, now: datetime) -> None:
        for kind in KINDS:
            if kind.delete_unused_files is not None:
                await kind.delete_unused_files(self._db, self._blobs, now)
        async with self._db.connection() as conn:
            discarded = await media.discarded_ids(conn, _BATCH)
        for media_id in discarded:
            await self._disposal.delete_file(Ref(id=media_id))
        await uploads.sweep(self._db, self._blobs, now)
        long_ago = datetime.now(UTC) - ABANDONED_AFTER
        await self._blobs.delete([key async for key in self._blobs.list_keys(QUARANTINE, long_ago)])
