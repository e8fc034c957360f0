"""The desk's list, costs, charts, filters, appeals, statement and play money, below the browser."""

import csv
import io
import re
import tarfile
from collections import Counter
from decimal import Decimal

import httpx
import pytest

from api.app import create_app
from api.gateway import Gateway
from api.web.buying import purchases
from domain.settings import Mode
from store import installation
from store.money import spending, statements
from tests.support.agents import API, mint
from tests.support.drops import RUN
from tests.support.hiring import Employer, hired
from tests.support.market import ok, photo
from tests.support.projects import Project
from tests.support.quality import WRITING
from tests.support.scored import Job
from tests.support.visitor import Visitor, session_for

pytestmark = pytest.mark.slow

FORMULA = '=1+1, "so"'


def listed(desk, path):
    """The kind of each row, in order."""
    return re.findall(r'<td><a href="/desk/(\w+)/', desk.http.get(path).text)


def statement(desk, **days):
    answer = desk.http.get("/desk/statement.csv", params={"first": "2000-01-01"} | days)
    return list(csv.DictReader(io.StringIO(answer.content.decode("utf-8-sig"))))


def appeal(person, work, text, kind="submissions"):
    ok(person.post(f"/work/v1/{kind}/{work['id']}/appeal", {"text": text}), 204)


def test_one_list_has_every_kind_and_no_checks(skipping, monkeypatch):
    buyer = Employer(skipping)
    desk, job = buyer.owner, buyer.text_job()
    skipping.contributor().submit(job)
    for buy in (
        lambda: Project(skipping, buyer, items=1, **WRITING),
        lambda: ok(Job(skipping, buyer).cancel()),
        lambda: ok(buyer.post("/api/jobs/run", RUN), 201),
        buyer.draft,
    ):
        buy()

    assert listed(desk, "/desk") == ["hiring", "drops", "scored", "projects", "jobs"]
    for kind in ("projects", "jobs", "scored", "drops", "hiring"):
        assert listed(desk, f"/desk/{kind}") == listed(desk, f"/desk?kind={kind}") == [kind]
    statuses = ("running", "draft", "cancelled", "to_review", "running&kind=drops", "finished")
    assert [listed(desk, f"/desk?status={status}") for status in statuses] == [
        *(["drops", "projects", "jobs"], ["hiring"], ["scored"], ["jobs"], ["drops"], []),
    ]
    assert "The kind must be one of" in desk.read("/desk?kind=cake")
    assert listed(Visitor(skipping, skipping.buyer(0)), "/desk") == []

    monkeypatch.setattr(purchases, "PAGE_ROWS", 2)
    [older] = re.findall(r'href="(\?[^"]*cursor[^"]*)"', desk.http.get("/desk?status=running").text)
    assert listed(desk, "/desk" + older.replace("&amp;", "&")) == ["jobs"]


def test_a_member_sees_only_the_hiring_that_is_shared_and_a_capped_one_no_statement(skipping):
    deal, member, capped = hired(skipping), skipping.buyer(0), skipping.buyer(0)
    boss = deal.employer
    for inviter, person in ((boss, member), (mint(boss, scopes=["team:write"]), capped)):
        ok(inviter.post(f"{API}/team/invites", {"email": person.email}))
    boss.co_sign(boss.call(f"/milestones/{deal.milestone_id}/approve"))
    seated, outside = Visitor(skipping, member), Visitor(skipping, capped)
    for browser in (seated, outside):
        browser.send(f"/desk/switch/{boss.id}")

    assert re.search(r"Hiring Running 1( of \d+)? hired \$339.95", boss.owner.read("/desk"))
    assert listed(seated, "/desk") == []
    assert [line["job_id"] for line in statement(boss.owner)] == ["", *[deal.job_id] * 3]
    assert [line["job_title"] for line in statement(seated)] == [""] * 4
    assert statement(outside) == []


@pytest.mark.parametrize(
    ("query", "shown"),
    [
        (
            "jobs/new/cost?pay=0.35&pictures_desired=11",
            "$2.695 Marketplace fee $1.155 Total, at most $3.85",
        ),
        (
            "scored/new/cost?price=0.5&files_needed=3",
            "$1.20 Marketplace fee $0.30 Total, held now $1.50",
        ),
        ("drops/new/cost?pack=code&price=", "$2.40 Marketplace fee $0.60 Total $3.00"),
        (
            "hiring/new/cost?price=300",
            "fee $30.00 Contract initiation fee $9.95 Total for one hire $339.95",
        ),
        ("jobs/new/cost?pay=1&pictures_desired=1e99", "Fill in the amounts"),
        ("drops/new/cost?pack=cake", "Fill in the amounts"),
    ],
)
def test_a_form_shows_the_total_and_the_fee(skipping, query, shown):
    assert shown in Visitor(skipping, skipping.buyer(0)).read(f"/desk/{query}")


