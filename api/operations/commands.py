"""The path of every write: store a command, hand it to a workflow, and read how it ended."""

import asyncio
import logging
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from uuid import UUID

from temporalio.client import WorkflowUpdateRPCTimeoutOrCancelledError
from temporalio.exceptions import TemporalError

from api.forms import ReceivedFile
from api.gateway import Gateway
from domain.accounts import Caller
from domain.commands import Command, Order
from domain.errors import Conflict, IdempotencyKeyReused, Invalid, Throttled, Unavailable
from domain.ids import new_id
from domain.media import quarantine_key
from domain.messages import MAIN_QUEUE, MEDIA_QUEUE
from store import commands, workers
from store.database import Connection

log = logging.getLogger(__name__)

PATIENCE_SECONDS = 30
MEDIA_PATIENCE_SECONDS = 900
_LOOK_EVERY_SECONDS = 1
_RESEND_AFTER_SECONDS = 0.2


@asynccontextmanager
async def checking_first(
    conn: Connection, caller: Caller, idempotency_key: str | None
) -> AsyncIterator[None]:
    """For checks that spare a hopeless request its workflow. The activity makes them again.

    A repeated request is let through, since the first one may be the very reason for the refusal.
    But no key opens what is not the caller's.
    """
    try:
        yield
    except (Conflict, Invalid, Throttled):
        if not await commands.holds_key(conn, caller.account.id, idempotency_key):
            raise


async def execute(
    gateway: Gateway,
    caller: Caller,
    order: Order,
    idempotency_key: str | None = None,
    file: ReceivedFile | None = None,
) -> Command:
    """Have an order carried out, and return its concluded command. Raises its refusal."""
    command = await _store(gateway, caller, order, idempotency_key, file)
    if command.is_open:
        command = await _see_through(gateway, command, order.needs_gate)
    if command.refusal is not None:
        if order.needs_gate:  # no workflow may have lived to do this
            await gateway.blobs.delete([quarantine_key(command.id)])
        raise command.refusal.restore()
    return command


async def _store(
    gateway: Gateway, caller: Caller, order: Order, key: str | None, file: ReceivedFile | None
) -> Command:
    command_id = new_id()
    if file is not None:
        await gateway.blobs.put(quarantine_key(command_id), file.path)
    async with gateway.db.connection() as conn:
        command = await commands.add(conn, command_id, caller.account.id, key, order)
    if command.id != command_id:  # an earlier request holds this key
        if file is not None:
            await gateway.blobs.delete([quarantine_key(command_id)])
        if command.fingerprint != order.fingerprint():
            raise IdempotencyKeyReused
    return command


async def _see_through(gateway: Gateway, command: Command, needs_gate: bool) -> Command:
    """Wait for as long as workers are alive. Then withdraw the command, unless it is too late.

    Temporal's answer is only a hint that the row is worth reading. A lost answer, or a timeout,
    says nothing about whether the money has moved.
    """
    queues = {MAIN_QUEUE, MEDIA_QUEUE} if needs_gate else {MAIN_QUEUE}
    give_up_at = time.monotonic() + (MEDIA_PATIENCE_SECONDS if needs_gate else PATIENCE_SECONDS)
    sending = asyncio.create_task(_send(gateway, command))
    try:
        while True:
            await asyncio.wait([sending], timeout=_LOOK_EVERY_SECONDS)
            async with gateway.db.connection() as conn:
                latest = await _reread(conn, command.id)
                if not latest.is_open:
                    return latest
                if time.monotonic() > give_up_at or queues - await workers.served_queues(conn):
                    await commands.refuse(conn, command.id, Unavailable())
                    return await _reread(conn, command.id)
            if sending.done():
                sending.result()
                sending = asyncio.create_task(_send(gateway, command))
    finally:
        sending.cancel()


async def _send(gateway: Gateway, command: Command) -> None:
    try:
        await gateway.launcher.dispatch(command)
    except WorkflowUpdateRPCTimeoutOrCancelledError:
        pass  # how the client reports that we stopped waiting
    except (TemporalError, RuntimeError) as error:  # the client's failure to connect is the latter
        log.warning("Command %s did not reach its workflow: %s", command.id, error)
        await asyncio.sleep(_RESEND_AFTER_SECONDS)


async def _reread(conn: Connection, command_id: UUID) -> Command:
    command = await commands.find(conn, command_id)
    assert command is not None, "a command is kept long after its request"
    return command
