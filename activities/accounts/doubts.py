"""A job's doubtful words go to the language model, or else into the operator's queue."""

import asyncio
from contextlib import suppress
from uuid import UUID

from pydantic import BaseModel

from activities.commands.plans import OrderContext, Preparation, Work
from domain.commands.commands import Done
from domain.errors import ContentRefused
from domain.moderation.doubts import MODEL_SECONDS, JudgeWording
from domain.moderation.moderator import FORBIDDEN_REQUESTS, Wording, doubts_in
from store.accounts import doubts

_TASK = (
    "You moderate jobs on a marketplace for training data. Say whether this one is forbidden. "
    f"It is if {FORBIDDEN_REQUESTS}"
)


class Opinion(BaseModel):
    is_forbidden: bool


async def judge(means: Preparation, order: JudgeWording) -> Work:
    opinion = None
    with suppress(TimeoutError):
        async with asyncio.timeout(MODEL_SECONDS):
            opinion = await means.model.ask(_TASK, {"job": order.wording}, Opinion)
    if opinion and opinion.is_forbidden:
        raise ContentRefused

    async def remember(context: OrderContext) -> Done:
        if opinion:
            await doubts.clear(context.tx, context.account_id, order.wording, context.now)
        return Done()

    return remember


async def queue_if_doubtful(context: OrderContext, job_id: UUID, wording: Wording) -> None:
    """In the transaction that makes these words live, so that no crash can part the two."""
    passages = await asyncio.to_thread(doubts_in, wording)
    if passages and not await doubts.is_cleared(context.tx, context.account_id, wording):
        await doubts.add(context.tx, job_id, context.account_id, passages, context.now)
