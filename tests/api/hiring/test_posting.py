"""From a brief to a public listing."""

import itertools
from datetime import UTC, datetime

from tests.support.agents import API, Agent, new_email, reason
from tests.support.hiring import JOB, Employer, Trainer
from tests.support.market import ok
from tests.support.waiting import together

BRIEF = (
    "Looking for five annotators to classify the sentiment of 20k posts in Spanish, at $18/hr. "
    "You must live in Mexico."
)


def found(market, **query):
    return [job["id"] for job in ok(market.http.get(f"{API}/jobs", params=query))["jobs"]]


def word():
    return "z" + new_email()[:12]


def test_a_brief_is_read_by_rules_and_its_gaps_are_asked_for(market):
    employer = Employer(market, 0)

    draft = ok(employer.call("/job-drafts", {"source": {"type": "text", "text": BRIEF}}))

    assert draft["parser"]["source"] == "rules"
    assert (
        draft["normalizedFields"].items()
        >= {
            "paymentType": "PAY_PER_HOUR",
            "pricePerHour": 18,
            "headcount": 5,
            "dataVolume": 20_000,
            "languages": ["Spanish"],
            "countries": ["MX"],
        }.items()
    )
    [gap] = draft["missingFields"]
    refused = employer.call(f"/jobs/{draft['jobId']}/publish")
    assert ok(refused, 400)["details"]["missingFields"] == [gap]
    patch = {gap["updateKeys"][0]: gap["enumValues"][0]}
    ready = ok(employer.patch(f"{API}/job-drafts/{draft['jobId']}", patch))
    assert ready["validation"]["publishReady"]


def test_a_guess_is_shown_to_the_employer_and_locks_nobody_out(market):
    employer, words = Employer(market, 0), "Our <raters> are based in Peru."
    job = JOB | {"jobDescription": words}

    draft = ok(employer.call("/job-drafts", {"format": "opentrain_canonical", "job": job}))

    [flag] = draft["lowConfidenceFields"]
    assert (flag["path"], words in flag["reason"]) == ("countries", True)
    page = employer.owner.read(f"/desk/hiring/{draft['jobId']}/edit")
    assert flag["reason"] in page
    ok(employer.call(f"/jobs/{draft['jobId']}/publish"))
    assert Trainer(market).apply(draft["jobId"])


def test_one_key_makes_one_draft_however_often_it_is_sent(market):
    employer, body = Employer(market, 0), {"text": BRIEF, "idempotencyKey": "k"}

    drafts = together(*[lambda: ok(employer.call("/job-drafts", body))["jobId"]] * 4)

    assert [job["id"] for job in employer.read("/jobs/mine")["jobs"]] == list(set(drafts))
    assert ok(Employer(market, 0).call("/job-drafts", body))["jobId"] not in drafts


def test_bad_drafts_and_patches_name_their_cause(market):
    employer = Employer(market, 0)
    bomb = '<!DOCTYPE a [<!ENTITY b SYSTEM "file:///nothing">]><job><title>&b;</title></job>'
    path = f"{API}/job-drafts/{employer.draft()}"

    for body, cause in [
        ({"format": "yaml", "text": "a"}, "supportedFormats"),
        ({"text": "  "}, "empty"),
        ({"text": "a" * 60_001}, "60,000"),
        ({"text": "a\x00b"}, "text"),
        ({"format": "indeed_xml", "xml": bomb}, "XML"),
    ]:
        response = employer.call("/job-drafts", body)
        assert (response.status_code, cause.lower() in response.text.lower()) == (400, True), body
    for patch in (
        {"pricePerHour": -1},
        {"countries": ["Narnia"]},
        {"colour": 1},
        {"headcount": 1e99},
    ):
        assert ok(employer.patch(path, patch), 400)["details"]["field"].startswith(*patch)
    assert employer.patch(path, {}).status_code == 400


def test_a_published_job_is_found_edited_and_closed(market):
    employer, title, since = Employer(market, 0), word(), datetime.now(UTC).isoformat()
    job_id = employer.draft(jobTitle=title, languages=["Welsh"], countries=["Peru"])

    def change():
        feed = ok(market.http.get(f"{API}/jobs/changes", params={"since": since}))
        return [one["eventType"] for one in feed["changes"] if one["jobId"] == job_id]

    assert (found(market, q=title), change()) == ([], [])
    published = [ok(employer.call(f"/jobs/{job_id}/publish")) for _ in range(2)]
    assert [one["alreadyPublished"] for one in published] == [False, True]
    assert published[0]["moderation"] == {"decision": "ALLOW", "reasons": [], "source": "rules"}
    assert change() == ["PUBLISHED"]
    fitting = {"language": "welsh", "country": "pe", "category": "Text Annotation"}
    assert found(market, q=title, payType="FIXED_PRICE", **fitting) == [job_id]
    for other in ({"country": "KE"}, {"payType": "PAY_PER_HOUR"}, {"language": "Thai"}):
        assert found(market, q=title, **other) == []
    assert {"value": "Welsh", "count": 1} in ok(market.http.get(f"{API}/jobs/facets"))["languages"]
    assert employer.patch(f"{API}/job-drafts/{job_id}", {"fixedPrice": 1}).status_code == 409

    ok(employer.patch(f"{API}/jobs/{job_id}", {"jobDescription": "1 < 2", "fixedPrice": 310.5}))
    job = ok(market.http.get(f"{API}/jobs/{job_id}"))
    assert (job["descriptionHtml"], job["pay"]["fixedPrice"]) == ("<p>1 &lt; 2</p>", 310.5)
    assert (title in employer.owner.read(job["url"]), change()) == (True, ["UPDATED"])

    closed = [ok(employer.call(f"/jobs/{job_id}/close")) for _ in range(2)]
    assert [one["alreadyClosed"] for one in closed] == [False, True]
    assert (found(market, q=title), change()) == ([], ["CLOSED"])
    assert ok(market.http.get(f"{API}/jobs/{job_id}"), 404) == {"id": job_id, "status": "closed"}
    assert Trainer(market).bid(job_id).status_code == 404


