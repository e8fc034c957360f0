"""Every kind of job, and its work, is found, reported and taken down."""

import re
import uuid
from io import BytesIO
from types import SimpleNamespace
from urllib.parse import quote
from zipfile import ZipFile

import pytest

from activities import kinds as activity_kinds
from api.operations import kinds as operation_kinds
from api.web.console import kinds as console_kinds
from domain.commands import searches
from store.kinds import KINDS
from tests.support.browser import MARKUP, inspect, press
from tests.support.console import Console, books
from tests.support.drops import RUN, Drop
from tests.support.hiring import Trainer, applied, hired
from tests.support.market import ok, photo
from tests.support.scored import Job
from tests.support.visitor import Visitor

pytestmark = pytest.mark.slow

NAMES = [kind.name for kind in KINDS]


def case(buyer, person, job_id, work_id, page, workflow, send):
    return SimpleNamespace(**locals())


def a_collection_job(market, title):
    buyer, person = market.buyer(), market.contributor()
    job = buyer.text_job(instructions=title)
    work_id = person.submit(job)["id"]
    return case(buyer, person, job["id"], work_id, "/task", "job", lambda who: who.send(job))


def a_scored_job(market, title):
    job = Job(market, title=title, files_needed=3)
    slot = job.slot()
    return case(
        job.buyer, slot.person, job.id, slot.scored()["id"], "/scored", "scored-job", job.accept
    )


def a_drop(market, title):
    drop = Drop(market, prompt=title)
    (person,) = drop.entered_by(1)
    entry_id = drop.read(person)["submission"]["id"]
    return case(drop.sender, person, drop.id, entry_id, "/drops", "drop", drop.enter)


def a_listing(market, title):
    deal = applied(market, jobTitle=title)
    ids = (deal.job_id, deal.proposal_id)
    return case(deal.employer, deal.trainer, *ids, "/jobs", "listing", lambda who: who.bid(ids[0]))


MAKERS = {
    "collection": a_collection_job,
    "scored": a_scored_job,
    "drops": a_drop,
    "hiring": a_listing,
}


@pytest.fixture
def console(market):
    return Console(market)


def report(person, subject_id, text="This is a scam"):
    return person.post(f"/work/v1/reports/{subject_id}", {"text": text})


def can_be_taken_down(console, words):
    page = console.http.get("/console", params={"q": words}).text
    return set(re.findall("/console/takedowns/([0-9a-f-]+)", page))


def take_down(console, subject_id):
    assert re.search("Took a [a-z ]+ down[.]", console.do(f"takedowns/{subject_id}"))


def test_every_layer_lists_the_same_kinds():
    assert [kind.name for kind in activity_kinds.KINDS] == NAMES
    assert list(operation_kinds.KINDS) == list(console_kinds.KINDS) == NAMES


@pytest.mark.parametrize("name", NAMES)
def test_a_job_and_its_work_are_found_reported_and_taken_down(market, console, name):
    title = "Hills of " + re.sub(r"\d", "z", uuid.uuid4().hex[:12])
    made, stranger = MAKERS[name](market, title), Trainer(market)
    job_id, work_id = str(made.job_id), made.work_id

    assert can_be_taken_down(console, title.upper()) == {job_id}
    assert can_be_taken_down(console, f"{made.workflow}-{job_id}") == {job_id, work_id}
    assert can_be_taken_down(console, work_id) == {work_id}

    for person, subject_id, page in (
        (stranger, job_id, f"{made.page}/{job_id}"),
        (made.buyer, work_id, None),
    ):
        visitor = Visitor(market, person)
        assert page is None or "Report this" in visitor.read(page)
        ok(report(person, subject_id, f"First word on {subject_id}"), 204)
        assert f"First word on {subject_id}" in console.read("/console/queues")
        assert "Report this" in visitor.read(f"/reports/{subject_id}")
        assert "Thank you" in visitor.send(f"/reports/{subject_id}", text=f"Bad {subject_id}")
    assert report(stranger, work_id).json() | {"request_id": 0} == (
        report(stranger, uuid.uuid4()).json() | {"request_id": 0}
    )

    for subject_id in (work_id, job_id):
        assert f"Bad {subject_id}" in console.read("/console/queues")
        assert f"Bad {subject_id}" not in console.do(f"reports/{subject_id}", ruling="upheld")
        assert "ruled on this already" in console.do(f"reports/{subject_id}", ruling="upheld")

    assert can_be_taken_down(console, job_id) == set()
    assert market.http.get(f"{made.page}/{job_id}").status_code == 404
    assert made.send(stranger).status_code in (404, 409)
    assert title not in Visitor(market, made.person).read(f"{made.page}/{job_id}")
    assert set(books(market, made.buyer)) == {"available"}
    assert market.findings() == []