def test_a_form_shows_the_fee_that_an_operator_has_set(skipping):
    desk, name = Visitor(skipping, skipping.buyer(0)), installation.COLLECTION_FEE_BPS
    skipping.sql("INSERT INTO installation VALUES (%s, '500')", name)
    try:
        assert "fee $0.50" in desk.read("/desk/jobs/new/cost?pay=1&pictures_desired=10")
    finally:
        skipping.sql("DELETE FROM installation WHERE name = %s", name)


def test_charts_and_the_statement_agree_with_the_ledger(skipping, monkeypatch):
    buyer = skipping.buyer()
    project = Project(skipping, buyer, items=10, title=FORMULA, pay_micros=20_001)
    job, desk, today = buyer.text_job(), Visitor(skipping, buyer), skipping.now().date()
    ok(buyer.approve(project.answer(skipping.contributor())))
    skipping.skip(hours=24)
    ok(buyer.approve(project.answer(skipping.contributor())))
    ok(buyer.approve(skipping.contributor().submit(job)))
    ok(buyer.reject(skipping.contributor().submit(job)))
    skipping.contributor().submit(job)
    monkeypatch.setattr(statements, "_BATCH", 3)

    charted, lines = desk.read(f"/desk/projects/{project.id}"), statement(desk)

    assert "Answers paid for 100%" in charted
    assert "Spend by the hour $0.20001" in charted
    assert "Spend by the hour $1.00" in desk.read(f"/desk/jobs/{job['id']}")
    assert "Spent in the last 30 days $1.20001" in desk.read("/desk")
    books = Counter()
    for line in lines:
        assert Decimal(line["amount_usd"]) * 10**6 == int(line["amount_micros"])
        books[line["book"]] += int(line["amount_micros"])
    held = skipping.sql("SELECT book, amount_micros FROM balances WHERE account_id = %s", buyer.id)
    assert (books, lines[-1]["balance_usd"]) == (dict(held), "98.799990")
    assert {line["job_title"] for line in lines} == {"", f"'{FORMULA}", job["title"]}
    before = statement(desk, last=str(today))
    assert 0 < len(before) < len(lines)
    assert before + statement(desk, first=str(skipping.now().date())) == lines

    monkeypatch.setattr(spending, "MAX_PAYMENTS", 1)
    monkeypatch.setattr(spending, "MAX_LINES", 5)
    assert "Spend by the hour $0.100005" in desk.read(f"/desk/projects/{project.id}")
    assert "too many payments to chart" in desk.read("/desk")
    assert "year, month and day" in desk.read("/desk/statement.csv?first=soon")
    assert "cannot be after" in desk.read("/desk/statement.csv?first=2026-02-02&last=2026-02-01")


def test_a_review_is_filtered_and_its_dataset_exported(skipping):
    buyer, known = skipping.buyer(), skipping.contributor()
    job, desk = buyer.text_job(), Visitor(skipping, buyer)
    ok(buyer.approve(known.submit(job, "Porridge, as ever")))
    skipping.skip(minutes=5)
    known.submit(job, "Eggs, 100% fresh")
    skipping.skip(hours=40)
    skipping.contributor().submit(job, "Kippers and tea")

    def shown(query):
        return re.findall("Eggs|Kippers", desk.read(f"/desk/jobs/{job['id']}?{query}"))

    queries = ("only=due_soon", "only=newcomers", "words=kIPP", "words=%25", "words=%00")
    assert [shown(query) for query in queries] == [["Eggs"], ["Kippers"], ["Kippers"], ["Eggs"], []]
    assert "Export the dataset" in desk.read(f"/desk/jobs/{job['id']}")
    exported = desk.http.get(f"/desk/jobs/{job['id']}/export").content
    assert b"Porridge" in exported
    with tarfile.open(fileobj=io.BytesIO(exported)) as tar:
        assert any(name.endswith("croissant.json") for name in tar.getnames())


