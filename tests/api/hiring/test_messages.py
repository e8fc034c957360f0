from tests.support.agents import API, reason, updates
from tests.support.hiring import Trainer, applied, hired
from tests.support.market import ok, refusal
from tests.support.visitor import Visitor
from tests.support.waiting import together


def opened(deal):
    return deal.employer.call(f"/proposals/{deal.proposal_id}/conversation")


def test_the_employer_writes_first_and_each_side_has_its_unread_count(market):
    deal = applied(market)
    employer, trainer = deal.employer, deal.trainer
    market.sql(
        "UPDATE tokens SET scopes = scopes || '{messages:write}' WHERE account_id = %s", trainer.id
    )
    by_trainer = trainer.post(f"{API}/proposals/{deal.proposal_id}/conversation")
    assert reason(by_trainer) == (403, "employer_first_message_required")
    assert [ok(opened(deal))["created"] for _ in "ab"] == [True, False]
    thread = ok(opened(deal))["conversationId"]
    assert refusal(trainer.say(thread, "Hi")) == (409, "employer_first_message_required")

    ok(employer.say(thread, "Hello"), 201)
    [theirs] = ok(trainer.get("/work/v1/conversations"))["conversations"]
    for text in ("One", "Two"):
        ok(trainer.say(thread, text), 201)

    [ours] = employer.read("/messages", unreadOnly=True, filter="proposal")["conversations"]
    assert (theirs["unreadCount"], ours["unreadCount"], ours["needsReplyCount"]) == (1, 2, 2)
    assert [event["type"] for event in updates(employer)["events"]].count("message.received") == 2
    ok(employer.call("/messages/read", {"conversationId": thread}))
    assert employer.read("/messages", unreadOnly=True)["conversations"] == []
    assert employer.read("/messages", filter="job")["conversations"] == []


def test_messages_sent_at_once_are_each_paged_once_in_both_directions(market):
    deal = hired(market)
    together(*[lambda n=n: ok(deal.employer.say(deal.contract_id, n), 201) for n in "abcde"])

    def page(**query):
        return deal.employer.read("/messages", conversationId=deal.contract_id, limit=4, **query)

    newest = page()
    older = page(cursor=newest["nextCursor"])
    newer = page(cursor=older["messages"][0]["id"], direction="newer")

    *said, notice = newest["messages"] + older["messages"]
    assert (sorted(one["content"] for one in said), notice["system"]) == (list("abcde"), True)
    assert newer["messages"] == newest["messages"][::-1]


def test_why_a_message_is_changed_or_refused(market):
    deal = applied(market)
    employer, thread = deal.employer, ok(opened(deal))["conversationId"]

    sent = ok(employer.say(thread, "Mail a@example.com or call +1 415 555 0100"), 201)
    assert not {"@", "5"} & set(sent["message"]["content"])
    elsewhere = employer.say(thread, "I can pay you via PayPal")
    assert reason(elsewhere) == (403, "message_policy_blocked")
    assert [employer.say(thread, text).status_code for text in (" ", "a" * 10_001)] == [400, 400]
    assert Trainer(market).say(thread, "Hi").status_code == 403
    market.sql("UPDATE accounts SET is_active = false WHERE id = %s", deal.trainer.id)
    assert reason(employer.say(thread, "Hi")) == (409, "message_blocked")


def test_a_declined_proposal_has_no_conversation(market):
    deal = applied(market)
    ok(deal.employer.patch(f"{API}/proposals/{deal.proposal_id}", {"status": "DECLINED"}))

    assert reason(opened(deal)) == (409, "proposal_not_ready_for_messaging")


def test_a_channel_has_those_who_are_hired_for_as_long_as_they_are(market):
    deal, later = hired(market), Trainer(market)
    employer, path = deal.employer, f"/jobs/{deal.job_id}/channels"
    channel = ok(employer.call(path, {"name": "All"}))["conversationId"]
    proposal_id = later.apply(deal.job_id)
    assert employer.call(path, {"name": "Few", "freelancerIds": [later.id]}).status_code == 400
    assert later.say(channel, "Hi").status_code == 403

    employer.co_sign(employer.ask_to_hire(proposal_id))
    employer.co_sign(employer.call(f"/contracts/{deal.contract_id}/end"))

    assert [who.say(channel, "Hi").status_code for who in (later, deal.trainer)] == [201, 403]


def test_a_channel_that_is_opened_to_all_takes_later_hires(market):
    deal = applied(market)
    employer, path = deal.employer, f"/jobs/{deal.job_id}/channels"
    channel = ok(employer.call(path, {"name": "All", "freelancerIds": []}))["conversationId"]
    ok(employer.call(path, {"name": "All"}))

    employer.co_sign(employer.ask_to_hire(deal.proposal_id))

    ok(deal.trainer.say(channel, "Hi"), 201)


def test_a_title_that_moderation_refused_does_not_name_a_trainers_thread(market):
    deal = applied(market)
    thread, reader = ok(opened(deal))["conversationId"], Visitor(market, deal.trainer)
    edit = deal.employer.patch(f"{API}/jobs/{deal.job_id}", {"jobTitle": "Mail a@example.org"})
    assert reason(edit) == (409, "moderation_blocked")

    assert "a@example.org" not in reader.read("/messages") + reader.read(f"/messages/{thread}")
    assert "a@example.org" in deal.employer.owner.read("/desk/messages")