def test_search_pages_through_each_job_once(market):
    employer, title = Employer(market, 0), word()
    ids = [employer.publish(jobTitle=title) for _ in range(3)]

    first = ok(market.http.get(f"{API}/jobs", params={"q": title, "limit": 2}))

    rest = found(market, q=title, cursor=first["nextCursor"])
    assert [job["id"] for job in first["jobs"]] + rest == ids[::-1]


def test_moderation_stops_a_draft_and_takes_down_an_edit(market):
    employer, bad = Employer(market, 0), {"jobDescription": "Write to boss@example.com to apply."}
    live = employer.publish()

    blocked = employer.call(f"/jobs/{employer.draft(**bad)}/publish")
    edited = employer.patch(f"{API}/jobs/{live}", bad)

    assert (reason(blocked), reason(edited)) == (
        (403, "moderation_blocked"),
        (409, "moderation_blocked"),
    )
    assert {job["status"] for job in employer.read("/jobs/mine")["jobs"]} == {"DRAFT"}
    assert market.http.get(f"{API}/jobs/{live}").status_code == 404


def test_an_unclaimed_agent_publishes_three_a_day_and_cannot_hire(market):
    agent, body = Agent(market), {"format": "opentrain_canonical", "job": JOB}
    ids = [ok(agent.post(f"{API}/job-drafts", body))["jobId"] for _ in range(5)]

    answers = together(*[lambda i=i: agent.post(f"{API}/jobs/{i}/publish") for i in ids])

    assert sorted(answer.status_code for answer in answers) == [200, 200, 200, 429, 429]
    assert all(0 < int(a.headers["Retry-After"]) <= 86_400 for a in answers if a.is_error)
    proposal_id = Trainer(market).apply(next(a.json()["jobId"] for a in answers if a.is_success))
    hire = agent.post(f"{API}/proposals/{proposal_id}/hire", {"milestone": {"amount": 1}})
    assert reason(hire) == (403, "account_claim_required")


def test_an_invitation_opens_an_unlisted_job_to_one_trainer(market):
    employer, trainer = Employer(market, 0), Trainer(market)
    job_id = employer.publish(visibility="INVITE_ONLY")

    def invite(person, job_id=job_id):
        return employer.call(f"/jobs/{job_id}/invites", {"freelancerId": person.id})

    assert trainer.bid(job_id).status_code == 404
    proposal_id = ok(invite(trainer), 201)["proposalId"]
    assert ok(invite(trainer))["alreadyInvited"]
    assert reason(employer.ask_to_hire(proposal_id)) == (409, "proposal_not_submitted")
    assert trainer.apply(job_id) == proposal_id
    assert [
        reason(invite(market.contributor())),
        reason(invite(Trainer(market, availability="UNAVAILABLE"))),
        reason(invite(trainer, employer.draft())),
    ] == [(409, "not_a_freelancer"), (409, "freelancer_unavailable"), (409, "job_not_published")]


def test_a_search_can_have_a_line_of_dashes(market):
    tag = "z" + new_email()[:12]
    job_id = Employer(market, 0).publish(jobTitle=tag)

    for dashes in ("-" * 40, "- " * 40, "-(" * 40):
        found = ok(market.http.get(f"{API}/jobs", params={"q": f"{tag} {dashes}video"}))["jobs"]
        assert [job["id"] for job in found] == [job_id]


def test_a_draft_can_have_more_words_than_the_search_index_takes(market):
    employer, numbers = Employer(market, 0), itertools.count()

    def words(count):
        """Each is indexed whole and by its halves, at four bytes a letter."""
        halves = (chr(0x20000 + next(numbers)) * 49 for _ in range(2 * count))
        return [f"{half}-{next(halves)}" for half in halves]

    patch = {name: words(250) for name in ("skills", "languages", "labelTypes")}
    patch |= {name: " ".join(words(50)) for name in ("labelingOverview", "datasetDescription")}
    patch["jobDescription"] = " ".join(words(600))

    ok(employer.patch(f"{API}/job-drafts/{employer.draft()}", patch))
