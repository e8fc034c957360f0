"""The event stream."""

from collections.abc import Sequence
from datetime import datetime

from domain.events import Event
from store.database import Connection, insert_all
from store.tables import events


async def append(tx: Connection, happened: Sequence[Event], now: datetime) -> None:
    await insert_all(tx, events, [event.model_dump() | {"created_at": now} for event in happened])
