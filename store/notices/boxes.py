"""Each person's choices, and the end of their hour. An account gets a row when it needs one."""

from collections.abc import Collection
from datetime import datetime
from typing import Any
from uuid import UUID

from sqlalchemy import select
from sqlalchemy.dialects.postgresql import insert

from domain.notices.boxes import Box, Channel
from domain.notices.notices import Topic
from store.database import Connection
from store.notices.tables import notice_boxes


async def get(conn: Connection, account_id: UUID) -> Box:
    row = (await conn.execute(select(notice_boxes).filter_by(id=account_id))).mappings().first()
    return Box.model_validate(row) if row else Box(id=account_id)


async def mute(
    conn: Connection, account_id: UUID, channel: Channel, topics: Collection[Topic]
) -> None:
    """These topics, and no others."""
    await _change(conn, account_id, {f"muted_{channel}": [topic.value for topic in topics]})


async def set_deadline(tx: Connection, account_id: UUID, deadline: datetime | None) -> None:
    await _change(tx, account_id, {"deadline": deadline})


async def _change(conn: Connection, account_id: UUID, values: dict[str, Any]) -> None:
    adding = insert(notice_boxes).values({"id": account_id} | values)
    await conn.execute(adding.on_conflict_do_update(index_elements=["id"], set_=values))