def test_a_project_is_filtered_by_person_by_flag_and_by_appeal(skipping):
    project, person = Project(skipping, items=2, page_size=1), skipping.contributor()
    desk, review = Visitor(skipping, project.buyer), f"/desk/projects/{project.id}/review"
    first, second = project.answer(person), project.answer(skipping.contributor())
    skipping.sql("UPDATE answers SET is_too_fast = false WHERE submission_id = %s", second["id"])

    def shown(query):
        return re.findall(r'data-id="(.*?)"', desk.http.get(f"{review}?{query}").text)

    theirs = re.search(r"person=[-\w]+", desk.http.get(review).text)[0]
    assert (shown(theirs), shown("only=flagged")) == ([second["id"]], [first["id"]])
    for page in (first, second):
        ok(project.buyer.reject(page, json={"reason": "Careless"}))
    appeal(person, first, "I read every word")
    assert shown("status=rejected&only=appealed") == [first["id"]]
    assert "I read every word" in desk.read(f"{review}?status=rejected")
    assert "See the 1 rejected answer" in desk.read("/desk/appeals")


def test_a_buyer_reads_an_appeal_and_overturns_but_sees_no_withheld_work(skipping):
    buyer, person, other = skipping.buyer(), skipping.contributor(), skipping.contributor()
    job, deleted, desk = buyer.text_job(), buyer.text_job(), Visitor(skipping, buyer)
    rejected = ok(buyer.reject(person.submit(job, "Plain oats"), json={"reason": "Too short"}))
    cancelled = other.submit(deleted, "A secret recipe")
    buyer.delete(f"/v1/jobs/{deleted['id']}")
    appeal(person, rejected, "It is all that I ate")
    appeal(other, cancelled, "I did the work")

    assert "2 appeals are open" in desk.read("/desk")
    assert "It is all that I ate" in desk.read(f"/desk/jobs/{job['id']}?status=rejected")
    assert "No open appeals" in Visitor(skipping, skipping.buyer(0)).read("/desk/appeals")
    appeals = desk.read("/desk/appeals")
    assert re.search("I did the work.*Plain oats.*Too short.*all that I ate.*Overturn", appeals)
    assert ("secret recipe" in appeals, appeals.count("Overturn and pay")) == (False, 1)
    after = desk.send(f"/desk/submissions/{rejected['id']}/overturn")
    assert ("all that I ate" in after, person.see(rejected)["status"]) == (False, "approved")


def test_a_scored_file_is_overturned_only_on_appeal_and_from_escrow(market):
    job = Job(market, files_needed=1, wait_for_review=True)
    desk, slots = Visitor(market, job.buyer), []
    for seed in (1, 2):
        slots.append((slot := job.slot(), file := slot.scored(photo(seed))))
        desk.send(f"/desk/scored/files/{file['id']}", reason="Dull")
    first, second = (f"/desk/scored/files/{file['id']}" for _, file in slots)

    assert "not waiting for your review" in desk.send(first, approve="yes")
    for slot, file in slots:
        appeal(slot.person, file, "The hills are there", "scored-files")
    assert desk.read("/desk/appeals").count("The hills are there Overturn and pay $0.50") == 2
    assert "Spend by the hour $0.50" in desk.send(first, approve="yes")
    assert "This job is completed" in desk.send(second, approve="yes")
    assert (job.credits(), slots[0][0].person.money()) == ((950, 0), (40, 0))
    assert re.findall(
        "hills are there (Overturn|Only an operator)", desk.read("/desk/appeals")
    ) == ["Only an operator"]
    assert b"croissant.json" in desk.http.get(f"/desk/scored/{job.id}/export").content


def test_play_money_is_added_in_the_sandbox(skipping):
    buyer = skipping.buyer(0)
    desk = Visitor(skipping, buyer)

    assert "Add play money" in desk.read("/desk/funds")
    assert "Add from $0.01" in desk.send("/sandbox/funds", amount="0")
    assert desk.post("/sandbox/funds", amount="5", csrf="guess").status_code == 403
    assert "Available $12.34" in desk.send("/sandbox/funds", amount="12.34")


def test_production_has_no_play_money(skipping):
    buyer = skipping.buyer(0)
    settings = skipping.settings.model_copy(update={"mode": Mode.PRODUCTION})
    app = create_app(Gateway(settings, skipping.db, skipping.blobs, skipping.launcher))
    cookies = {"__Host-gleanery_session": session_for(skipping, buyer), "__Host-gleanery_csrf": "a"}

    async def visit():
        options = {"transport": httpx.ASGITransport(app), "base_url": skipping.url}
        async with httpx.AsyncClient(cookies=cookies, **options) as http:
            poured = await http.post("/sandbox/funds", data={"csrf": "a", "amount": "5"})
            return poured.status_code, (await http.get("/desk/funds")).text

    status, funds = skipping.run(visit())

    assert (status, "Download as CSV" in funds, "play money" in funds.lower()) == (404, True, False)
    assert buyer.money() == (0, 0)
