"""The way of a notice to a mailbox and to a phone."""

import time
from datetime import timedelta
from uuid import UUID

import httpx
import pytest
from temporalio.service import RPCError

from domain.notices.notices import News, Notice
from store.notices import notices
from tests.support.agents import Agent, new_email
from tests.support.histories import history_of, keep, readable, timers_of
from tests.support.market import ok
from tests.support.notices import Phone, letters_to, news_for
from tests.support.visitor import Visitor
from tests.support.waiting import eventually
from tests.support.web import running_site


@pytest.fixture
def site():
    with running_site("127.0.0.1") as running:
        yield running


def tell(market, person, *news, **facts):
    async def add():
        async with market.db.transaction() as tx:
            new = (Notice(account_id=person.id, news=one, path="/", **facts) for one in news)
            await notices.add(tx, *new)

    market.run(add())


def await_timer(market, workflow_id):
    market.await_relay()
    eventually(lambda: "running" in dict(timers_of(history_of(market, workflow_id))).values())


def is_unsent(market, person):
    return bool(market.sql("SELECT FROM notices WHERE account_id = %s AND is_unsent", person.id))


def test_the_first_goes_at_once_and_the_rest_of_the_hour_go_together(skipping, site):
    buyer, person = skipping.buyer(), skipping.contributor(email=new_email())
    phone, workflow_id = Phone(skipping, person, site), f"notices-{person.id}"
    assert "Alerts are on" in phone.subscribe()
    paid, first, second = (
        person.submit(buyer.text_job(instructions="a note on wombats")) for _ in range(3)
    )
    ok(buyer.approve(paid))
    assert news_for(skipping, person) == news_for(skipping, buyer) == []

    buyer.bulk("reject", [first], reason="Too <b>short</b>\nBcc: ñ")

    [letter], [push] = letters_to(skipping, person, 1), phone.pushes(1)
    assert letter["Subject"] == "Your work was rejected"
    assert "> Too <b>short</b> Bcc: ñ" in letter.get_content()
    shown = phone.decrypt(push)
    assert (shown["title"], shown["path"]) == ("Your work was rejected", "/submissions")
    assert shown["body"].endswith("wombats\nToo <b>short</b> Bcc: ñ")
    assert (push.headers["Content-Encoding"], push.headers["TTL"]) == ("aes128gcm", "86400")

    ok(buyer.reject(second))
    tell(skipping, person, News.BONUS_RECEIVED, amount_micros=700_000)
    skipping.skip(minutes=58)
    assert is_unsent(skipping, person)
    skipping.skip(minutes=3)
    _, joined = letters_to(skipping, person, 2)
    assert joined["Subject"] == "You have 2 new notices"
    assert "a bonus of $0.70" in joined.get_content()
    assert phone.decrypt(phone.pushes(2)[1])["path"] == "/notices"
    await_timer(skipping, workflow_id)
    skipping.skip(minutes=61)
    assert skipping.result_of(workflow_id) == "quiet"
    assert (len(letters_to(skipping, person, 2)), len(site.posts)) == (2, 2)
    assert "wombats" not in readable(history_of(skipping, workflow_id))
    keep(skipping, workflow_id, "notices")

    assert 'aria-label="Notices: 3 unread"' in phone.visitor.http.get("/account").text
    assert "Too <b>short</b>" in phone.visitor.read("/notices")
    assert 'aria-label="Notices"' in phone.visitor.http.get("/account").text
    assert "No notices yet" in Visitor(skipping, buyer).read("/notices")

    assert "Turn alerts on" in phone.visitor.send("/notices/push/off")
    claims = phone.claims_of(push)
    assert (claims["aud"], claims["sub"]) == (site.url, "mailto:gleanery@localhost")
    assert 0 < claims["exp"] - time.time() < 24 * 3600


def test_one_click_stops_mail_and_a_look_at_the_link_does_not(skipping):
    person, other = skipping.contributor(email=new_email()), skipping.contributor()
    tell(skipping, person, News.HIRED)
    [letter] = letters_to(skipping, person, 1)
    link = dict(letter.raw_items())["List-Unsubscribe"].strip("<>")
    assert letter["List-Unsubscribe-Post"] == "List-Unsubscribe=One-Click"

    def click(url):
        return httpx.post(url, data={"List-Unsubscribe": "One-Click"}, trust_env=False).status_code

    forged = link.replace(person.id.replace("-", ""), other.id.replace("-", ""))
    assert [click(one) for one in (forged, link[:-1], f"{link}é")] == [404] * 3
    assert "Stop getting notices" in Visitor(skipping).read(link)
    tell(skipping, person, News.BONUS_RECEIVED)
    assert is_unsent(skipping, person)

    assert click(link) == 200
    skipping.skip(minutes=61)
    eventually(lambda: not is_unsent(skipping, person))
    Visitor(skipping).post("/sign-in", email=person.email)
    _, code = letters_to(skipping, person, 2)
    assert ("Your code is" in code.get_content(), code["List-Unsubscribe"]) == (True, None)


