"""Reading conversations. What is read here has been through the masks of its trainers."""

import asyncio
from collections.abc import Collection, Sequence
from enum import Flag, auto
from typing import Any
from uuid import UUID

from sqlalchemy import ColumnElement, Select, case, exists, false, func, literal, select, tuple_

from domain.accounts.accounts import Caller
from domain.errors import NotFound, NotYours
from domain.hiring.conversations import Conversation, ConversationKind, Message, Thread
from domain.hiring.listings import WITHHELD_TITLE
from domain.paging import Page
from store.database import Connection
from store.hiring import listings as listing_store
from store.hiring import trainers
from store.hiring.tables import bookmarks, conversations, listings, messages, participants


class Side(Flag):
    EMPLOYER = auto()
    TRAINER = auto()


async def list_threads(
    conn: Connection,
    caller: Caller,
    side: Side,
    page: Page,
    kinds: Collection[ConversationKind] = (),
    *,
    only_unread: bool = False,
) -> list[Thread]:
    """The latest active first."""
    query = _threads(caller, side)
    if kinds:
        query = query.where(conversations.c.kind.in_([kind.value for kind in kinds]))
    if only_unread:
        query = query.where(query.selected_columns.unread_count > 0)
    if page.after is not None:
        position = tuple_(literal(page.after.created_at), literal(page.after.id))
        query = query.where(tuple_(conversations.c.updated_at, conversations.c.id) < position)
    query = query.order_by(conversations.c.updated_at.desc(), conversations.c.id.desc())
    return await _read(conn, query.limit(page.limit).offset(page.offset))


async def get_thread(conn: Connection, caller: Caller, side: Side, conversation_id: UUID) -> Thread:
    if found := await _read(
        conn, _threads(caller, side).where(conversations.c.id == conversation_id)
    ):
        return found[0]
    if await find(conn, conversation_id) is None:
        raise NotFound("There is no such conversation")
    raise NotYours("You are not in this conversation")


async def find(conn: Connection, conversation_id: UUID) -> Conversation | None:
    row = (
        (await conn.execute(select(conversations).filter_by(id=conversation_id))).mappings().first()
    )
    return Conversation.model_validate(row) if row else None


async def list_messages(
    conn: Connection,
    conversation_id: UUID,
    cursor: int | None,
    limit: int,
    *,
    is_forward: bool = False,
) -> list[Message]:
    """Beyond the message with the cursor's number: newest first, or going forward, oldest first."""
    query, number = select(messages).filter_by(conversation_id=conversation_id), messages.c.number
    if cursor is not None:
        query = query.where(number > cursor if is_forward else number < cursor)
    result = await conn.execute(
        query.order_by(number if is_forward else number.desc()).limit(limit)
    )
    return await masked(conn, [Message.model_validate(row) for row in result.mappings()])


async def number_of(conn: Connection, conversation_id: UUID, message_id: str) -> int | None:
    try:
        query = select(messages.c.number).filter_by(
            conversation_id=conversation_id, id=UUID(message_id)
        )
    except ValueError:
        return None
    return (await conn.scalars(query)).first()


async def masked(conn: Connection, found: Sequence[Message]) -> list[Message]:
    senders = await trainers.by_id(
        conn, {m.sender_id for m in found if m.sender_id and not m.is_from_employer}
    )
    shown = (
        one.but(content=senders[one.sender_id].mask.text(one.content))
        if one.sender_id in senders
        else one
        for one in found
    )
    return await asyncio.to_thread(list, shown)


def _threads(caller: Caller, side: Side) -> Select[*tuple[Any, ...]]:
    person_id, is_here = caller.person.id, messages.c.conversation_id == conversations.c.id
    trainer_ids = select(participants.c.trainer_id).where(
        participants.c.conversation_id == conversations.c.id
    )
    is_employer = (
        listing_store.within_reach(caller, conversations) if Side.EMPLOYER in side else false()
    )
    is_own_account = Side.TRAINER in side and caller.account.id == person_id
    is_trainer = (
        exists(trainer_ids.where(participants.c.trainer_id == person_id))
        if is_own_account
        else false()
    )
    read_count = func.coalesce(bookmarks.c.read_count, 0)
    title = func.coalesce(listings.c.particulars["jobTitle"].astext, "")
    is_title_shown = listings.c.has_passed_moderation | is_employer

    said = messages.alias("said")
    is_own_sides = (
        said.c.is_from_employer
        if side is Side.EMPLOYER
        else (said.c.sender_id == person_id) | (is_employer & said.c.is_from_employer)
    )
    last_said = select(func.coalesce(func.max(said.c.number), 0)).where(
        said.c.conversation_id == conversations.c.id, is_own_sides
    )

    def count(*which: ColumnElement[bool]) -> ColumnElement[int]:
        return select(func.count()).where(is_here, *which).scalar_subquery()

    return (
        select(
            conversations,
            case((is_title_shown, title), else_=WITHHELD_TITLE).label("job_title"),
            is_employer.label("is_employer"),
            func.array(trainer_ids.scalar_subquery()).label("trainer_ids"),
            read_count.label("read_count"),
            count(messages.c.number > read_count).label("unread_count"),
            count(
                messages.c.sender_id.is_not(None),
                messages.c.number > last_said.correlate(conversations).scalar_subquery(),
            ).label("needs_reply_count"),
            select(func.to_jsonb(messages.table_valued()))
            .where(is_here, messages.c.number == conversations.c.message_count)
            .scalar_subquery()
            .label("last_message"),
        )
        .join(listings, listings.c.id == conversations.c.listing_id)
        .outerjoin(
            bookmarks,
            (bookmarks.c.conversation_id == conversations.c.id)
            & (bookmarks.c.person_id == person_id),
        )
        .where(is_employer | is_trainer)
    )


async def _read(conn: Connection, query: Select[*tuple[Any, ...]]) -> list[Thread]:
    found = [Thread.model_validate(row) for row in (await conn.execute(query)).mappings()]
    latest = await masked(conn, [thread.last_message for thread in found if thread.last_message])
    by_thread = {message.conversation_id: message for message in latest}
    return [thread.but(last_message=by_thread.get(thread.id)) for thread in found]
