"""Decoder processes. A file that crashes or stalls one costs that file alone."""

import asyncio
import errno
import os
import shutil
import signal
import sys
from asyncio.subprocess import PIPE, Process
from collections.abc import Callable
from contextlib import suppress

from activities.media.protocol import Conversion, Reply
from domain.errors import UnreadableMedia
from domain.media.media import MEGABYTE, Measurements

_LOW_DISK_BYTES = 32 * MEGABYTE  # a writer that fails may delete what it had written


class DecoderPool:
    def __init__(self, size: int, max_seconds: float, max_megabytes: int) -> None:
        self.size = size
        self._max_seconds = max_seconds
        self._max_megabytes = max_megabytes
        # None is a place whose process has yet to be started. The warmest is used first.
        self._idle: asyncio.LifoQueue[Process | None] = asyncio.LifoQueue()
        for _ in range(size):
            self._idle.put_nowait(None)

    async def convert(
        self, conversion: Conversion, on_sketched: Callable[[], object] = lambda: None
    ) -> Measurements:
        try:
            return await self._convert(conversion, on_sketched)
        except UnreadableMedia:
            if shutil.disk_usage(conversion.folder).free < _LOW_DISK_BYTES:
                raise OSError(errno.ENOSPC, "The scratch disk is full") from None  # our fault
            raise

    async def close(self) -> None:
        while not self._idle.empty():
            await _stop(self._idle.get_nowait())

    async def _convert(
        self, conversion: Conversion, on_sketched: Callable[[], object]
    ) -> Measurements:
        decoder = await self._idle.get()
        try:
            if decoder is None or decoder.returncode is not None:
                decoder = await self._start()
            reply = await self._ask(decoder, conversion, on_sketched)
        except BaseException:
            await _stop(decoder)
            raise
        finally:
            self._idle.put_nowait(decoder)
        if reply.refusal is not None:
            raise reply.refusal.restore()
        assert reply.measurements is not None
        return reply.measurements

    async def _start(self) -> Process:
        # It will read strangers' files, so it is given none of our settings or secrets.
        kept = ("PATH", "PYTHONPATH", "LD_LIBRARY_PATH", "TMPDIR", "IMAGEIO_FFMPEG_EXE")
        decoder = await asyncio.create_subprocess_exec(
            *(sys.executable, "-P", "-m", "activities.media.decoder", str(self._max_megabytes)),
            stdin=PIPE,
            stdout=PIPE,
            env={name: os.environ[name] for name in kept if name in os.environ}
            | {"OPENBLAS_NUM_THREADS": "1", "OMP_THREAD_LIMIT": "1"},
            start_new_session=True,  # so that its ffmpeg can be killed along with it
        )
        assert decoder.stdout is not None
        if not await decoder.stdout.readline():  # our fault, so not a refusal of anyone's file
            raise RuntimeError("A decoder process could not start")
        return decoder

    async def _ask(
        self, decoder: Process, conversion: Conversion, on_sketched: Callable[[], object]
    ) -> Reply:
        assert decoder.stdin is not None
        assert decoder.stdout is not None
        decoder.stdin.write(conversion.model_dump_json().encode() + b"\n")
        try:
            async with asyncio.timeout(self._max_seconds):
                async for line in decoder.stdout:
                    reply = Reply.model_validate_json(line)
                    if not reply.is_sketched:
                        return reply
                    on_sketched()
        except TimeoutError:
            raise UnreadableMedia("This file took too long to decode") from None
        raise UnreadableMedia("This file crashed the decoder, or needs too much memory")


async def _stop(decoder: Process | None) -> None:
    if decoder is not None:
        with suppress(ProcessLookupError):
            os.killpg(decoder.pid, signal.SIGKILL)
        await decoder.wait()