def test_each_topic_goes_by_the_channels_that_were_chosen(skipping, site):
    person = skipping.contributor(email=new_email())
    phone = Phone(skipping, person, site)
    phone.subscribe()
    phone.visitor.send("/notices/settings", **{"mail-invitations": "on", "push-messages": "on"})

    tell(skipping, person, News.HIRED, News.MESSAGE_RECEIVED, News.DROP_LOST)

    assert letters_to(skipping, person, 1)[0]["Subject"] == "You are hired, and can start"
    assert phone.decrypt(phone.pushes(1)[0])["title"] == "You have a new message"
    assert "Your entry did not win" in phone.visitor.read("/notices")


def test_no_workflow_is_woken_for_someone_with_no_mailbox(skipping):
    for nobody in (skipping.contributor(), Agent(skipping)):
        tell(skipping, nobody, News.JOB_FINISHED)

        assert (news_for(skipping, nobody), is_unsent(skipping, nobody)) == (
            ["job_finished"],
            False,
        )
        skipping.await_relay()
        with pytest.raises(RPCError, match="not found"):
            skipping.is_running(f"notices-{nobody.id}")


def test_a_busy_push_service_is_tried_again_and_a_gone_subscription_is_dropped(skipping, site):
    person = skipping.contributor()
    busy, gone = Phone(skipping, person, site, "/a", 503), Phone(skipping, person, site, "/b", 410)
    busy.subscribe(), gone.subscribe()

    tell(skipping, person, News.HIRED)

    workflow_id = f"push-{UUID(busy.pushes(1)[0].headers['Topic'])}"
    await_timer(skipping, workflow_id)
    eventually(lambda: "Turn alerts on" in gone.visitor.read("/notices/settings"))
    busy.answer_with(201)
    skipping.skip(seconds=61)
    assert skipping.result_of(workflow_id) == "201"
    first, second = map(busy.decrypt, busy.pushes(2))
    assert first == second
    assert site.url not in readable(history_of(skipping, workflow_id))
    keep(skipping, workflow_id, "push")


def test_subscriptions_are_checked_limited_and_end_with_their_session(skipping, site):
    person = skipping.contributor()
    phone = Phone(skipping, person, site)

    def endpoints():
        query = "SELECT endpoint FROM push_subscriptions WHERE account_id = %s ORDER BY created_at"
        return [endpoint.removeprefix(site.url) for (endpoint,) in skipping.sql(query, person.id)]

    assert "must start with https" in phone.subscribe(endpoint=site.url.replace("http", "ftp"))
    assert "P-256" in phone.subscribe(p256dh="AAAA")
    skipping.sql(
        """WITH made AS (
               INSERT INTO sessions SELECT gen_random_uuid(), %s, uuid_send(gen_random_uuid()),
                   now() + interval '1 day' FROM generate_series(1, 10) RETURNING id, account_id
           ) INSERT INTO push_subscriptions SELECT id, account_id, %s || id, '', '' FROM made""",
        person.id,
        site.url,
    )
    phone.subscribe(), phone.subscribe()
    assert (len(endpoints()), endpoints()[-1]) == (10, "/push")
    phone.visitor.send("/sign-out")
    assert (len(endpoints()), "/push" in endpoints()) == (9, False)


def test_a_notice_whose_workflow_was_lost_is_sent_and_old_ones_are_pruned(skipping):
    person = skipping.contributor(email=new_email())
    skipping.sql(
        """INSERT INTO notices SELECT gen_random_uuid(), %s, 'invitations', news, '/', 1, 0, '', '',
               NULL, NULL, news = 'hired', false, now() - age
           FROM (VALUES ('hired', %s), ('invited_to_apply', %s)) AS made (news, age)""",
        person.id,
        timedelta(minutes=2),
        timedelta(days=91),
    )

    skipping.run(skipping.reconciler.tidy(skipping.now()))

    assert letters_to(skipping, person, 1)[0]["Subject"] == "You are hired, and can start"
    assert news_for(skipping, person) == ["hired"]


def test_notices_are_exported_and_erased_with_the_words_that_others_were_sent(skipping, site):
    leaver, other = skipping.contributor(), skipping.contributor()
    phone = Phone(skipping, leaver, site)
    for person in (leaver, other):
        tell(skipping, person, News.DROP_LOST, title="Bread", reason="Stale", author_id=leaver.id)
    phone.subscribe()
    exported = phone.visitor.http.get("/account/export").json()
    assert [one["reason"] for one in exported["notices"]] == ["Stale"]
    assert exported["push_subscriptions"][0]["endpoint"] == f"{site.url}/push"

    assert "is deleted" in phone.visitor.send("/account/delete", email=leaver.email)
    tell(skipping, leaver, News.HIRED)

    assert news_for(skipping, leaver) == []
    assert not skipping.sql("SELECT FROM push_subscriptions WHERE account_id = %s", leaver.id)
    words = skipping.sql("SELECT title, reason FROM notices WHERE account_id = %s", other.id)
    assert words == [("", "")]
