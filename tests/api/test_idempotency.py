from functools import partial

from tests.support.market import TEXT_JOB, ok, photo, refusal
from tests.support.waiting import together


def test_calls_that_move_money_need_a_key(market):
    buyer = market.buyer()
    one = market.contributor().submit(buyer.text_job())

    answers = [
        buyer.post("/v1/jobs", TEXT_JOB, key=False),
        buyer.approve(one, key=False),
        buyer.reject(one, key=False),
    ]

    assert set(map(refusal, answers)) == {(400, "idempotency_key_required")}
    assert buyer.approve(one, key="k" * 256).status_code == 400


def test_concurrent_retries_post_one_job(market):
    buyer = market.buyer()

    answers = together(*[partial(buyer.post, "/v1/jobs", TEXT_JOB, key="same")] * 16)

    assert [ok(answer, 201) for answer in answers] == ok(buyer.get("/v1/jobs"))["jobs"] * 16


def test_concurrent_retries_of_an_approval_all_succeed_and_pay_once(market):
    buyer, person = market.buyer(), market.contributor()
    one = person.submit(buyer.text_job())

    answers = together(*[partial(buyer.approve, one, key="same")] * 16)

    assert [ok(answer) for answer in answers] == [person.see(one)] * 16
    assert person.money() == (70, 0)


def test_concurrent_retries_of_a_photo_submit_it_once(market):
    buyer, person = market.buyer(), market.contributor()
    job = buyer.image_job()

    answers = together(*[partial(person.submit, job, file=photo(1), key="same")] * 6)

    assert answers == buyer.submissions(job) * 6


def test_a_retry_gets_the_original_answer_whatever_has_happened_since(market):
    buyer = market.buyer(100)
    job = ok(buyer.post("/v1/jobs", TEXT_JOB, key="first"), 201)
    ok(buyer.approve(market.contributor().submit(job)))

    reordered = dict(reversed(TEXT_JOB.items()))

    assert ok(buyer.post("/v1/jobs", reordered, key="first"), 201) == job


def test_a_key_cannot_be_used_for_another_request(market):
    buyer, person = market.buyer(), market.contributor()
    job = ok(buyer.post("/v1/jobs", TEXT_JOB, key="post"), 201)
    one, other = person.submit(job), person.submit(job)
    ok(buyer.approve(one, key="pay"))

    answers = [
        buyer.post("/v1/jobs", TEXT_JOB | {"pay_rate": 99}, key="post"),
        buyer.approve(other, key="post"),
        buyer.approve(other, key="pay"),
        buyer.reject(one, key="pay"),
    ]

    assert set(map(refusal, answers)) == {(409, "idempotency_key_reused")}
    assert ok(market.buyer().post("/v1/jobs", TEXT_JOB, key="post"), 201)["id"] != job["id"]


def test_a_refusal_does_not_use_up_the_key(market):
    person, job = market.contributor(), market.buyer().text_job(character_count_min=5)

    assert refusal(person.send(job, "tiny", key="same")) == (400, "text_length")
    person.submit(job, "long enough", key="same")


def test_a_used_key_opens_nothing_that_is_not_the_callers(market):
    outsider, private = market.contributor(), market.buyer().text_job(visibility="private")
    outsider.submit(market.buyer().text_job(), key="used")

    assert outsider.send(private, key="used").status_code == 404
