"""Moderating a job's words before it is stored."""

import asyncio
from contextlib import suppress

from api.gateway import Gateway
from api.operations.commands import execute
from domain.accounts.accounts import Caller
from domain.errors import Throttled
from domain.moderation.doubts import JudgeWording
from domain.moderation.moderator import Wording, moderate
from store.accounts import doubts
from store.commands import commands


async def screen(gateway: Gateway, caller: Caller, wording: Wording, key: str | None) -> None:
    """The rules refuse what is plain, and the model, if there is one, judges what is doubtful.

    A doubt that is left is queued when the job goes live.
    """
    is_doubtful = await asyncio.to_thread(moderate, wording)
    if not is_doubtful or gateway.settings.language_model is None:
        return
    async with gateway.db.connection() as conn:
        # A repeated request gets the answer that it got before, whatever the model now thinks.
        is_repeat = await commands.holds_key(conn, caller.account.id, key)
        if is_repeat or await doubts.is_cleared(conn, caller.account.id, wording):
            return
    with suppress(Throttled):
        await execute(gateway, caller, JudgeWording(wording=wording))
