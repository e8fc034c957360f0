"""Scored jobs with no model, in the sandbox, where the measurements may approve."""

import hashlib
import io
from concurrent.futures import ThreadPoolExecutor

import av
import pytest
from PIL import Image

from benchmarks.samples import synthesize
from tests.support.agents import answer, approval, limited
from tests.support.market import ok, photo, refusal
from tests.support.pictures import saved, scene
from tests.support.scored import FH, TERMS, Job, blurred
from tests.support.stack import LoneGateway
from tests.support.visitor import Visitor
from tests.support.waiting import eventually, together


def error(response):
    return response.status_code, response.json()["error"]["type"]


def test_a_batch_is_scored_and_paid_for_file_by_file(market):
    job = Job(market, files_needed=3, files_per_submission=2, accepted_formats=["image/png"])
    assert (job.credits(), job.read()["total_cost_cents"]) == ((850, 150), 150)
    slot, last = job.slot(), job.slot()
    assert (slot.places, last.places, job.read()["status"]) == (2, 1, "filled")
    place = {"CF-IPCountry": "US", "CF-Region-Code": "NY"}
    told = {"captured_at": "2026-03-16T14:28:00Z", "device_model": "Phone"}

    good = slot.scored(name="C:\\me\\hills.jpg", headers=place, data=told)
    bad = slot.scored(blurred(2, 30))

    assert [(one["status"], one["stars"]) for one in (good, bad)] == [
        ("approved", 5),
        ("rejected", 1),
    ]
    assert "Relevance is unknown" in good["reasoning"]
    assert (job.read()["status"], job.credits()) == ("in_progress", (850, 100))
    assert slot.person.money() == (40, 0)
    [file] = job.read("/files")["data"]
    download = market.http.get(file["download_url"])
    assert Image.open(io.BytesIO(download.content)).format == "PNG"
    assert (
        file.items()
        >= {
            "content_type": download.headers["Content-Type"],
            "content_hash": f"sha256:{hashlib.sha256(download.content).hexdigest()}",
            "size_bytes": len(download.content),
            "original_filename": "hills.jpg",
            "captured_at": "2026-03-16T14:28:00.000Z",
            "worker_region": "US-NY",
            "keyframes": None,
        }.items()
    )
    notes = file["annotations"]
    assert (notes["objects"], notes["annotation_model"]) == (None, "measurements")
    assert (len(notes["color_palette"]), notes["quality_metrics"]["exposure"]) == (5, "normal")
    assert job.read("/submissions", status="rejected")["data"][0]["file_url"] is None
    assert market.http.get(file["download_url"].replace("expires=", "expires=1")).status_code == 403

    assert error(job.buyer.post(f"{job.path}/rate", {"rating": 4})) == (409, "conflict")
    last.scored(photo(3))
    job.slot().scored(photo(4))
    assert ok(job.buyer.post(f"{job.path}/rate", {"rating": 4}))["status"] == "completed"
    assert [
        job.buyer.post(f"{job.path}/rate", {"rating": 5}).status_code,
        job.cancel().status_code,
    ] == [409, 409]
    first = job.read("/files", limit=2)
    assert len(job.read("/files", cursor=first["next_cursor"])["data"]) == 1


def test_two_stars_allow_one_retry_and_then_the_place_opens_again(market):
    job = Job(market, files_needed=1)
    slot = job.slot()

    first = slot.scored(blurred(1))
    assert (first["status"], first["stars"], job.read()["status"]) == ("retry_pending", 2, "filled")
    assert refusal(slot.send(blurred(1))) == (400, "duplicate")
    second = slot.scored(blurred(2))

    assert [slot.see(one)["status"] for one in (first, second)] == ["rejected"] * 2
    assert (slot.send().status_code, job.read()["status"]) == (409, "open")


def test_a_small_picture_gets_one_star_and_three_of_those_bar_its_sender(market):
    job, person = Job(market, min_width=5000), market.contributor()

    files = [job.slot(person).scored(photo(seed)) for seed in range(3)]

    assert {(one["stars"], "pixels wide" in one["reasoning"]) for one in files} == {(1, True)}
    assert (job.accept(person).status_code, job.credits()) == (403, (900, 100))


def test_a_file_that_the_gate_refuses_leaves_its_place_in_the_slot(market):
    job = Job(market, files_needed=3, files_per_submission=3)
    slot, copy = job.slot(), saved(scene(1).resize((600, 400)))

    answers = together(lambda: slot.send(key="once"), lambda: slot.send(copy))

    assert sorted(map(refusal, answers)) == [(201, None), (400, "duplicate")]
    assert refusal(slot.send(b"Not a picture")) == (400, "wrong_media_kind")
    assert ok(slot.person.get("/work/v1/slots"))["slots"][0]["places"] == 2


