"""Waiting for a row's deadline, or for word that the row has changed."""

import asyncio
from datetime import datetime, timedelta

from temporalio import workflow

_SHORTEST_TIMER = timedelta(milliseconds=1)


class Alarm:
    """Ringing only means "read the row again", so a timer that is outdated is left to run.

    That saves cancelling and setting a timer at every signal. It also avoids a fault of Temporal's
    test server, which strands a run that cancels a timer just as it fires.
    """

    def __init__(self) -> None:
        self.is_ringing = False
        self._timers: dict[datetime, asyncio.Task[None]] = {}

    def ring(self) -> None:
        self.is_ringing = True

    def silence(self) -> None:
        """Call this just before reading the row."""
        self.is_ringing = False

    async def wait(self, deadline: datetime | None) -> None:
        if deadline is not None and deadline not in self._timers and not self.is_ringing:
            self._timers[deadline] = asyncio.create_task(self._ring_at(deadline))
        await workflow.wait_condition(lambda: self.is_ringing)
        self.is_ringing = False

    async def _ring_at(self, deadline: datetime) -> None:
        await workflow.sleep(max(deadline - workflow.now(), _SHORTEST_TIMER), summary="Deadline")
        del self._timers[deadline]
        self.ring()
