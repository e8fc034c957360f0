import io

import pytest
from PIL import Image

from tests.support.market import TEXT_JOB, Contributor, ok, photo, refusal
from tests.support.web import ALLOWED_HOST, running_site

IMAGE_JOB = {"instructions": "a red sedan", "pay_rate": 50, "pictures_desired": 100}


def test_a_job_has_every_field_of_the_contract(market):
    buyer = market.buyer()

    job = buyer.image_job(
        **IMAGE_JOB, title="Ignored", media_orientation="horizontal", geo_restriction=["us", "GB"]
    )

    expected = IMAGE_JOB | {
        "company_id": buyer.id,
        "title": "Take a picture of a red sedan",
        "tags": ["red", "sedan"],
        "pictures_approved": 0,
        "pending_count": 0,
        "is_active": True,
        "paused_for_funding": False,
        "job_type": "image",
        "modality": "image",
        "media_orientation": "horizontal",
        "geo_restriction": ["US", "GB"],
        "user_pay_rate": 35,
        "share_url": f"{market.url}/task/{job['id']}",
    }
    nulls = "example_text video_length_max_seconds language character_count_min character_count_max"
    nulls += " audio_category audio_length_max_seconds preview_url"
    assert job == job | expected | dict.fromkeys(nulls.split())
    assert len(job["created_at"]) == len("2026-04-29T12:34:56")
    assert market.http.get(job["example_image_url"]).headers["Content-Type"] == "image/webp"
    assert buyer.job(job) == job
    assert buyer.money() == (10_000, 0)


AUDIO = {"modality": "audio", "example_image_url": "examples/x", "pay_rate": 5}


@pytest.mark.parametrize(
    ("terms", "status", "cause"),
    [
        ({"pay_rate": 2}, 400, "pay_rate must be at least 3 cents ($0.03) for text jobs"),
        (AUDIO | {"pay_rate": 4}, 400, "at least 5 cents ($0.05) for audio jobs"),
        ({"modality": "image", "pay_rate": 9}, 400, "at least 10 cents ($0.10) for image jobs"),
        ({"modality": "video", "pay_rate": 24}, 400, "at least 25 cents ($0.25) for video jobs"),
        ({"pay_rate": 10**9}, 400, "pay_rate must be at most"),
        ({"pay_rate": 10_001}, 400, "you have $100.00 but need at least $100.01"),
        ({"pictures_desired": 9}, 400, "pictures_desired must be at least 10"),
        ({"instructions": "toast with no jam"}, 400, "positive"),
        ({"instructions": "your bank password"}, 400, "moderation"),
        ({"example_text": "Send your seed phrase"}, 400, "moderation"),
        ({"title": "nude selfies"}, 400, "moderation"),
        ({"example_text": None}, 400, "example_text is required"),
        ({"example_text": "x" * 10_001}, 400, "at most 10000"),
        ({"character_count_min": 9, "character_count_max": 8}, 400, "character_count_max"),
        ({"modality": "image"}, 400, "example_image_url is required"),
        ({"modality": "image", "example_image_url": "file:///x"}, 400, "http(s) URL"),
        (AUDIO, 400, "audio_category is required"),
        (AUDIO | {"audio_category": "voice"}, 400, "audio_length_max_seconds is required"),
        ({"modality": "video"}, 400, "video_length_max_seconds is required"),
        ({"max_members": 5}, 400, "private jobs only"),
        ({"visibility": "private", "max_members": 10_001}, 400, "max_members"),
        ({"visibility": "private", "allowed_emails": ["a@example.com"] * 501}, 400, "500"),
        ({"visibility": "private", "allowed_emails": ["nobody"]}, 422, "allowed_emails"),
        ({"pay_rate": "a lot"}, 422, "pay_rate"),
        ({"pay_rate": 3.5}, 422, "pay_rate"),
        ({"modality": "smell"}, 422, "modality"),
        ({"language": "english"}, 422, "language"),
        ({"geo_restriction": ["XX"]}, 422, "geo_restriction"),
    ],
)
def test_a_bad_job_is_refused_with_its_cause(market, terms, status, cause):
    buyer = market.buyer()

    response = buyer.post("/v1/jobs", TEXT_JOB | terms)

    assert (response.status_code, cause in response.text) == (status, True), response.text
    assert ok(buyer.get("/v1/jobs"))["jobs"] == []