def test_slots_are_never_oversold(market):
    job, people = Job(market, files_needed=3), [market.contributor() for _ in range(8)]

    answers = together(*[lambda one=one: job.accept(one) for one in people])

    assert sorted(one.status_code for one in answers) == [201] * 3 + [409] * 5
    holder, made = next((p, a.json()) for p, a in zip(people, answers, strict=True) if a.is_success)
    assert ok(job.accept(holder), 201) == made
    ok(holder.delete(f"/work/v1/slots/{made['id']}"), 204)
    assert (job.read()["status"], refusal(job.accept(job.buyer))[0]) == ("open", 403)


def test_a_position_is_checked_against_the_radius_and_never_stored(market):
    circle = {
        "city": "Austin",
        "state": "TX",
        "latitude": 30.2672,
        "longitude": -97.7431,
        "radius_km": 15,
    }
    job, person = Job(market, location=circle), market.contributor()

    for position in ({}, {"latitude": 30.41, "longitude": -97.7431}):
        assert refusal(job.accept(person, **position)) == (403, "geo_restricted")
    ok(job.accept(person, latitude=30.391234, longitude=-97.7431), 201)

    assert job.read()["location"] == circle | {"description": "Austin, TX"}
    for table in ("commands", "slots", "events"):
        assert market.sql(f"SELECT FROM {table} t WHERE strpos(t::text, '30.391234') > 0") == []


@pytest.mark.parametrize(
    ("accepted", "source", "codecs"),
    [
        ("video/quicktime", "testsrc2=d=2:s=320x240[out0];sine=d=2[out1]", ["h264", "aac"]),
        ("audio/wav", "sine=d=2:beep_factor=2", ["pcm_s16le"]),
        ("audio/x-m4a", "sine=d=2:beep_factor=2", ["aac"]),
    ],
)
def test_a_recording_is_delivered_in_the_accepted_format(
    market, tmp_path, accepted, source, codecs
):
    job = Job(market, type="feedback", accepted_formats=[accepted], min_duration_seconds=2)
    slot, is_video = job.slot(), accepted.startswith("video")
    if accepted == "audio/wav":
        short = synthesize(tmp_path / "short.mkv", "sine=d=1").read_bytes()
        assert "it must be 2 s" in ok(slot.send(short), 400)["detail"]

    slot.scored(synthesize(tmp_path / "made.mkv", source).read_bytes())

    [file] = job.read("/files")["data"]
    with av.open(io.BytesIO(market.http.get(file["download_url"]).content)) as delivered:
        assert [stream.codec_context.name for stream in delivered.streams] == codecs
    assert (file["content_type"], round(file["duration_seconds"])) == (accepted, 2)
    assert file["annotations"]["quality_metrics"]["clipping_ratio"] == 0
    frames = [market.http.get(one["download_url"]).content for one in file["keyframes"] or ()]
    assert len(set(frames)) == 3 * is_video
    assert all(Image.open(io.BytesIO(frame)).size == (320, 240) for frame in frames)


def test_cancelling_refunds_exactly_what_is_unspent_and_only_once(market):
    job = Job(market, files_needed=3)
    other = Job(market, job.buyer, description="Other hills, by night")
    job.slot().scored()
    waiting, idle = job.slot(), job.slot()
    retry = waiting.scored(blurred(2))

    answers = together(*[lambda key=key: job.cancel(key) for key in "aabc"])

    assert [one.status_code for one in answers] in (
        [200, 200, 409, 409],
        [409, 409, 200, 409],
        [409, 409, 409, 200],
    )
    assert (job.credits(), other.read()["status"]) == ((850, 100), "open")
    assert (waiting.see(retry)["status"], idle.send().status_code) == ("rejected", 409)
    assert len(job.read("/files")["data"]) == 1
    told = "SELECT news FROM notices WHERE account_id = %s"
    assert market.sql(told, idle.person.id) == [("job_cancelled",)]
    assert market.sql(told, waiting.person.id) == [("work_rejected",)]


