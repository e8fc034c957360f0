"""The event stream."""

from collections.abc import Sequence
from datetime import datetime

from domain.events import Event
from store.tables import events
from store.writes import Write, inserting


def appending(happened: Sequence[Event], now: datetime) -> Write | None:
    return inserting(events, [event.model_dump() | {"created_at": now} for event in happened])