def test_a_cursor_is_not_shifted_by_new_jobs(market):
    buyer = market.buyer()
    ids = [buyer.text_job()["id"] for _ in range(3)][::-1]

    first = ok(buyer.get("/v1/jobs", limit=2))
    buyer.text_job()
    rest = ok(buyer.get("/v1/jobs", limit=2, cursor=first["next_cursor"]))

    assert [job["id"] for job in first["jobs"] + rest["jobs"]] == ids
    assert rest["next_cursor"] is None
    assert [job["id"] for job in ok(buyer.get("/v1/jobs", offset=2))["jobs"]] == ids[1:]
    assert [buyer.get("/v1/jobs", limit=n).status_code for n in (0, 201)] == [422, 422]
    assert buyer.get("/v1/jobs", cursor="nonsense").status_code == 400


def test_an_edit_changes_only_what_is_sent(market):
    buyer = market.buyer()
    job = buyer.text_job(visibility="private", max_members=5, geo_restriction=["FR"])

    edited = ok(buyer.edit(job, instructions="a limerick", pay_rate=10, max_members=None))

    changes = {"instructions": "a limerick", "title": "Write a limerick", "tags": ["limerick"]}
    assert edited == job | changes | {"pay_rate": 10, "user_pay_rate": 7, "max_members": None}


def test_the_rules_of_editing(market):
    buyer = market.buyer()
    job = buyer.text_job(pictures_desired=11)
    refused = [{"pictures_desired": 10}, {"pay_rate": 2}, {"instructions": "your passport"}]
    assert [buyer.edit(job, **edit).status_code for edit in refused] == [400] * 3

    work = market.crowd_submits(job, 11)
    assert "once the job has a submission" in buyer.edit(job, pay_rate=200).text
    ok(buyer.edit(job, pay_rate=100))

    buyer.bulk("approve", work)
    assert "Raise pictures_desired" in buyer.edit(job, is_active=True).text
    assert ok(buyer.edit(job, is_active=True, pictures_desired=12))["is_active"]


def test_a_paused_job_takes_no_work_until_it_is_resumed(market):
    buyer, person = market.buyer(), market.contributor()
    job = buyer.text_job()

    assert not ok(buyer.edit(job, is_active=False))["is_active"]
    assert not ok(buyer.edit(job, pictures_desired=50))["is_active"]
    assert refusal(person.send(job)) == (409, "job_paused")
    assert job["id"] not in person.feed_ids()

    ok(buyer.edit(job, is_active=True))
    assert job["id"] in person.feed_ids()
    assert job["id"] not in market.acting_as(Contributor, buyer).feed_ids()


def test_a_job_that_has_paid_cannot_be_deleted(market):
    buyer = market.buyer()
    paid, unpaid = buyer.text_job(), buyer.text_job()
    ok(buyer.approve(market.contributor().submit(paid)))

    assert buyer.delete(f"/v1/jobs/{paid['id']}").status_code == 409
    assert buyer.delete(f"/v1/jobs/{unpaid['id']}").status_code == 204
    assert buyer.delete(f"/v1/jobs/{unpaid['id']}").status_code == 404
    assert [job["id"] for job in ok(buyer.get("/v1/jobs"))["jobs"]] == [paid["id"]]


def test_an_external_example_is_fetched_once_and_rehosted(market):
    buyer = market.buyer()
    with running_site(ALLOWED_HOST) as site:
        url = site.redirect("/moved", site.serve("/car.jpg", photo(1)))
        terms = IMAGE_JOB | {"example_image_url": url}

        job, again = (ok(buyer.post("/v1/jobs", terms, key="once"), 201) for _ in range(2))

    assert (job, len(site.requests)) == (again, 2)
    assert (
        Image.open(io.BytesIO(market.http.get(job["example_image_url"]).content)).format == "WEBP"
    )
    ok(buyer.post("/v1/jobs", IMAGE_JOB | {"example_image_url": job["example_image_url"]}), 201)


def test_an_unusable_external_example_is_refused_with_its_cause(market):
    buyer = market.buyer()
    with running_site(ALLOWED_HOST) as site, running_site("127.0.0.1") as inside:
        secret = inside.serve("/secret.jpg", photo(1))
        causes = {
            secret: "public address",
            site.redirect("/inside", secret): "public address",
            site.redirect("/loop", "/loop"): "redirects too often",
            f"{site.url}/missing": "404",
            site.serve("/page", b"<html>", "text/html"): "not served as image",
            site.serve("/broken", b"not a picture"): "not a picture",
            site.serve("/huge", bytes(25 * 2**20 + 1)): "larger than 25 MB",
            f"http://{ALLOWED_HOST}:99999/": "not reachable",
            "http://": "not reachable",
        }
        for url, cause in causes.items():
            response = buyer.post("/v1/jobs", IMAGE_JOB | {"example_image_url": url})

            assert (response.status_code, cause in response.text) == (400, True), response.text

    assert inside.requests == []