def test_a_report_needs_words_and_a_takedown_a_reason_and_an_impartial_operator(market, console):
    drop = Drop(market)
    first, second = drop.entered_by(2)
    market.sql("UPDATE accounts SET is_operator = true WHERE id = %s", first.id)
    rival = Console(market, first)

    assert report(first, drop.id, " ").status_code == 400
    assert report(first, "nonsense").status_code == 404
    assert "Give a reason" in console.do(f"takedowns/{drop.id}", note="")
    assert console.post(f"/console/takedowns/{uuid.uuid4()}", note="x").status_code == 404
    for subject_id in (drop.id, drop.read(second)["submission"]["id"]):
        assert "Another operator" in rival.do(f"takedowns/{subject_id}")
    assert (drop.read()["status"], drop.read()["submissions_count"]) == ("open", 2)


def test_a_paid_submission_keeps_its_pay_and_leaves_the_dataset(market, console):
    buyer, person = market.buyer(), market.contributor()
    job = buyer.text_job()
    bad, good = person.submit(job, "Something vile"), person.submit(job, "A fine day out")
    for one in (bad, good):
        ok(buyer.approve(one))

    take_down(console, bad["id"])

    assert books(market, person) == {"available": 140}
    assert [one.get("text_content") for one in buyer.submissions(job)] == ["A fine day out", None]
    download = buyer.get(f"/v1/jobs/{job['id']}/download")
    with ZipFile(BytesIO(download.content)) as archive:
        text, manifest = map(archive.read, archive.namelist())
        assert (text, manifest.count(b"\n")) == (b"A fine day out", 1)
    assert download.headers["X-Total-Count"] == "1"
    exported = buyer.get(f"/v1/jobs/{job['id']}/export").content
    assert (b"A fine day out" in exported, b"vile" in exported) == (True, False)
    assert "vile" not in Visitor(market, person).read("/submissions")


def test_taking_rejected_work_down_ends_its_appeal(market, console):
    buyer, person = market.buyer(), market.contributor()
    rejected = ok(buyer.reject(person.submit(buyer.text_job())))
    ok(person.post(f"/work/v1/submissions/{rejected['id']}/appeal", {"text": "Unfair"}), 204)

    take_down(console, rejected["id"])

    assert "appeal was dismissed" in Visitor(market, person).read("/submissions")


def test_a_scored_job_pays_for_what_was_sent_and_then_returns_the_rest(market, console):
    job = Job(market, files_needed=3, scoring_criteria="The hills must be green")
    slot, idle = job.slot(), job.slot()
    market.sql("UPDATE accounts SET is_locked_down = true WHERE id = %s", job.buyer.id)
    file = slot.scored()  # a lockdown leaves it to the buyer
    market.sql("UPDATE accounts SET is_locked_down = false WHERE id = %s", job.buyer.id)
    assert file["status"] == "pending_review"

    take_down(console, job.id)

    assert idle.send(photo(2)).status_code == job.cancel().status_code == 409
    assert books(market, job.buyer) == {"available": 850, "escrow": 150}
    Visitor(market, job.buyer).send(f"/desk/scored/files/{file['id']}", approve="yes")
    assert books(market, job.buyer) == {"available": 950}
    assert books(market, slot.person) == {"available": 40}
    assert job.read()["status"] == "cancelled"


