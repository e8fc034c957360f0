import html
import re
import secrets

import pytest

from tests.support import scored
from tests.support.drops import RUN, Drop
from tests.support.hiring import Employer, hired
from tests.support.mailboxes import alias_of
from tests.support.market import ok, photo, refusal
from tests.support.projects import Project
from tests.support.visitor import Visitor

GOOD = {"relevance": 5, "completeness": 5, "reasoning": "Hills."}
SENTENCES = ("Porridge with honey", "Two eggs on rye", "Only black coffee", "Cold rice and fish")


@pytest.fixture
def word():
    """By which a test finds its own jobs among those of the others."""
    return "".join(secrets.choice("bcdfgklmnprtvz") for _ in range(10))


def links_on(visitor, path, pattern):
    return [html.unescape(link) for link in re.findall(pattern, visitor.http.get(path).text)]


def listed(visitor, query):
    return links_on(visitor, f"/feed?{query}", r'<h3><a href="/(\w+)/')


def test_every_kind_is_in_one_list_by_hourly_pay_and_can_be_filtered(skipping, word):
    buyer, anyone = skipping.buyer(), Visitor(skipping)
    buyer.text_job(instructions=f"a sentence about {word}", language="sw")
    Project(skipping, buyer, items=1, title=word, language="pt-BR", pay_micros=30_000)
    scored.Job(skipping, buyer, title=word)
    Drop(skipping, prompt=f"Taglines for {word}", price_cents=100, time_limit_seconds=600)
    by_the_hour = {"paymentType": "PAY_PER_HOUR", "pricePerHour": 25, "languages": ["Swahili"]}
    Employer(skipping).publish(jobTitle=f"Sort {word}", **by_the_hour)

    assert listed(anyone, f"q={word}") == ["jobs", "scored", "projects", "task", "drops"]
    page = anyone.read(f"/feed?q={word}")
    for figure in ("$25.00 an hour The buyer's offer", "$2.10 an hour Only an estimate"):
        assert figure in page
    assert listed(anyone, f"q={word}&can=label") == ["jobs", "projects"]
    assert listed(anyone, f"q={word}&can=photo&can=write") == ["scored", "task", "drops"]
    assert listed(anyone, f"q={word}&kind=image") == ["scored"]
    assert listed(anyone, f"q={word}&language=sw") == ["jobs", "scored", "task"]
    assert listed(anyone, f"q={word}&language=pt&can=label") == ["projects"]
    assert listed(Visitor(skipping, buyer), f"q={word}") == ["jobs", "drops"]
    assert "No job matches" in anyone.read(f"/feed?q={word}x+{'-' * 40}video")
    assert "No job matches" in anyone.read(f"/feed?q={word}&language=<b>&can=label&can=fly")


def test_showing_more_reaches_every_job_once(skipping, word, monkeypatch):
    buyer, anyone = skipping.buyer(), Visitor(skipping)
    ids = [buyer.text_job(instructions=f"about {word}", pay_rate=10 + n)["id"] for n in range(4)]
    monkeypatch.setattr("api.web.feed.PAGE_LENGTH", 2)
    for module in ("store.work.feed", "domain.work.offers"):
        monkeypatch.setattr(f"{module}.RANKED_AT_ONCE", 3)

    seen, following = [], [f"/feed?q={word}&can=write"]
    while following:
        seen += links_on(anyone, following[0], r'<h3><a href="/task/([^"]+)')
        following = links_on(anyone, following[0], r'href="([^"]+)">Show more jobs')

    assert seen == ids[::-1]


def test_a_tasks_pay_is_measured_from_opening_it_and_without_the_buyers_aliases(skipping, word):
    buyer, anyone = skipping.buyer(), Visitor(skipping)
    job = buyer.text_job(instructions=f"about {word}", hourly_cap=60, daily_cap=60)
    people = [skipping.contributor() for _ in range(3)]
    for person in people:
        Visitor(skipping, person).read(f"/task/{job['id']}")
    earlier = "UPDATE job_visits SET opened_at = opened_at - interval '1 hour' WHERE job_id = %s"
    skipping.sql(earlier, job["id"])
    sent = [person.submit(job, text) for person, text in zip(people, SENTENCES, strict=False)]
    buyer.bulk("approve", sent[:2])
    assert "$42.00 an hour Only an estimate" in anyone.read(f"/feed?q={word}")

    ok(buyer.reject(sent[2]))

    assert "$0.35 an hour Measured from 3 people" in anyone.read(f"/feed?q={word}")
    as_alias = "UPDATE submissions SET contributor_id = %s WHERE id = %s"
    skipping.sql(as_alias, alias_of(skipping, buyer).id, sent[2]["id"])
    try:
        assert "Only an estimate" in anyone.read(f"/feed?q={word}")
    finally:
        skipping.sql(as_alias, people[2].id, sent[2]["id"])