def test_a_request_that_waits_holds_no_connection_and_wakes_on_the_change(stack, market):
    job, wait = Job(market), {"Prefer": "wait=600"}
    with (
        LoneGateway(stack, database_pool_size=2, rate_limits="off") as small,
        ThreadPoolExecutor() as pool,
    ):
        buyer = small.acting_as(type(job.buyer), job.buyer)
        waiting = [pool.submit(buyer.request, "GET", job.path, headers=wait) for _ in range(4)]
        eventually(lambda: market.sql("SELECT FROM pg_stat_activity WHERE query LIKE 'LISTEN%'"))
        for _ in range(5):  # with two connections, these would never get one
            ok(buyer.get(job.path))
        assert not any(one.done() for one in waiting)

        ok(buyer.post(f"{job.path}/cancel"))

        answers = [one.result(30) for one in waiting]
    assert {(one.json()["status"], one.headers["Preference-Applied"]) for one in answers} == {
        ("cancelled", "wait=60")
    }


def test_a_job_beyond_the_allowance_is_co_signed(market):
    agent, owner = limited(market, "0.99")
    asked = ok(agent.post(f"{FH}/jobs", TERMS, key="k"), 202)["approval"]
    assert (asked["amountCents"], ok(agent.get(f"{FH}/jobs"))["data"]) == (100, [])

    answer(owner, asked)

    assert approval(agent, asked)["status"] == "confirmed"
    assert ok(agent.post(f"{FH}/jobs", TERMS, key="k"), 201)["status"] == "open"
    assert agent.money()[0] == 9900


def test_bad_terms_name_their_cause(market):
    buyer = market.buyer(99)

    assert error(buyer.post(f"{FH}/jobs", TERMS)) == (402, "insufficient_credits")
    assert error(buyer.post(f"{FH}/jobs", TERMS, key=False)) == (400, "validation_error")
    for name, value in [
        ("files_needed", 10_001),
        ("price_per_file_cents", 9.5),
        ("accepted_formats", ["text/plain"]),
        ("description", "A hill\x00 and more"),
        ("location", {"latitude": 1}),
        ("metadata", {"a": {"b": 1}}),
        ("files_per_submission", 6),
    ]:
        body = ok(buyer.post(f"{FH}/jobs", TERMS | {name: value}), 400)["error"]
        assert body["details"][0]["field"] == name
    assert error(buyer.get(f"{FH}/jobs/job_nonsense")) == (404, "not_found")


def test_a_file_that_is_paid_for_is_no_strike(market):
    job = Job(market, files_needed=4, files_per_submission=3, min_star_rating=1)
    slot = job.slot()
    for seed in range(3):
        assert slot.scored(photo(seed))["status"] == "approved"
    market.sql("UPDATE scored_files SET stars = 1 WHERE job_id = %s", job.id)

    ok(job.accept(slot.person), 201)


def test_files_sent_at_once_cannot_overfill_a_batch(market):
    job = Job(market)
    slot = job.slot()

    extra = slot.send_during(slot.scored, photo(2))

    assert (extra.status_code, job.read()["files_approved"]) == (409, 1)


def test_a_file_that_arrives_after_its_slot_has_ended_takes_a_free_place(market):
    slot = Job(market).slot()

    ok(slot.send_during(lambda: slot.person.delete(f"/work/v1/slots/{slot.id}"), photo(1)), 201)


def test_nobody_is_paid_who_deleted_their_account_during_the_upload(market):
    slot = Job(market).slot()

    def leave():
        ok(slot.person.delete(f"/work/v1/slots/{slot.id}"), 204)
        page = Visitor(market, slot.person).send("/account/delete", email=slot.person.email)
        assert "is deleted" in page

    assert refusal(slot.send_during(leave, photo(1))) == (403, "account_suspended")


def test_a_retry_replaces_only_a_file_of_its_own_slot(market):
    """A key that is held lets a request past the gateway's checks, and may be set free since."""
    job = Job(market, files_needed=3, files_per_submission=2)
    slot, other = job.slot(), job.slot()
    theirs = other.scored(blurred(1))
    slot.scored(photo(2), key="held")

    def set_free():
        market.sql(
            "UPDATE commands SET idempotency_key = NULL WHERE account_id = %s", slot.person.id
        )

    sent = slot.send_during(set_free, photo(3), key="held", params={"retry_of": theirs["id"]})

    assert (sent.status_code, other.see(theirs)["status"]) == (409, "retry_pending")


def test_a_co_signed_job_is_found_by_the_id_that_its_approval_gives(market):
    buyer, owner = limited(market)
    asked = ok(buyer.post(f"{FH}/jobs", TERMS), 202)["approval"]
    answer(owner, asked)

    job = ok(buyer.get(f"{FH}/jobs/{approval(buyer, asked)['result']['jobId']}"))

    assert job["id"] == approval(buyer, asked)["result"]["jobId"]
    assert ok(buyer.get(f"{FH}/jobs/{asked['id']}")) == job  # as events have it
