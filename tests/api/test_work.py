import io
from collections import Counter
from functools import partial

import pytest
from PIL import Image

from tests.support.market import Contributor, ok, photo, refusal
from tests.support.waiting import together


def test_the_feed_shows_pay_but_not_the_buyers_private_fields(market):
    job, person = market.buyer().text_job(), market.contributor()

    card = ok(person.get("/work/v1/jobs", modality="text", limit=1))["jobs"][0]

    assert (card["id"], card["title"], card["user_pay_rate"]) == (job["id"], job["title"], 70)
    assert not {"instructions", "share_token", "company_id"} & set(card)
    assert job["id"] not in person.feed_ids(modality="image")
    assert ok(person.get(f"/work/v1/jobs/{job['id']}"))["instructions"] == job["instructions"]


def test_nobody_submits_to_their_own_job(market):
    buyer = market.buyer()

    assert refusal(market.acting_as(Contributor, buyer).send(buyer.text_job())) == (403, "own_job")


def test_my_submissions_are_mine_alone(market):
    job, person = market.buyer().text_job(), market.contributor()
    market.contributor().submit(job)

    mine = person.submit(job)

    assert ok(person.get("/work/v1/submissions"))["submissions"] == [mine]
    assert ok(person.get("/work/v1/submissions", status="approved"))["submissions"] == []


def test_text_is_counted_in_code_points_after_normalizing(market):
    person = market.contributor()
    job = market.buyer().text_job(character_count_min=4, character_count_max=5)

    assert person.submit(job, "e\u0301\r\n😀<&")["text_content"] == "é\n😀<&"
    assert "is 3 characters; this job requires at least 4" in person.send(job, "abc").text
    assert "is 6 characters; this job caps at 5" in person.send(job, "abcdef").text


@pytest.mark.parametrize(
    "request_options",
    [
        {"data": {"text": "hello"}},
        {"files": {"text": (None, "hello")}},
        {"json": {"text": "hello"}},
    ],
)
def test_text_can_be_sent_in_any_usual_way(market, request_options):
    job = market.buyer().text_job()

    response = market.contributor().post(
        f"/work/v1/jobs/{job['id']}/submissions", **request_options
    )

    assert ok(response, 201)["text_content"] == "hello"


def test_a_photo_is_stored_upright_as_webp_with_no_metadata(market):
    exif = Image.Exif()
    exif[0x0112], exif[0x010F] = 6, "PhoneMaker"
    sideways = io.BytesIO()
    Image.open(io.BytesIO(photo(1))).save(sideways, "JPEG", exif=exif)
    person, job = market.contributor(), market.buyer().image_job(media_orientation="vertical")

    submission = person.submit(job, file=sideways.getvalue())

    stored = market.http.get(submission["image_url"]).content
    picture = Image.open(io.BytesIO(stored))
    assert (picture.format, picture.size, b"PhoneMaker" in stored) == ("WEBP", (640, 960), False)
    assert submission == submission | {
        "media_kind": "image",
        "media_width": 640,
        "media_height": 960,
        "media_orientation": "vertical",
        "media_format": "image/webp",
        "media_size_bytes": len(stored),
    }
    assert refusal(person.send(job, file=photo(2))) == (400, "wrong_orientation")


def test_two_repeats_sent_together_cannot_both_pass(market):
    person, job = market.contributor(), market.buyer().image_job()
    smaller = io.BytesIO()
    Image.open(io.BytesIO(photo(1))).reduce(2).save(smaller, "PNG")

    answers = together(*(partial(person.send, job, file=f) for f in (photo(1), smaller.getvalue())))

    assert sorted(map(refusal, answers)) == [(201, None), (400, "duplicate")]


def test_concurrent_work_cannot_outrun_the_buyers_money(market):
    buyer = market.buyer(350)
    jobs = [buyer.text_job(), buyer.text_job()]

    answers = together(*(partial(market.contributor().send, job) for job in jobs * 6))

    assert Counter(map(refusal, answers)) == {(201, None): 3, (409, "paused_for_funding"): 9}
    assert buyer.money() == (350, 300)
    assert buyer.job(jobs[0])["paused_for_funding"]
    assert jobs[0]["id"] not in market.contributor().feed_ids()

    ok(buyer.reject(next(answer.json() for answer in answers if answer.is_success)))
    assert not buyer.job(jobs[0])["paused_for_funding"]
    market.contributor().submit(jobs[0])


def test_a_balance_of_250_dollars_stops_further_work(market):
    buyer, person = market.buyer(100_000), market.contributor()
    small = buyer.text_job(pay_rate=3)
    ok(buyer.approve(person.submit(buyer.text_job(pay_rate=35_714))))
    assert person.me()["actual_balance_micros"] == 249_998_000

    ok(buyer.approve(person.submit(small)))

    answers = together(*[partial(person.send, small)] * 4)
    assert set(map(refusal, answers)) == {(400, "balance_ceiling")}


def test_the_score_counts_every_concurrent_decision(market):
    buyer, person = market.buyer(), market.contributor()
    work = [person.submit(buyer.text_job()) for _ in range(6)]
    assert person.me()["accuracy_score"] == 1

    together(*(partial(buyer.reject, one) for one in work[1:]), partial(buyer.approve, work[0]))

    assert person.me()["accuracy_score"] == pytest.approx(10 / 15)


def burst(person, job):
    return Counter(map(refusal, together(*[partial(person.send, job)] * 8)))


def test_the_cooldown_lets_one_of_a_burst_through(skipping):
    person, job = skipping.contributor(), skipping.buyer().text_job()

    assert burst(person, job) == {(201, None): 1, (429, "cooldown"): 7}
    assert 0 < int(person.send(job).headers["Retry-After"]) <= 60

    skipping.skip(seconds=61)
    person.submit(job)


def test_the_hourly_and_daily_caps_hold_in_bursts_and_count_rejected_work(skipping):
    buyer, person = skipping.buyer(), skipping.contributor()
    job = buyer.text_job(visibility="private")  # which has no cooldown
    ok(person.join(job))

    for _ in range(2):
        skipping.skip_to_top_of_hour()
        assert burst(person, job) == {(201, None): 3, (429, "hourly_cap"): 5}
        skipping.skip(minutes=50)
        assert 0 < int(person.send(job).headers["Retry-After"]) <= 600
    buyer.bulk("reject", buyer.submissions(job))

    skipping.skip_to_top_of_hour()
    assert burst(person, job) == {(201, None): 2, (429, "daily_cap"): 6}
    skipping.skip(hours=21, minutes=50)
    assert refusal(person.send(job)) == (429, "daily_cap")
    skipping.skip(minutes=15)
    person.submit(job)
