"""Paid work is withdrawn: the pay stays, the work goes, and nobody pays for it twice."""

from io import BytesIO
from zipfile import ZipFile

from tests.support.agents import API, new_email
from tests.support.consent import exported, rights_in, withdraw
from tests.support.drops import Drop
from tests.support.market import ok, photo, refusal
from tests.support.projects import Project
from tests.support.quality import Guarded, right, work
from tests.support.scored import FH, Job
from tests.support.visitor import Visitor
from tests.support.waiting import together

BARRED, REPEATED = (409, "withdrew_from_job"), (400, "duplicate")


def told(market, buyer):
    """The ids that its events name, and how many pieces of work its notices tell of."""
    events = ok(buyer.get(f"{API}/updates", limit=200))["events"]
    notices = market.sql(
        "SELECT count FROM notices WHERE account_id = %s AND news = 'work_withdrawn'", buyer.id
    )
    ids = [one["resourceId"] for one in events if one["type"] == "submission.withdrawn"]
    return ids, sum(count for (count,) in notices)


def test_a_submission_leaves_every_download_and_cannot_be_sold_again(skipping):
    email, buyer, other = new_email(), skipping.buyer(), skipping.contributor()
    person, alias = (skipping.contributor(email=one) for one in (email, email.replace("@", "+b@")))
    job, next_job = buyer.text_job(), buyer.text_job()
    gone, kept = person.submit(job, "A quiet morning"), other.submit(job, "A loud night")
    assert refusal(withdraw(person, gone)) == (409, "cannot_withdraw")
    buyer.bulk("approve", [gone, kept])
    before = (buyer.money(), person.money(), buyer.job(job))
    assert [withdraw(one, gone).status_code for one in (buyer, other)] == [404, 404]

    answers = together(*[lambda: withdraw(person, gone)] * 2)

    assert all(ok(answer)["withdrawn_at"] for answer in answers)
    assert (buyer.money(), person.money(), buyer.job(job)) == before
    assert told(skipping, buyer) == ([gone["id"]], 1)
    rows, _ = exported(buyer.get(f"/v1/jobs/{job['id']}/export"))
    assert [row["text"] for row in rows] == ["A loud night"]
    download = ZipFile(BytesIO(buyer.get(f"/v1/jobs/{job['id']}/download").content))
    assert not any(b"quiet" in download.read(name) for name in download.namelist())
    assert "quiet" not in str(buyer.submissions(job))
    assert "Withdrawn" in Visitor(skipping, buyer).read(f"/desk/jobs/{job['id']}?status=approved")
    skipping.skip(minutes=2)
    for one in (person, alias):
        assert refusal(one.send(job, "A quiet morning!")) == BARRED
        assert refusal(one.send(next_job, "a QUIET  morning")) == REPEATED
    person.submit(next_job, "Something new")


def test_a_withdrawn_answer_reopens_no_place_and_makes_no_item_unsure(skipping):
    overlap = {"min": 2, "max": 4, "confidence": 0.8}
    project = Guarded(skipping, items=work(2), overlap=overlap, gold=None, review="manual")
    greedy, buyer = skipping.contributor(), project.buyer
    project.do(greedy)
    (page,) = project.submissions()
    ok(buyer.approve(page))

    ok(withdraw(greedy, page))
    project.do(skipping.contributor())

    assert refusal(project.ask_for_page(skipping.contributor())) == (409, "nothing_left")
    assert [[a["values"] for a in one["answers"]] for one in project.results()] == [
        [right(0)],
        [right(1)],
    ]
    buyer.bulk("approve", project.submissions(status="pending"))
    rows, _ = exported(buyer.get(f"{project.path}/export", format="csv"), "answers/train.csv")
    assert [(row["terms_version"], row["consented_to"]) for row in rows] == [("1", "terms")] * 2
    assert (project.read()["status"], project.read()["spent_micros"]) == ("done", 4 * 20_000)


def test_the_rejected_part_of_a_page_keeps_the_pages_consent(skipping):
    project, person = Project(skipping, items=2), skipping.contributor()
    taken = project.take(person)
    page = project.answer(person, taken)

    ok(project.buyer.reject(page, json={"reason": "No", "item_ids": [taken["items"][0]["id"]]}))

    assert [one["consent"] for one in project.submissions()] == [page["consent"]] * 2


def test_a_scored_file_is_refused_ever_after_and_a_slot_kept_ready_is_no_way_back(skipping):
    job = Job(skipping, files_needed=5, files_per_submission=2)
    slot = job.slot()
    file = slot.scored(photo(41))
    ok(job.buyer.post(f"{FH}/submissions/{job.read('/submissions')['data'][0]['id']}/approve"))

    ok(withdraw(slot.person, file))

    assert job.read("/files")["data"] == []
    assert job.buyer.get(f"{job.path}/export").status_code == 404
    assert (job.read()["files_approved"], told(skipping, job.buyer)) == (1, ([file["id"]], 1))
    assert refusal(slot.send(photo(42))) == BARRED
    accomplice = skipping.contributor()
    assert refusal(accomplice.send(skipping.buyer().image_job(), file=photo(41))) == REPEATED


def test_a_winning_entry_is_withdrawn_on_its_page(skipping):
    drop = Drop(skipping)
    (person,) = drop.entered_by(1)
    ok(drop.cancel())
    drop.await_status("awaiting_ranking")
    (entry,) = drop.entries()
    ranking = [{"submission_id": entry["id"], "grade": "A"}]
    ok(drop.sender.post(f"{drop.path}/rank", {"ranking": ranking}))
    browser, earned = Visitor(skipping, person), person.money()
    assert "Withdraw this work" in browser.read(f"/submissions/{entry['id']}/consent")

    assert "You withdrew this work" in browser.send(f"/submissions/{entry['id']}/withdraw")

    (after,) = drop.entries()
    assert (after["output_text"], after["consent"]) == ("", entry["consent"])
    assert after["withdrawn_at"] == rights_in(person, entry)["withdrawn_at"]
    assert (person.money(), told(skipping, drop.sender)) == (earned, ([entry["id"]], 1))
