from datetime import UTC, datetime, timedelta

from hypothesis import given
from hypothesis import strategies as st

from domain.money.timelines import DAY, HOUR, MAX_PERIODS, WEEK, Timeline

NOON = datetime(2026, 3, 4, 12, 30, tzinfo=UTC)


def test_a_timeline_takes_the_shortest_step_that_fits():
    spans = (HOUR * 35, HOUR * 36, DAY * 36, DAY * 400)

    assert [Timeline.covering(NOON - span, NOON).step for span in spans] == [
        HOUR,
        DAY,
        WEEK,
        2 * WEEK,
    ]


def test_what_came_before_a_timeline_is_in_its_totals_and_not_in_its_sums():
    timeline, amounts = Timeline.ending(NOON, DAY, 3), {NOON: 1, NOON - DAY * 2: 2, NOON - WEEK: 4}

    assert (timeline.sums(amounts), timeline.running_totals(amounts, 7)) == ([2, 0, 1], [6, 6, 7])


@given(st.dictionaries(st.integers(0, 50_000), st.integers(-(10**12), 10**12), min_size=1))
def test_a_covering_timeline_loses_nothing(by_hour):
    amounts = {NOON + timedelta(hours=hour): amount for hour, amount in by_hour.items()}

    sums = Timeline.covering(min(amounts), max(amounts), 12).sums(amounts)

    assert sum(sums) == sum(amounts.values())
    assert 12 <= len(sums) <= MAX_PERIODS
