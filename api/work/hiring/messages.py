"""The trainer's conversations."""

from typing import Annotated
from uuid import UUID

from fastapi import APIRouter, Query, Request

from api.gateway import TheGateway
from api.opentrain.hiring import message_views as views
from api.opentrain.hiring.message_views import (
    ConversationList,
    InboxQuery,
    MessageList,
    MessagePreview,
)
from api.operations.hiring import messages as operations
from api.work.access import Browser, Contributor
from api.work.hiring.contracts import Statement
from store.hiring.inbox import Side

router = APIRouter(prefix="/conversations", tags=["messages"])

_Query = Annotated[InboxQuery, Query()]


@router.get("")
async def list_conversations(
    gateway: TheGateway, caller: Browser, query: _Query
) -> ConversationList:
    async with gateway.db.snapshot() as tx:
        return await views.list_conversations(tx, caller, Side.TRAINER, query)


@router.get("/{conversation_id}/messages")
async def list_messages(
    gateway: TheGateway, caller: Browser, conversation_id: UUID, query: _Query
) -> MessageList:
    async with gateway.db.snapshot() as tx:
        return await views.list_messages(tx, caller, Side.TRAINER, conversation_id, query)


@router.post("/{conversation_id}/messages", status_code=201)
async def send_message(
    request: Request, caller: Contributor, conversation_id: UUID, body: Statement
) -> MessagePreview:
    return MessagePreview.of(
        await operations.send(request, caller, Side.TRAINER, conversation_id, body.text), caller
    )


@router.post("/{conversation_id}/read", status_code=204)
async def mark_read(gateway: TheGateway, caller: Contributor, conversation_id: UUID) -> None:
    await operations.mark_read(gateway, caller, Side.TRAINER, conversation_id)