def test_a_paid_scored_file_keeps_its_pay_and_loses_its_links(market, console):
    job = Job(market)
    slot = job.slot()
    slot.scored()
    (file,), (sent,) = job.read("/files")["data"], job.read("/submissions")["data"]
    assert market.http.get(file["download_url"]).status_code == 200
    ok(report(job.buyer, sent["id"]), 204)

    take_down(console, *can_be_taken_down(console, sent["id"]))

    assert market.http.get(file["download_url"]).status_code == 404
    assert (job.read("/files")["data"], books(market, slot.person)) == ([], {"available": 40})


def test_a_drop_closes_and_its_entrants_are_still_paid(market, console):
    drop = Drop(market)
    (person,) = drop.entered_by(1)

    take_down(console, drop.id)

    drop.await_status("awaiting_ranking")
    ranking = [{"submission_id": drop.read(person)["submission"]["id"], "grade": "A"}]
    ok(drop.sender.post(f"{drop.path}/rank", {"ranking": ranking}))
    assert books(market, person) == {"available": 240}
    assert "bakery" in drop.read()["prompt"]
    assert "bakery" not in str(drop.read(person)) + Visitor(market, person).read(
        "/drops/" + drop.id
    )
    assert drop.id not in market.http.get("/api/feed").text


def test_an_entry_loses_its_files_and_cannot_be_sent_again(market, console):
    drop, person = Drop(market), market.contributor()
    upload = person.post("/api/uploads", files={"file": ("notes.txt", b"Something vile")}).json()
    ok(drop.enter(person, attachments=[{"key": upload["key"]}]))
    entry = drop.read(person)["submission"]
    link = entry["output_attachments"][0]["url"]
    assert market.http.get(link).status_code == 200

    take_down(console, entry["id"])

    assert (market.http.get(link).status_code, drop.enter(person).status_code) == (404, 409)
    assert (drop.read()["status"], drop.read()["submissions_count"]) == ("open", 0)


def upload_of(person):
    made = person.post("/api/uploads", files={"file": ("notes.txt", b"Some notes")})
    return [{"key": ok(made, 201)["key"]}]


def entry_with(drop, person, attachments):
    """Its id, and the link to its file."""
    ok(drop.enter(person, attachments=attachments))
    entry = drop.read(person)["submission"]
    return entry["id"], entry["output_attachments"][0]["url"]


def test_a_file_is_kept_until_the_last_entry_that_uses_it_is_taken_down(market, console):
    paid, other, person = Drop(market), Drop(market), market.contributor()
    files = upload_of(person)
    (paid_id, link), (other_id, _) = (entry_with(one, person, files) for one in (paid, other))
    ok(paid.cancel())
    paid.await_status("awaiting_ranking")
    ok(
        paid.sender.post(
            f"{paid.path}/rank", {"ranking": [{"submission_id": paid_id, "grade": "A"}]}
        )
    )

    take_down(console, other_id)
    assert market.http.get(link).status_code == 200
    take_down(console, paid_id)
    assert market.http.get(link).status_code == 404


def test_a_file_that_a_drop_and_an_entry_share_goes_with_the_last_of_them(market, console):
    person = market.buyer(1000)
    files = upload_of(person)
    first, second = (
        ok(person.post("/api/jobs/run", RUN | {"attachments": files}), 201)["id"] for _ in "ab"
    )
    entry_id, link = entry_with(Drop(market), person, files)

    for subject_id, status in ((first, 200), (entry_id, 200), (second, 404)):
        take_down(console, subject_id)
        assert market.http.get(link).status_code == status


def test_a_voided_entry_loses_its_files(market, console):
    spammer = market.contributor()
    files = upload_of(spammer)
    _, link = entry_with(Drop(market), spammer, files)
    entry_with(Drop(market), spammer, files)

    console.on(spammer)
    assert "Voided 2 pieces" in console.on(spammer, "/void")

    assert market.http.get(link).status_code == 404
    assert market.sql(
        "SELECT FROM attachments WHERE owner_id = %s AND keep_until < now()", spammer.id
    )


