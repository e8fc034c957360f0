"""Decoder processes. A file that crashes or stalls one costs that file alone."""

import asyncio
import os
import signal
import sys
from asyncio.subprocess import PIPE, Process
from contextlib import suppress

from activities.media.protocol import Conversion, Reply
from domain.errors import UnreadableMedia
from domain.media import Measurements

DECODE_SECONDS = 120


class DecoderPool:
    def __init__(self, size: int) -> None:
        # None is a place whose process has yet to be started. The warmest is used first.
        self._idle: asyncio.LifoQueue[Process | None] = asyncio.LifoQueue()
        for _ in range(size):
            self._idle.put_nowait(None)

    async def convert(self, conversion: Conversion) -> Measurements:
        decoder = await self._idle.get()
        try:
            if decoder is None or decoder.returncode is not None:
                decoder = await _start()
            reply = await _ask(decoder, conversion)
        except BaseException:
            await _stop(decoder)
            raise
        finally:
            self._idle.put_nowait(decoder)
        if reply.refusal is not None:
            raise reply.refusal.restore()
        assert reply.measurements is not None
        return reply.measurements

    async def close(self) -> None:
        while not self._idle.empty():
            await _stop(self._idle.get_nowait())


async def _start() -> Process:
    return await asyncio.create_subprocess_exec(
        *(sys.executable, "-P", "-m", "activities.media.decoder"),
        stdin=PIPE,
        stdout=PIPE,
        start_new_session=True,
    )


async def _ask(decoder: Process, conversion: Conversion) -> Reply:
    assert decoder.stdin is not None
    assert decoder.stdout is not None
    decoder.stdin.write(conversion.model_dump_json().encode() + b"\n")
    try:
        line = await asyncio.wait_for(decoder.stdout.readline(), DECODE_SECONDS)
    except TimeoutError:
        raise UnreadableMedia("This file took too long to decode") from None
    if not line:
        raise UnreadableMedia("This file could not be decoded")
    return Reply.model_validate_json(line)


async def _stop(decoder: Process | None) -> None:
    if decoder is not None and decoder.returncode is None:
        with suppress(ProcessLookupError):
            os.killpg(decoder.pid, signal.SIGKILL)
        await decoder.wait()