def test_a_projects_and_a_scored_jobs_pay_are_measured_from_taking_the_work(skipping, word, model):
    project = Project(skipping, title=word, pay_micros=200_000)
    job = scored.Job(skipping, title=word, files_needed=4)
    model.will_say(GOOD, GOOD, GOOD)
    for seed in range(3):
        person = skipping.contributor()
        ok(project.buyer.approve(project.answer(person)))
        job.slot(person).scored(photo(seed))
    earlier = "UPDATE {} SET created_at = created_at - interval '1 hour' WHERE {} = %s"
    skipping.sql(earlier.format("pages", "project_id"), project.id)
    skipping.sql(earlier.format("slots", "job_id"), job.id)

    page = Visitor(skipping).read(f"/feed?q={word}")

    assert re.findall(r"(\S+) an hour Measured from 3 people", page) == ["$0.70", "$0.40"]


def test_a_buyer_raises_the_caps_within_limits_and_pays_no_more(skipping):
    buyer, person = skipping.buyer(), skipping.contributor()
    job = buyer.text_job(visibility="private")
    ok(person.join(job))
    skipping.skip_to_top_of_hour()
    for text in SENTENCES[:3]:
        person.submit(job, text)
    assert (job["hourly_cap"], job["daily_cap"]) == (3, 8)
    assert refusal(person.send(job, SENTENCES[3])) == (429, "hourly_cap")
    assert "from one person this hour" in Visitor(skipping, person).read(f"/task/{job['id']}")
    for caps in ({"hourly_cap": 61}, {"daily_cap": 201}, {"hourly_cap": 2}, {"daily_cap": -1}):
        assert next(iter(caps)) in ok(buyer.edit(job, **caps), 400)["detail"]
    assert skipping.buyer().edit(job, hourly_cap=4).status_code == 404

    raised = ok(buyer.edit(job, hourly_cap=4))

    person.submit(job, SENTENCES[3])
    assert refusal(person.send(job, "A mango")) == (429, "hourly_cap")
    assert (raised["pay_rate"], raised["pictures_desired"]) == (100, 10)
    assert ok(buyer.edit(job, pictures_desired=11))["hourly_cap"] == 4
    assert ok(buyer.edit(job, hourly_cap=None))["hourly_cap"] == 3


def test_the_wage_floor_warns_the_buyer_of_every_kind_and_refuses_nothing(skipping, monkeypatch):
    buyer, employer = skipping.buyer(), Employer(skipping)
    assert buyer.text_job()["warnings"] == []
    monkeypatch.setitem(skipping.settings.__dict__, "wage_floor_cents", 2000)

    job = buyer.text_job()
    listing_id = employer.draft(paymentType="PAY_PER_HOUR", pricePerHour=19)

    for answer in (
        job,
        Project(skipping, buyer, items=1).read(),
        scored.Job(skipping, buyer).read(),
        ok(buyer.post("/api/jobs/run", RUN | {"time_limit_seconds": 3600}), 201),
        ok(employer.call(f"/jobs/{listing_id}/publish")),
    ):
        assert "wage floor of $20.00" in " ".join(answer["warnings"])
    desk = Visitor(skipping, buyer)
    assert "at least $20.00 an hour" in desk.read("/desk/jobs/new")
    assert "only 3 in an hour" in desk.read(path := f"/desk/jobs/{job['id']}/edit")
    form = {"instructions": job["instructions"], "pay": "1", "hourly_cap": "30", "daily_cap": "30"}
    assert "wage floor" not in desk.send(path, **form)
    assert buyer.job(job)["daily_cap"] == 30


def test_my_work_and_earnings_have_a_line_for_every_kind(skipping, model, monkeypatch):
    person = hired(skipping).trainer
    buyer = skipping.buyer()
    ok(buyer.approve(person.submit(buyer.text_job())))
    ok(buyer.approve(Project(skipping, buyer).answer(person)))
    job = scored.Job(skipping, buyer)
    model.will_say(GOOD)
    job.slot(person).scored()
    job.slot(person)
    drop = Drop(skipping)
    ok(drop.enter(person))
    mine, places = Visitor(skipping, person), r'<a href="/(\w+)/[\w-]{36}" dir'

    work = ["drops", "scored", "scored", "projects", "task", "contracts"]
    assert sorted(links_on(mine, "/submissions", places)) == sorted(work)
    for words in ("In review Contest", "Not sent Rated by stars", "$300.00 To do Contract"):
        assert words in mine.read("/submissions")
    assert links_on(mine, "/earnings", places) == ["scored", "projects", "task"]
    assert re.search(r"Earned.* \$0.40 .* \$0.07 .* \$0.70", mine.read("/earnings"), re.I)
    for path in ("/submissions", "/earnings"):
        assert links_on(Visitor(skipping, buyer), path, places) == []

    monkeypatch.setattr("api.web.earnings.PAGE_LENGTH", 2)
    for path, count in (("/submissions", 6), ("/earnings", 3)):
        seen, following = [], [""]
        while following:
            seen += links_on(mine, path + following[0], places)
            following = links_on(mine, path + following[0], r'href="([^"]+)">Show older')
        assert len(seen) == count
