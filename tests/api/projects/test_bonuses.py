"""A bonus is paid once, and by the rules of all other pay."""

from functools import partial

from tests.support.agents import API, answer, approval, limited, updates
from tests.support.chain import new_address
from tests.support.console import CardPayment, Console, books
from tests.support.contributors import Worker
from tests.support.mailboxes import alias_of
from tests.support.market import ok, refusal
from tests.support.visitor import Visitor
from tests.support.waiting import together


def received(person):
    found = ok(person.get("/work/v1/bonuses"))["bonuses"]
    return [(one["net_micros"], one["reason"]) for one in found]


def test_retries_that_come_together_pay_one_bonus_less_the_fee(skipping):
    worker = Worker(skipping)
    buyer, person = worker.buyer, worker.person

    first, *repeats = (ok(one, 201) for one in together(*[partial(worker.bonus, "k")] * 5))

    assert repeats == [first] * 4 == ok(buyer.get("/v1/bonuses"))["bonuses"] * 4
    assert (first["fee_micros"], person.id in str(first)) == (300_000, False)
    assert (buyer.money()[0], person.me()["withdrawable_cents"]) == (9900, 70)
    assert received(person) == [(700_000, "Careful work")]
    assert (worker.record()["bonus_count"], worker.record()["bonus_micros"]) == (1, 700_000)
    for who, event_type, micros in ((buyer, "paid", 1_000_000), (person, "received", 700_000)):
        [event] = (one for one in updates(who)["events"] if one["type"].startswith("bonus"))
        assert event["type"] == f"bonus.{event_type}"
        assert event["data"] == {"bonusId": first["id"], "amountMicros": micros}
    assert f"Bonus {first['id']}" in buyer.get(f"{API}/credits").text
    assert refusal(worker.bonus("k", amount_micros=2000)) == (409, "idempotency_key_reused")
    assert refusal(worker.bonus(key=False)) == (400, "idempotency_key_required")


def test_a_bonus_that_is_refused_moves_nothing(skipping):
    worker, other = Worker(skipping), Worker(skipping)
    amounts = [{"amount_micros": one} for one in (0, -5000, 999, 1000.5, "1000", 10**30)]
    reasons = [{"reason": one} for one in (None, "", " \u200b", "x" * 1001, "a\0")]
    names = [{"contributor_id": None}, {"submission_id": worker.page["id"]}, {"amount": 1}]

    for terms in amounts + reasons + names:
        assert worker.bonus(**terms).status_code in (400, 422), terms
    for stranger in (other.id, worker.person.id, worker.buyer.id):
        assert refusal(worker.bonus(contributor_id=stranger)) == (404, "contributor_not_found")
    theirs = worker.bonus(contributor_id=None, submission_id=other.page["id"])
    assert refusal(theirs) == (404, "submission_not_found")
    assert "balance is $99.90" in worker.bonus(amount_micros=100_000_000).json()["detail"]
    assert (worker.buyer.money(), received(worker.person)) == ((10_000, 10), [])


def test_beyond_the_allowance_a_bonus_waits_for_its_owner(skipping):
    agent, owner = limited(skipping, "2")
    worker = Worker(skipping, agent)  # which commits 40 cents

    answers = together(*[partial(worker.bonus, key, reason=key) for key in "ab"])

    assert sorted(one.status_code for one in answers) == [201, 202]
    key, asked = next(
        (key, one.json()["approval"])
        for key, one in zip("ab", answers, strict=True)
        if one.status_code == 202
    )
    assert (asked["type"], asked["amountCents"]) == ("bonus_pay", 100)
    assert ok(worker.bonus(key, reason=key), 202)["approval"]["id"] == asked["id"]
    assert worker.id in owner.read(f"/approvals/{asked['id']}")
    answer(owner, asked)
    answer(owner, asked)
    paid = ok(worker.bonus(key, reason=key), 201)
    assert approval(agent, asked)["result"] == {"bonusId": paid["id"]}
    assert worker.person.money()[0] == 140


def test_a_bonus_from_a_card_waits_and_is_frozen_by_a_dispute(skipping):
    card = CardPayment(skipping, buyer := skipping.buyer(0), 100)
    worker = Worker(skipping, buyer)

    ok(worker.bonus(amount_micros=10_000_000), 201)

    assert worker.person.me()["waiting_cents"] == 700
    assert not worker.person.withdraw(new_address(), 700).is_success
    card.disputed()
    assert books(skipping, worker.person) == {"frozen": 700}


def test_no_bonus_goes_past_the_ceiling_a_suspension_or_a_lockdown(skipping):
    worker, console = Worker(skipping, skipping.buyer(100_000)), Console(skipping)
    other = Worker(skipping, worker.buyer)

    ok(worker.bonus(amount_micros=400_000_000), 201)
    assert refusal(worker.bonus()) == (400, "balance_ceiling")

    skipping.sql("UPDATE accounts SET is_active = false WHERE id = %s", other.person.id)
    assert refusal(other.bonus()) == (400, "submitter_inactive")
    skipping.sql("UPDATE accounts SET is_active = true WHERE id = %s", other.person.id)

    console.on(worker.buyer, "/lockdown")
    form = {"contributor": other.id, "amount": "1", "reason": "Thanks"}
    assert "locked this account down" in Visitor(skipping, worker.buyer).send(
        "/desk/contributors/bonus", **form
    )
    assert received(other.person) == []


def test_no_bonus_goes_to_an_alias_of_someone_who_has_joined_the_team(skipping):
    teammate = skipping.buyer(0)
    worker = Worker(skipping, person=alias_of(skipping, teammate))
    ok(worker.buyer.post(f"{API}/team/invites", {"email": teammate.email}))
    Visitor(skipping, teammate).post(f"/desk/switch/{worker.buyer.id}")

    assert refusal(worker.bonus()) == (403, "own_job")


def test_erasure_takes_the_reason_and_later_bonuses_go_to_an_alias(skipping):
    worker = Worker(skipping)
    ok(worker.buyer.approve(worker.page))
    ok(worker.bonus(), 201)
    alias, visitor = alias_of(skipping, worker.person), Visitor(skipping, worker.person)
    worker.project.answer(alias)
    assert "Careful work" in visitor.http.get("/account/export").text

    assert "account is deleted" in visitor.send("/account/delete", email=worker.person.email)

    ok(worker.bonus(reason="Again"), 201)
    paid = ok(worker.buyer.get("/v1/bonuses"))["bonuses"]
    assert [one["reason"] for one in paid] == ["Again", ""]
    assert received(alias) == [(700_000, "Again")]


def test_the_audit_finds_a_wrong_bonus_and_a_wrong_total(skipping):
    worker = Worker(skipping)
    ok(worker.bonus(), 201)

    for table, column, finding in (
        ("bonuses", "fee_micros", "bonus "),
        ("contributions", "answers_paid", "counts (1,0,0)"),
    ):
        shift = f"UPDATE {table} SET {column} = {column} + %s WHERE buyer_id = %s"
        skipping.sql(shift, 1, worker.buyer.id)
        findings = skipping.findings()
        skipping.sql(shift, -1, worker.buyer.id)
        assert finding in " ".join(findings)
