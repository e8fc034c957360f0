"""Nobody starts work without agreeing, and their work records what they agreed to."""

import re

import pytest

from tests.support.agents import new_email, signed_in
from tests.support.consent import (
    CONSENT,
    agree,
    change_terms,
    exported,
    first_terms_afterwards,
    newcomer,
    rights_in,
)
from tests.support.console import Console
from tests.support.drops import Drop
from tests.support.hiring import Employer, Trainer
from tests.support.market import ok, photo, refusal
from tests.support.projects import Project
from tests.support.scored import Job
from tests.support.visitor import Visitor

REQUIRED = (403, "consent_required")


@pytest.fixture
def site(skipping):
    with first_terms_afterwards(skipping):
        yield skipping


def test_every_kind_of_work_asks_once_and_what_is_under_way_outlasts_a_change(site):
    buyer, person = site.buyer(), newcomer(site, Trainer(site))
    job, project, scored, drop = buyer.text_job(), Project(site, buyer), Job(site), Drop(site)
    listing_id = Employer(site).publish()
    pages = [f"/task/{job['id']}", f"/projects/{project.id}", f"/scored/{scored.id}"]
    pages += [f"/drops/{drop.id}", f"/jobs/{listing_id}/apply"]
    browser = Visitor(site, person)
    refused = [
        person.send(job),
        project.ask_for_page(person),
        scored.accept(person),
        drop.claim(person),
        drop.enter(person),
        person.bid(listing_id),
    ]
    assert [(one.status_code, "consent_required" in one.text) for one in refused] == [
        (403, True)
    ] * 6
    assert all("Before you start" in browser.read(page) for page in pages)
    how = r'/consent\?to=terms, .* POST /work/v1/consent with {"version": 1, "to": \["terms"\]}'
    assert re.search(how, refused[0].json()["detail"])

    agree(person)
    sent = person.submit(job, "The first", key="once")
    page, slot, _ = project.take(person), scored.slot(person), ok(drop.claim(person), 201)
    proposal = {"id": person.apply(listing_id, 10)}
    change_terms(site)

    assert person.submit(job, "The first", key="once")["id"] == sent["id"]
    assert project.take(person)["id"] == page["id"]
    assert not any("Agree and continue" in browser.read(one) for one in pages[1:4])
    done = [
        project.answer(person, page),
        ok(slot.send(), 201),
        ok(drop.enter(person))["submission"],
    ]
    versions = [rights_in(person, one)["consent"]["terms_version"] for one in (*done, proposal)]
    assert versions == [1] * 4
    assert refusal(project.ask_for_page(person)) == REQUIRED
    assert "The terms have changed" in browser.read(pages[1])
    assert refusal(person.post(CONSENT, {"version": 1})) == (409, "terms_changed")
    agree(person)
    for one in (person, site.contributor()):  # the second was made by the sandbox's API
        assert rights_in(one, project.answer(one))["consent"]["terms_version"] == 2


def test_a_face_has_its_own_consent_and_an_export_says_what_each_person_agreed_to(site):
    buyer, person, earlier = site.buyer(), newcomer(site), site.contributor()
    job = buyer.image_job(shows_people=True, permitted_use=" Testing a <b>door</b>\ncamera ")
    browser, path = Visitor(site, person), f"/task/{job['id']}"
    agree(person)

    assert refusal(person.send(job, file=photo(1))) == REQUIRED
    asked = browser.read(path)
    assert "may be used for: Testing a <b>door</b> camera" in asked
    assert ("pictures of my face" in asked, "I am 18" in asked) == (True, False)
    form = {"version": "1", "asked": "face", "next": path}
    assert "Tick each box" in browser.send("/consent", **form)
    assert "Your photo" in browser.send("/consent", face="on", **form)

    old, new = earlier.submit(job, file=photo(2)), person.submit(job, file=photo(1))
    site.sql("DELETE FROM work_consents WHERE id = %s", old["id"])
    buyer.bulk("approve", [old, new])
    rows, card = exported(buyer.get(f"/v1/jobs/{job['id']}/export"))
    assert [(row["terms_version"], row["consented_to"]) for row in rows] == [
        ("not recorded", "not recorded"),
        ("1", "terms,face"),
    ]
    assert "    Testing a <b>door</b> camera" in card
    assert new["consent"]["permitted_use"] == job["permitted_use"]
    assert ok(person.get(CONSENT))["missing"] == ["voice"]


def test_an_operator_replaces_the_texts_and_earlier_versions_stay(site):
    console, reader = Console(site), Visitor(site)
    assert all("had no legal review" in reader.read(path) for path in ("/terms", "/privacy"))
    texts = {"terms": "## Rules\n\n<script>x</script> Be good.", "privacy": "We keep little."}

    assert "Each text is needed" in console.do("terms", terms="Only this")
    assert "Version 2 is published" in console.do("terms", **texts)
    assert "no new version" in console.do("terms", **texts)
    console.do("terms/contact", contact="law@example.com")

    assert re.search("version 2.* <script>x</script> Be good.* law@example", reader.read("/terms"))
    assert "We keep little" in reader.read("/privacy")
    assert re.search("has been replaced.* no legal review", reader.read("/terms?version=1"))
    for version in ("3", "0", "9" * 30, "x"):
        assert reader.http.get(f"/terms?version={version}").status_code == 404


def test_accepting_the_buyers_terms_leads_where_the_person_was_going(site):
    going, lost = (signed_in(site, new_email()) for _ in range(2))
    going.read("/desk/jobs/new")

    going.send(going.here, agree="on")
    lost.send("/desk/terms?next=//example.com", agree="on")

    assert (going.here, lost.here) == ("/desk/jobs/new", "/desk")
