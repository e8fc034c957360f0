"""The figures behind the desk's charts, which `desk/charts.html` draws."""

from datetime import datetime
from typing import NamedTuple
from uuid import UUID

from domain.money.timelines import DAY, HOUR, Timeline
from store.database import Connection
from store.kind import Purchases
from store.money import spending

_ACCOUNT_DAYS = 30
_FEWEST_PERIODS = 12


class Chart(NamedTuple):
    timeline: Timeline
    values: list[int]
    cut_at: datetime | None  # set if what came before this is left out

    @property
    def period(self) -> str:
        step = self.timeline.step
        return {HOUR: "hour", DAY: "day", DAY * 7: "week"}.get(step, f"{step.days // 7} weeks")

    @property
    def labels(self) -> list[str]:
        rest = "%b, %H:%M" if self.timeline.step < DAY else "%b %Y"
        return [f"{start.day} {start:{rest}}" for start in self.timeline.starts]


class Progress(NamedTuple):
    pieces: str
    done: int
    wanted: int
    so_far: Chart
    spend: Chart


async def of_account(conn: Connection, account_id: UUID, now: datetime) -> Chart:
    history = await spending.of_account(conn, account_id)
    timeline = Timeline.ending(now, DAY, _ACCOUNT_DAYS)
    is_cut = history.cut_at is not None and history.cut_at >= timeline.starts[0]
    return Chart(timeline, timeline.sums(history.spent_micros), history.cut_at if is_cut else None)


async def of_purchase(
    conn: Connection, kind: Purchases, purchase_id: UUID, now: datetime
) -> Progress:
    """From its first payment to its last."""
    assert kind.paid_work is not None, "only piecework is charted"
    standing = (await kind.read(conn, [purchase_id]))[purchase_id]
    spent_micros, pieces, cut_at = await spending.of_purchase(conn, kind.paid_work, purchase_id)
    hours = [*spent_micros, *pieces] or [now]
    timeline = Timeline.covering(min(hours), max(hours), 1 if cut_at else _FEWEST_PERIODS)
    return Progress(
        kind.pieces,
        standing.done,
        standing.wanted or 0,
        so_far=Chart(timeline, timeline.running_totals(pieces, standing.done), cut_at),
        spend=Chart(timeline, timeline.sums(spent_micros), cut_at),
    )
