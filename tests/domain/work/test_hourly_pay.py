import random
from datetime import UTC, datetime, timedelta
from uuid import uuid4

from domain.model import Model
from domain.work.offers import RANKED_AT_ONCE, Offer, language_of, newest_of
from domain.work.pay import Effort, measured

DOLLAR = 1_000_000


def effort(who, seconds, paid=1, pieces=1):
    return Effort(bytes([who]), pieces, seconds, pieces * DOLLAR, paid * DOLLAR)


def test_pay_is_the_middle_persons():
    hourly = measured([effort(1, 60), effort(2, 360), effort(3, 3600)], 0)

    assert (hourly.micros, hourly.people) == (10 * DOLLAR, 3)


def test_aliases_are_one_person_and_two_people_are_too_few():
    assert measured([effort(1, 1), effort(1, 1), effort(1, 1), effort(2, 360)], 0) is None


def test_rejected_work_is_time_with_no_pay_even_when_most_is_paid():
    efforts = [effort(who, 360, paid=who > 0) for who in range(5)]

    assert measured(efforts, 0).micros == 7_500_000


def test_nobody_earns_faster_than_the_caps_allow():
    assert measured([effort(who, 10) for who in range(3)], 1200).micros == 3 * DOLLAR


def test_one_accomplice_lifts_neither_the_pace_nor_the_share_that_is_paid():
    chance = random.Random(1)
    for _ in range(200):
        honest = [
            effort(who, chance.randint(30, 900), paid=chance.randint(0, 1))
            for who in range(chance.randint(2, 9))
        ]
        fastest = DOLLAR * 3600 / min(one.seconds for one in honest)
        share = sum(one.paid_micros for one in honest) / DOLLAR / len(honest)

        hourly = measured([*honest, effort(99, 1, paid=500, pieces=500)], 0)

        assert hourly.micros <= fastest * share + DOLLAR / 100


def test_jobs_too_old_for_one_list_wait_for_the_next_in_all_of_them():
    def aged(minutes):
        created_at = datetime(2026, 1, 1, tzinfo=UTC) - timedelta(minutes=minutes)
        ids = {"id": uuid4(), "buyer_id": uuid4()}
        return Offer(
            sort="", job=Model(), created_at=created_at, skills=(), text="", hourly=None, **ids
        )

    full, recent, old = [aged(n) for n in range(RANKED_AT_ONCE)], aged(5), aged(999)

    kept, older = newest_of([full, [recent, old]])

    assert (kept, older.id) == ([*full, recent], full[-1].id)
    assert newest_of([[recent, old]]) == ([recent, old], None)


def test_a_language_is_known_by_one_code():
    assert [language_of(tag) for tag in ("pt-BR", "SW", "swa", "yue", None)] == [
        ("pt",),
        ("sw",),
        ("sw",),
        ("yue",),
        (),
    ]
