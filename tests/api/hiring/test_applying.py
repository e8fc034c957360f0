"""A trainer's way from a profile to a proposal."""

from tests.support.agents import API, new_email, reason, updates
from tests.support.hiring import PROFILE, Employer, Trainer, applied
from tests.support.market import ok, refusal
from tests.support.visitor import Visitor

QUESTIONS = [{"label": "Years?", "type": "number"}, {"label": "Portfolio?", "type": "url"}]


def test_jobs_are_recommended_by_fit_searched_and_saved(market):
    employer, tag = Employer(market, 0), "z" + new_email()[:12]
    good = employer.publish(jobTitle=tag, languages=["Swahili"])
    poor = employer.publish(jobTitle=tag, dataType="Image", labelTypes=["Bounding Box"])
    abroad = employer.publish(jobTitle=tag, countries=["PE"])
    skills = {"data_types": ["text"], "label_types": ["classification"], "level": "EXPERT"}
    trainer = Trainer(market, languages=[{"language": "Swahili"}], **skills)

    def seen(**query):
        listings = ok(trainer.get("/work/v1/listings", q=tag, **query))["listings"]
        return {one["job"]["id"]: one["match_score"] for one in listings}

    assert list(seen(tab="recommended").items()) == [(good, 1), (poor, 0.29)]
    assert (list(seen()), list(seen(data_type="image"))) == ([abroad, poor, good], [poor])
    ok(trainer.request("PUT", f"/work/v1/listings/{poor}/saved"), 204)
    assert list(seen(tab="saved")) == [poor]
    ok(trainer.delete(f"/work/v1/listings/{poor}/saved"), 204)
    assert seen(tab="saved") == {}
    assert refusal(trainer.bid(abroad)) == (403, "geo_restricted")


def test_with_no_model_the_interview_has_fixed_questions_and_no_score(market):
    employer, trainer = Employer(market, 0), Trainer(market)
    job_id = employer.publish(screeningFields=QUESTIONS)

    def asked(text=None):
        return trainer.reply(job_id, text)["turns"][-1]["content"]

    assert refusal(trainer.bid(job_id)) == (409, "interview_required")
    assert asked().endswith("Years?")
    assert asked("ages") == "Please answer with a number. Years?"
    assert asked("about three") == asked() == "Portfolio?"
    assert employer.read(f"/jobs/{job_id}/proposals")["proposals"] == []
    assert trainer.reply(job_id, "It is at example.org/work.")["is_complete"]
    proposal_id = trainer.apply(job_id)

    interview = employer.read(f"/proposals/{proposal_id}/interview")["interview"]
    assert (interview["score"], interview["source"]) == (None, "rules")
    assert [one["answer"] for one in interview["answers"]] == ["3", "example.org/work"]
    assert [event["type"] for event in updates(employer)["events"]] == ["proposal.received"]
    sheet = employer.owner.http.get(f"/desk/hiring/{job_id}/answers.csv").text.splitlines()
    assert sheet[0].endswith('"Years?","Portfolio?"')
    assert sheet[1].endswith('"3","example.org/work"')


def test_who_may_bid_and_how_often(market):
    deal = applied(market)
    blank, own = market.contributor(), market.acting_as(type(market.contributor()), deal.employer)
    ok(own.request("PUT", "/work/v1/profile", json={"first_name": "A", "country": "KE"}))

    assert refusal(Trainer.bid(blank, deal.job_id)) == (409, "profile_incomplete")
    assert refusal(Trainer.bid(own, deal.job_id)) == (403, "own_job")
    assert deal.trainer.bid(deal.job_id).status_code == 409
    assert [Trainer(market).bid(deal.job_id, bid).status_code for bid in (0, 1e12)] == [400, 400]
    ok(deal.trainer.delete(f"/work/v1/proposals/{deal.proposal_id}"), 204)
    assert reason(deal.employer.ask_to_hire(deal.proposal_id)) == (409, "proposal_not_submitted")
    assert deal.trainer.apply(deal.job_id, 250) == deal.proposal_id


def test_a_trainer_learns_of_a_decline_and_of_no_other_mark(market):
    deal = applied(market)

    def after(status):
        ok(deal.employer.patch(f"{API}/proposals/{deal.proposal_id}", {"status": status}))
        listed = deal.employer.read(f"/jobs/{deal.job_id}/proposals", status=status)["proposals"]
        return len(listed), ok(deal.trainer.get("/work/v1/proposals"))["proposals"][0]["status"]

    assert [after(status) for status in ("SHORTLISTED", "NOT_A_FIT", "DECLINED")] == [
        (1, "pending"),
        (1, "pending"),
        (1, "declined"),
    ]


def test_a_profile_is_seen_by_those_whom_its_trainer_chooses(market):
    employer, stranger = Employer(market, 0), Visitor(market)

    def statuses(visibility):
        slug = Trainer(market, visibility=visibility).slug
        page = stranger.http.get(f"/profile/{slug}")
        assert page.is_error or page.headers["X-Robots-Tag"] == "noindex"
        return page.status_code, employer.get(f"{API}/freelancers/{slug}").status_code

    assert list(map(statuses, ("public", "signed_in", "private"))) == [
        (200, 200),
        (404, 200),
        (404, 404),
    ]


def test_a_resume_fills_only_what_is_empty_and_saves_nothing(market):
    trainer = Trainer(market)
    resume = "Other Name\nData annotator\n\nLanguages\nSwahili (native), English (fluent)\n"

    def read(content):
        return trainer.post("/work/v1/profile/resume", files={"file": content})

    filled = ok(read(resume.encode("utf-16")))
    assert (filled["first_name"], len(filled["languages"])) == ("Trainer", 2)
    assert ok(trainer.get("/work/v1/profile"))["profile"]["languages"] == []
    assert refusal(read(b"%PDF-1.4 and nothing else")) == (400, "unreadable_resume")


def test_a_private_profile_opens_to_an_employer_only_with_a_bid(market):
    employer, other, trainer = Employer(market, 0), Employer(market, 0), Trainer(market)
    job_id, path = employer.publish(), f"{API}/freelancers/{trainer.slug}"
    invited = ok(employer.call(f"/jobs/{job_id}/invites", {"freelancerId": trainer.id}), 201)
    hidden = PROFILE | {"visibility": "private", "bio": "I keep bees"}
    ok(trainer.request("PUT", "/work/v1/profile", json=hidden))
    pages = (f"/profile/{trainer.slug}", f"/desk/proposals/{invited['proposalId']}")

    def seen():
        texts = (employer.get(path).text, *map(employer.owner.read, pages))
        return ["I keep bees" in text for text in texts]

    assert seen() == [False] * 3
    trainer.apply(job_id)
    assert seen() == [True] * 3
    assert other.get(path).status_code == 404


def test_a_bid_on_a_closed_job_can_be_withdrawn_from_its_page(market):
    deal = applied(market)
    ok(deal.employer.call(f"/jobs/{deal.job_id}/close"))

    assert "Withdraw" in Visitor(market, deal.trainer).read("/contracts").partition("Proposals")[2]


def test_a_surname_that_is_also_a_kind_of_entry_hides_no_entry(market):
    trainer = Trainer(market, last_name="Work", entries=[{"kind": "work", "title": "Baker"}])

    assert "Baker" in Visitor(market, trainer).read(f"/profile/{trainer.slug}")
