"""Opening conversations, and writing in them."""

import asyncio
from collections.abc import Collection
from uuid import UUID

from fastapi import Request

from api.access import count
from api.gateway import Gateway
from domain.accounts.accounts import Caller
from domain.accounts.rate_limits import MESSAGING
from domain.errors import Conflict, EmployerFirst, Forbidden, Invalid, Throttled
from domain.events.events import Event
from domain.hiring import conversations as rules
from domain.hiring.conversations import Conversation, ConversationKind, Message
from domain.hiring.events import MessageEvent
from domain.hiring.notices import of_message, path_of
from domain.hiring.proposals import ProposalStatus
from domain.ids import new_id
from domain.paging import Page
from store.accounts import accounts
from store.database import Connection
from store.events import events
from store.hiring import contracts, conversations, inbox, listings, proposals
from store.hiring.inbox import Side
from store.notices import notices
from store.writes import write


async def open_for_proposal(
    gateway: Gateway, caller: Caller, proposal_id: UUID
) -> tuple[Conversation, bool]:
    """Returns it, and whether it is new."""
    async with gateway.db.transaction() as tx:
        if (await proposals.get(tx, proposal_id, lock=True)).trainer.id == caller.account.id:
            raise Forbidden("Only the employer opens this", reason=EmployerFirst.code)
        found = await proposals.get_for(tx, caller, proposal_id)
        if (earlier := await inbox.find(tx, proposal_id)) is not None:
            return earlier, False
        if found.proposal.status in (ProposalStatus.WITHDRAWN, ProposalStatus.DECLINED):
            raise Conflict("This proposal has ended", reason="proposal_not_ready_for_messaging")
        conversation = Conversation(
            id=proposal_id,
            kind=ConversationKind.PROPOSAL,
            account_id=caller.account.id,
            listing_id=found.listing.id,
            updated_at=gateway.now(),
        )
        await conversations.add(tx, conversation, [found.trainer.id])
    return conversation, True


async def open_channel(
    gateway: Gateway,
    caller: Caller,
    listing_id: UUID,
    name: str,
    trainer_ids: Collection[UUID] | None,
) -> UUID:
    """With no trainers named, it has all who are hired for the job, now and later.

    A channel of the same name is added to.
    """
    if not name:
        raise Invalid("A channel needs a name", field="name")
    async with gateway.db.transaction() as tx:
        await listings.get_for(tx, caller, listing_id, lock=True)
        hired = await hired_ids(tx, caller, listing_id)
        if set(trainer_ids or ()) - hired:
            raise Invalid(
                "Only trainers with a contract on this job can be added", field="freelancerIds"
            )
        channels = {one.name: one for one in await conversations.list_channels(tx, listing_id)}
        if name not in channels and len(channels) >= rules.MAX_CHANNELS:
            raise Conflict(
                f"A job can have {rules.MAX_CHANNELS} channels", limit=rules.MAX_CHANNELS
            )
        channel = Conversation(
            id=channels[name].id if name in channels else new_id(),
            kind=ConversationKind.CHANNEL,
            account_id=caller.account.id,
            listing_id=listing_id,
            name=name,
            adds_new_hires=trainer_ids is None,
            updated_at=gateway.now(),
        )
        await conversations.add(tx, channel, hired if trainer_ids is None else trainer_ids)
    return channel.id


async def send(
    request: Request, caller: Caller, side: Side, conversation_id: UUID, text: str
) -> Message:
    gateway: Gateway = request.app.state.gateway
    async with gateway.db.connection() as conn:
        await inbox.get_thread(conn, caller, side, conversation_id)
        try:
            await count(request, conn, caller.sharer_id, MESSAGING)
        except Throttled as refusal:
            refusal.facts |= {
                "conversation_id": str(conversation_id),
                "retry_after_seconds": refusal.retry_after_seconds,
            }
            raise
    content = await asyncio.to_thread(rules.vet, text)
    now = gateway.now()
    async with gateway.db.transaction() as tx:
        await conversations.lock(tx, conversation_id)
        thread = await inbox.get_thread(tx, caller, side, conversation_id)
        others = {thread.account_id, *thread.trainer_ids} - {
            thread.account_id if thread.is_employer else caller.person.id
        }
        present = others - await accounts.inactive_among(tx, others)
        thread.check_may_send(
            is_employer=thread.is_employer, is_anyone_there=bool(present) or not others
        )
        message = await conversations.append(
            tx, thread.id, content, now, caller.person.id, is_from_employer=thread.is_employer
        )
        await conversations.mark_read(tx, thread.id, caller.person.id, message.number)
        news = [
            Event(
                account_id=other,
                type=MessageEvent.MESSAGE_RECEIVED,
                subject_id=message.id,
                job_id=thread.listing_id,
                data={"conversation_id": str(thread.id)},
            )
            for other in present
        ]
        telling = notices.adding(of_message(thread.id, other) for other in present)
        await write(tx, events.appending(news, now), *telling)
        return (await inbox.masked(tx, [message]))[0]


async def mark_read(gateway: Gateway, caller: Caller, side: Side, conversation_id: UUID) -> None:
    async with gateway.db.connection() as conn:
        thread = await inbox.get_thread(conn, caller, side, conversation_id)
        await conversations.mark_read(conn, thread.id, caller.person.id, thread.message_count)
        await notices.mark_read(conn, caller.person.id, path=path_of(thread.id))


async def hired_ids(conn: Connection, caller: Caller, listing_id: UUID) -> set[UUID]:
    everyone = Page(limit=rules.MAX_CHANNEL_SIZE)
    active = await contracts.list_of(
        conn, contracts.employing(caller), everyone, listing_id, "active"
    )
    return {contract.trainer_id for contract in active}
