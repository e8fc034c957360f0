"""The path of every write: store a command, hand it to a workflow, and read how it ended."""

import asyncio
import logging
import math
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from uuid import UUID

from temporalio.exceptions import TemporalError

from api.forms import ReceivedFile
from api.gateway import Gateway
from api.observing import note_command
from api.processing import StillProcessing
from domain.accounts.accounts import Caller
from domain.accounts.rate_limits import PREPARING
from domain.commands.commands import Command, Order
from domain.commands.messages import MAIN_QUEUE
from domain.errors import (
    Conflict,
    ConsentRequired,
    IdempotencyKeyReused,
    Invalid,
    NotFound,
    Throttled,
    Unavailable,
)
from domain.ids import new_id
from domain.media.media import quarantine_key
from store.accounts import rate_limits
from store.commands import commands, workers
from store.database import Connection
from store.media.blobs import BlobsUnavailable

log = logging.getLogger(__name__)

PATIENCE_SECONDS = 30
MEDIA_PATIENCE_SECONDS = 900
_LOOK_EVERY_SECONDS = 1
_SEND_SECONDS = 60
_RESEND_AFTER_SECONDS = 0.2

# A send may outlast its request by a moment, and the event loop does not keep a task alive.
_sends: set[asyncio.Task[None]] = set()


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
    except (Conflict, ConsentRequired, Invalid, Throttled):
        if not await commands.holds_key(conn, caller.account.id, idempotency_key):
            raise


async def execute(
    gateway: Gateway,
    caller: Caller,
    order: Order,
    idempotency_key: str | None = None,
    file: ReceivedFile | None = None,
) -> Command:
    """Have an order carried out, and return its concluded command.

    Raises its refusal, or StillProcessing if the order can be polled for and is taking long.
    """
    command = await _store(gateway, caller, order, idempotency_key, file)
    note_command(command.id)
    if command.is_open:
        command = await _see_through(gateway, command, order)
    if command.refusal is not None and (file is not None or order.gate_queue is not None):
        await _discard_original(gateway, command.id)  # no workflow may have lived to
    return _concluded(command)


async def look_up(gateway: Gateway, caller: Caller, command_id: UUID, *kinds: str) -> Command:
    """What `execute` would now answer for a command that was still being processed."""
    async with gateway.db.connection() as conn:
        command = await commands.find(conn, command_id)
    if command is None or command.account_id != caller.account.id or command.kind not in kinds:
        raise NotFound
    return _concluded(command)


def _concluded(command: Command) -> Command:
    if command.is_open:
        raise StillProcessing(command)
    if command.refusal is not None:
        raise command.refusal.restore()
    return command


async def _store(
    gateway: Gateway, caller: Caller, order: Order, key: str | None, file: ReceivedFile | None
) -> Command:
    command_id = new_id()
    if order.is_slow and gateway.settings.rate_limits:
        async with gateway.db.connection() as conn:
            (await rate_limits.spend(conn, caller.sharer_id, PREPARING)).check()
    if file is not None:
        await gateway.blobs.put(quarantine_key(command_id), file.path)
    async with gateway.db.connection() as conn:
        command = await commands.add(conn, command_id, caller.account.id, key, order)
    if command.id != command_id:  # an earlier request holds this key
        if file is not None:
            await _discard_original(gateway, command_id)
        if command.fingerprint != order.fingerprint():
            raise IdempotencyKeyReused
    return command


async def _discard_original(gateway: Gateway, command_id: UUID) -> None:
    with suppress(BlobsUnavailable):  # reconciliation comes by later
        await gateway.blobs.delete([quarantine_key(command_id)])


async def _see_through(gateway: Gateway, command: Command, order: Order) -> Command:
    """Wait for as long as workers are alive. Then withdraw the command, unless it is too late.

    Temporal's answer is only a hint that the row is worth reading. A lost answer, or a timeout,
    says nothing about whether the money has moved.
    """
    queues = {MAIN_QUEUE, order.gate_queue or MAIN_QUEUE}
    patience = MEDIA_PATIENCE_SECONDS if order.gate_queue else PATIENCE_SECONDS
    if order.is_slow:  # an interview's last turn asks the model twice
        patience += 2 * math.ceil(gateway.settings.language_model_seconds)
    may_go_on = order.can_be_polled and order.gate_queue is not None
    started_at, sending = time.monotonic(), _start_sending(gateway, command)
    while True:
        await asyncio.wait([sending], timeout=_LOOK_EVERY_SECONDS)
        waited = time.monotonic() - started_at
        async with gateway.db.connection() as conn:
            latest = await _reread(conn, command.id)
            if not latest.is_open:
                return latest
            if waited > patience or queues - (await workers.served_queues(conn)).keys():
                await commands.refuse(conn, command.id, Unavailable())
                return await _reread(conn, command.id)
        if may_go_on and waited >= gateway.settings.answer_within_seconds * order.slowness:
            return latest
        if sending.done():
            sending.result()
            sending = _start_sending(gateway, command)


def _start_sending(gateway: Gateway, command: Command) -> asyncio.Task[None]:
    sending = asyncio.create_task(_send(gateway, command))
    _sends.add(sending)
    sending.add_done_callback(_sends.discard)
    return sending


async def _send(gateway: Gateway, command: Command) -> None:
    try:
        with suppress(TimeoutError):
            await asyncio.wait_for(gateway.launcher.dispatch(command), _SEND_SECONDS)
    except (TemporalError, RuntimeError) as error:  # the client's failure to connect is the latter
        log.warning("No answer from the workflow of command %s: %s", command.id, error)
        await asyncio.sleep(_RESEND_AFTER_SECONDS)


async def _reread(conn: Connection, command_id: UUID) -> Command:
    command = await commands.find(conn, command_id)
    assert command is not None, "a command is kept long after its request"
    return command
