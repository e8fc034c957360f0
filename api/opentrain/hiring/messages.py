"""Reading and sending messages."""

from typing import Annotated
from uuid import UUID

from fastapi import APIRouter, Query, Request
from pydantic import Field

from api.gateway import TheGateway
from api.opentrain.hiring import message_views as views
from api.opentrain.hiring.access import Correspondent, MessagesReader
from api.opentrain.hiring.message_views import (
    ConversationList,
    InboxQuery,
    MessageList,
    MessageView,
)
from api.operations.hiring import messages as operations
from domain.hiring.conversations import MAX_CHANNEL_SIZE, MAX_CHARACTERS
from domain.hiring.fields import Word
from domain.text import Text
from domain.wire import Wire
from store.hiring import inbox
from store.hiring.inbox import Side

router = APIRouter(tags=["messages"])

_EITHER = Side.EMPLOYER | Side.TRAINER


class MessagesQuery(InboxQuery):
    conversation_id: UUID | None = None


class InConversation(Wire):
    conversation_id: UUID


class NewMessage(InConversation):
    content: Annotated[Text, Field(min_length=1, max_length=MAX_CHARACTERS)]


class Sent(Wire):
    ok: bool = True
    message: MessageView


class NewChannel(Wire):
    name: Word
    freelancer_ids: list[UUID] | None = Field(
        None, max_length=MAX_CHANNEL_SIZE, description="Without it, all hires, now and later"
    )


@router.get("/messages")
async def read_messages(
    gateway: TheGateway, caller: MessagesReader, query: Annotated[MessagesQuery, Query()]
) -> ConversationList | MessageList:
    """Your conversations; or with `conversationId`, its messages. Nothing is marked as read."""
    async with gateway.db.snapshot() as tx:
        if query.conversation_id is None:
            return await views.list_conversations(tx, caller, _EITHER, query)
        return await views.list_messages(tx, caller, _EITHER, query.conversation_id, query)


@router.post("/messages", status_code=201)
async def send_message(
    request: Request, gateway: TheGateway, caller: Correspondent, body: NewMessage
) -> Sent:
    """Contact details are removed from it. Sending marks the conversation as read."""
    message = await operations.send(request, caller, _EITHER, body.conversation_id, body.content)
    async with gateway.db.connection() as conn:
        thread = await inbox.get_thread(conn, caller, _EITHER, body.conversation_id)
    return Sent(message=MessageView.within(thread, message, caller))


@router.post("/messages/read")
async def mark_read(
    gateway: TheGateway, caller: MessagesReader, body: InConversation
) -> InConversation:
    await operations.mark_read(gateway, caller, _EITHER, body.conversation_id)
    return body


@router.post("/jobs/{job_id}/channels")
async def open_channel(
    gateway: TheGateway, caller: Correspondent, job_id: UUID, body: NewChannel
) -> InConversation:
    """A conversation with several of a job's hires. One of the same name is added to."""
    return InConversation(
        conversation_id=await operations.open_channel(
            gateway, caller, job_id, body.name, body.freelancer_ids
        )
    )
