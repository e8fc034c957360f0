import hashlib
import io
import json
import uuid
import zipfile
from collections import Counter
from functools import partial

from api.opendojo import download
from tests.support.market import ok, photo, refusal
from tests.support.waiting import together


def test_30_concurrent_approvals_on_a_job_that_wants_10_pay_exactly_10(market):
    buyer = market.buyer(5000)
    job = buyer.text_job()
    work = market.crowd_submits(job, 30)

    answers = together(*(partial(buyer.approve, submission) for submission in work))

    assert Counter(map(refusal, answers)) == {(200, None): 10, (409, "job_full"): 20}
    assert Counter(s["status"] for s in buyer.submissions(job)) == {"approved": 10, "held": 20}
    assert buyer.money() == (4000, 2000)


def test_an_approval_that_races_a_rejection_settles_once(market):
    buyer, person = market.buyer(1000), market.contributor()
    job = buyer.text_job()
    paid = 0
    for _ in range(6):
        one = person.submit(job)

        approval, rejection, bulk = together(
            partial(buyer.approve, one),
            partial(buyer.reject, one),
            partial(buyer.bulk, "reject", [one]),
        )

        assert approval.is_success + rejection.is_success + len(bulk["rejected"]) == 1
        assert person.see(one)["status"] == ("approved" if approval.is_success else "rejected")
        paid += approval.is_success
    assert (buyer.money(), person.money()) == ((1000 - 100 * paid, 0), (70 * paid, 0))


def test_many_approvals_of_one_submission_pay_once(market):
    buyer, person = market.buyer(), market.contributor()
    one = person.submit(buyer.text_job())

    answers = together(*[partial(buyer.approve, one)] * 16)

    assert Counter(map(refusal, answers)) == {(200, None): 1, (409, "already_reviewed"): 15}
    assert person.money() == (70, 0)


def test_bulk_reviews_in_opposite_orders_do_not_deadlock(market):
    buyer, people = market.buyer(), [market.contributor() for _ in range(3)]
    work = [person.submit(buyer.text_job()) for person in people * 2]

    answers = together(*(partial(buyer.bulk, "approve", order) for order in (work, work[::-1])))

    assert sum(len(answer["approved"]) for answer in answers) == 6


def test_each_id_in_a_batch_is_judged_alone(market):
    buyer = market.buyer()
    done, *work = market.crowd_submits(buyer.text_job(), 12)
    ok(buyer.reject(done))
    foreign = market.contributor().submit(market.buyer().text_job())
    missing = {"id": str(uuid.uuid4())}

    answer = buyer.bulk("approve", [done, foreign, missing, work[0], *work])

    assert [one["id"] for one in answer["approved"]] == [one["id"] for one in work[:10]]
    assert [(one["id"], one["status_code"]) for one in answer["failed"]] == [
        (done["id"], 409),
        (foreign["id"], 403),
        (missing["id"], 404),
        (work[0]["id"], 409),
        (work[10]["id"], 409),
    ]
    assert answer["failed"][0]["detail"] == "Submission already reviewed"


def test_a_malformed_batch_is_a_400(market):
    buyer = market.buyer()
    too_many = [str(uuid.uuid4()) for _ in range(201)]

    for body in ({}, {"ids": "all"}, {"ids": ["x"]}, {"ids": too_many}):
        assert buyer.post("/v1/submissions/approve", body).status_code == 400
    assert buyer.bulk("reject", []) == {"rejected": [], "failed": []}


def test_a_bulk_rejection_carries_its_reason(market):
    buyer, person = market.buyer(), market.contributor()
    one = person.submit(buyer.text_job())

    buyer.bulk("reject", [one], reason="Off topic")

    assert person.see(one)["reason"] == "Off topic"


def test_a_suspended_contributor_can_neither_work_nor_be_approved(market):
    buyer, person = market.buyer(), market.contributor()
    job = buyer.text_job()
    one = person.submit(job)

    market.sql("UPDATE accounts SET is_active = false WHERE id = %s", person.id)

    assert refusal(person.send(job)) == (403, "account_suspended")
    assert refusal(buyer.approve(one)) == (400, "submitter_inactive")


def test_part_of_a_cent_is_kept_for_the_contributor(market):
    buyer, person = market.buyer(), market.contributor()
    job = buyer.text_job(pay_rate=5)

    approved = buyer.bulk("approve", [person.submit(job) for _ in range(3)])["approved"]

    assert (job["user_pay_rate"], approved[0]["user_pay"]) == (4, 4)
    assert (person.me()["actual_balance_micros"], person.money()) == (105_000, (11, 0))


def test_submissions_are_listed_newest_first_and_by_status(market):
    buyer, person = market.buyer(), market.contributor()
    job = buyer.text_job()
    first, second, third = (person.submit(job) for _ in range(3))
    approved = ok(buyer.approve(second))
    path = f"/v1/jobs/{job['id']}/submissions"

    assert buyer.submissions(job) == [third, approved, first]
    assert buyer.submissions(job, status="pending", offset=1) == [first]
    assert buyer.submissions(job, status_filter="approved") == [approved]
    cursor = ok(buyer.get(path, limit=1))["next_cursor"]
    assert buyer.submissions(job, cursor=cursor) == [approved, first]
    assert buyer.get(path, status="nice").status_code == 400
    assert None not in first.values()


def unzipped(response):
    archive = zipfile.ZipFile(io.BytesIO(response.content))
    return {name: archive.read(name) for name in archive.namelist()}


def test_the_zip_holds_only_approved_work(market):
    buyer, person = market.buyer(), market.contributor()
    job = buyer.image_job()
    path = f"/v1/jobs/{job['id']}/download"
    kept, rejected, _ = (person.submit(job, file=photo(seed)) for seed in (1, 2, 3))
    assert buyer.get(path).status_code == 404
    ok(buyer.approve(kept))
    ok(buyer.reject(rejected))

    response = buyer.get(path)

    files, picture = unzipped(response), market.http.get(kept["image_url"]).content
    listed = json.loads(files.pop("manifest.jsonl"))
    assert files == {"image_1.webp": picture}
    assert (listed["file_name"], listed["submission_id"]) == ("image_1.webp", kept["id"])
    assert listed["sha256"] == hashlib.sha256(picture).hexdigest()
    assert person.id not in json.dumps(listed)
    assert response.headers["Content-Type"] == "application/zip"
    assert response.headers["Content-Disposition"].endswith(f"=job_{job['id']}_images.zip")
    assert response.headers["Transfer-Encoding"] == "chunked"


def test_a_zip_that_reaches_its_cap_says_where_to_go_on(skipping, monkeypatch):
    monkeypatch.setattr(download, "MAX_FILES", 2)
    buyer = skipping.buyer()
    job = buyer.text_job()
    for text in ("één", "twee", "drie"):
        ok(buyer.approve(skipping.contributor().submit(job, text)))

    first = buyer.get(f"/v1/jobs/{job['id']}/download")
    rest = buyer.get(f"/v1/jobs/{job['id']}/download", offset=first.headers["X-Next-Offset"])

    start, end = unzipped(first), unzipped(rest)
    manifests = start.pop("manifest.jsonl") + end.pop("manifest_3.jsonl")
    assert start == {"text_1.txt": "één".encode(), "text_2.txt": b"twee"}
    assert end == {"text_3.txt": b"drie"}
    listed = [(one["file_name"], one["text"]) for one in map(json.loads, manifests.splitlines())]
    assert listed == [(name, content.decode()) for name, content in (start | end).items()]
    assert "X-Next-Offset" not in rest.headers
