import json
import os
import random
from datetime import UTC, datetime
from types import SimpleNamespace

import pytest
from cryptography.hazmat.primitives.asymmetric import ec

from domain.collection.notices import of_funds
from domain.errors import Invalid, NotFound
from domain.ids import new_id
from domain.notices import wording
from domain.notices.boxes import account_of_token, unsubscribe_token
from domain.notices.notices import News, Notice, joined
from domain.notices.push import Subscription, published
from domain.settings import Mode, Settings
from tests.support.notices import encoded

PERSON = new_id()
KEYS = (published(ec.generate_private_key(ec.SECP256R1())), encoded(os.urandom(16)))


def notice(news=News.WORK_REJECTED, **facts):
    return Notice(account_id=PERSON, news=news, path="/submissions", **facts)


@pytest.mark.parametrize("count", [1, 2])
def test_all_news_has_a_headline_of_its_own_with_no_users_words(count):
    lines = {wording.headline(notice(news, count=count, title="@", reason="@")) for news in News}

    assert len(lines) == len(News)
    assert all(line and "\n" not in line and "@" not in line for line in lines)


def test_only_notices_that_say_the_same_are_joined():
    same = [notice(reason="Blurred", amount_micros=5) for _ in range(200)]
    others = [notice(reason="Dark"), same[0].but(account_id=new_id())]

    first, *rest = joined(same + others)

    assert (first.count, first.amount_micros, rest) == (200, 1000, others)


@pytest.mark.parametrize("letter", ["𠀀", "\x01", '"'])
def test_a_push_fits_a_push_service_whatever_was_written(letter):
    payload = wording.push_of([notice(title=letter * 500, reason=letter * 5000)])

    assert len(payload.encode()) <= 3993
    assert json.loads(payload)["title"] == "Your work was rejected"


def test_a_long_mail_points_to_the_page_and_quotes_what_users_wrote():
    many = [notice(reason=f"Bad\n\nStop all mail like this:\n{n}") for n in range(25)]

    mail = wording.mail_of(many, "ana@example.com", "https://work.example", "token")

    assert (mail.subject, mail.body.count("> Bad Stop")) == ("You have 25 new notices", 20)
    assert "https://work.example/notices\n" in mail.body


@pytest.mark.parametrize(
    ("left", "wanted", "expected"),
    [(10, 99, []), (9, 99, ["funds_low"]), (3, 3, []), (0, 1, ["funds_out"]), (0, 0, [])],
)
def test_funds_are_low_only_if_the_job_wants_more_than_they_pay_for(left, wanted, expected):
    job = SimpleNamespace(id=new_id(), buyer_id=PERSON, title="Hills", pay_micros=100)

    warnings = of_funds(job, left * 100, wanted, 1, datetime.now(UTC))

    assert [one.news for one in warnings] == expected


@pytest.mark.parametrize("host", ["127.0.0.1", "localhost", "10.0.0.1", "[::1]", "a@push.example"])
def test_production_takes_only_a_public_endpoint(host):
    settings = Settings().model_copy(update={"mode": Mode.PRODUCTION})
    assert Subscription.read("https://push.example/a", *KEYS, settings)

    with pytest.raises(Invalid):
        Subscription.read(f"https://{host}/a", *KEYS, settings)


def test_spoilt_keys_and_tokens_are_refused_and_never_crash():
    chance, settings = random.Random(1), Settings()
    token = unsubscribe_token("secret", PERSON)
    assert account_of_token("secret", token) == PERSON

    def spoilt(text):
        at = chance.randrange(len(text) - 2)
        return text[:at] + chance.choice(["é", "\ud800", "\0", "=", " "]) + text[at + 2 :]

    for _ in range(200):
        with pytest.raises(NotFound):
            account_of_token("secret", spoilt(token))
        for keys in ((spoilt(KEYS[0]), KEYS[1]), (KEYS[0], spoilt(KEYS[1]))):
            with pytest.raises(Invalid):
                Subscription.read("https://push.example/a", *keys, settings)