@pytest.mark.parametrize("ruling", ["upheld", "dismissed"])
def test_a_report_can_be_ruled_on_after_its_entry_is_voided(market, console, ruling):
    drop = Drop(market)
    (spammer,) = drop.entered_by(1)
    entry_id = drop.read(spammer)["submission"]["id"]
    ok(drop.claim(market.contributor()), 201)  # which is no entry, and is not shown
    ok(report(drop.sender, entry_id, words := f"Spam in {entry_id}"), 204)

    console.on(spammer)
    console.on(spammer, "/void")

    assert words in console.read("/console/queues")
    assert can_be_taken_down(console, drop.id) == {drop.id, entry_id}
    console.do(f"reports/{entry_id}", ruling=ruling)
    assert market.sql("SELECT status FROM reports WHERE subject_id = %s", entry_id) == [(ruling,)]


def test_a_report_whose_subject_is_gone_is_shown_and_can_be_dismissed(market, console):
    drop = Drop(market)
    (person,) = drop.entered_by(1)
    entry_id = drop.read(person)["submission"]["id"]
    ok(report(drop.sender, entry_id, words := f"Spam in {entry_id}"), 204)

    market.sql("DELETE FROM drop_claims WHERE id = %s", entry_id)

    page = console.read("/console/queues")
    assert (words in page, "no longer there" in page) == (True, True)
    assert words not in console.do(f"reports/{entry_id}", ruling="dismissed")
    assert words not in console.read("/console/queues")


def test_a_listing_cannot_be_published_or_hired_from_again_and_its_contracts_go_on(market, console):
    deal, other, spammer = hired(market), Trainer(market), Trainer(market)
    waiting_id = other.apply(deal.job_id)
    take_down(console, spammer.apply(deal.job_id, letter="Something vile"))
    assert spammer.bid(deal.job_id).status_code == 409

    take_down(console, deal.job_id)

    assert deal.employer.call(f"/jobs/{deal.job_id}/publish").status_code == 409
    assert deal.employer.ask_to_hire(waiting_id).status_code == 409
    assert deal.trainer.hand_in(deal.milestone_id).is_success


def test_the_console_links_to_temporals_lists(market, console):
    buyer = market.buyer()
    job_id = buyer.text_job()["id"]

    for path, queries in {
        f"?q={job_id}": (searches.waiting_work(job_id), searches.waiting_submissions(job_id)),
        f"/accounts/{buyer.id}": (searches.pending_approvals(buyer.id),),
        "/queues": (searches.stuck_payouts(), searches.needing_an_operator()),
    }.items():
        page = console.http.get(f"/console{path}").text
        for query in queries:
            assert f'/namespaces/default/workflows?query={quote(query)}"' in page


def test_an_entry_is_reported_and_taken_down_in_a_browser(market, console, open_page):
    drop, person = Drop(market), market.contributor()
    ok(drop.enter(person, MARKUP))
    desk, operator = open_page(drop.sender), open_page(console.operator)
    ok(drop.cancel())
    drop.await_status("awaiting_ranking")

    desk.goto(f"/desk/drops/{drop.id}")
    desk.get_by_role("link", name="Report this entry").click()
    desk.get_by_label("What is wrong with it?").fill(MARKUP)
    inspect(desk, "report")
    press(desk, "Send the report")
    desk.wait_for_url("/desk")
    for name, path in {"reports": "/console/queues", "found": f"/console?q={drop.id}"}.items():
        operator.goto(path)
        assert MARKUP in operator.text_content("main")
        inspect(operator, name)
    entry = operator.get_by_role("listitem").filter(has_text="Drop entry")
    entry.get_by_text("Take it down", exact=True).click()
    entry.get_by_label("Reason, for the log").fill("Markup")
    press(operator, "Take the drop entry down")

    assert drop.await_status("failed")
    assert books(market, drop.sender) == {"available": 1000}
