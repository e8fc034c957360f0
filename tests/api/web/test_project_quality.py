"""Gold, practice and checks in a real browser, for their buyer and for contributors."""

import pytest
from playwright.sync_api import expect

from tests.support.browser import MARKUP, inspect, press
from tests.support.market import ok
from tests.support.projects import Project
from tests.support.quality import GOLD, WRITING, Checks, Guarded, gold, right, work, wrong
from tests.support.waiting import eventually


@pytest.fixture
def market(skipping):
    return skipping


def test_a_newcomer_practises_and_is_told_plainly_when_barred(market, open_page):
    example = {"data": {"text": "Review 77"}, "gold": right(77), "practice": {"why": MARKUP}}
    project, person = Guarded(market, items=[example, *work(12), *gold(8)]), market.contributor()
    page = open_page(person)
    page.goto(f"/projects/{project.id}")
    expect(page.locator("#brief")).to_contain_text("more than 30% of those wrong")

    press(page, "Practise first, on one example")
    expect(page.locator("#lesson")).to_be_hidden()
    page.locator("#trying").get_by_text("kind", exact=True).click()

    expect(page.locator("#right-in-words")).to_have_text("unkind")
    expect(page.locator("#because")).to_have_text(MARKUP)
    inspect(page, "project-practice")
    assert project.read()["answers_wanted"] == 12  # no page has been taken
    project.do(person, wrong, pages=2)
    page.locator("#onward").click()
    expect(page.locator("#ended")).to_contain_text("You cannot go on with this project")


def test_a_checker_sees_the_item_beside_its_answer_and_votes(market, open_page):
    project = Project(market, items=1, **WRITING)
    project.answer(market.contributor(), values={"caption": MARKUP})
    checks, page = Checks(project), open_page(market.contributor())
    page.goto(f"/projects/{checks.id}")

    press(page, "Start")
    expect(page.locator("#item .datum")).to_have_text(
        ["Review 0", f"Their answer to: Caption{MARKUP}"]
    )
    inspect(page, "project-check")
    page.locator("#item").get_by_text("no", exact=True).click()
    press(page, "Hand in and stop")

    expect(page.locator("#ended")).to_contain_text("You handed in 1 answer")
    assert project.results()[0]["answers"][0]["check"] == {"yes": 0, "no": 1, "passed": None}


def test_a_buyer_sets_quality_in_the_form_and_sees_what_it_found(market, open_page):
    buyer = market.buyer()
    page = open_page(buyer)
    first = Guarded(market, buyer, overlap={"min": 2, "max": 4}, gold=GOLD | {"share": 0.8})
    page.goto(f"/desk/projects/new?copy={first.id}")
    page.wait_for_selector("#building[data-ready]")

    page.get_by_label("Sure enough at").fill("2")
    expect(page.locator('[name="adaptive.confidence"]')).to_have_attribute("aria-invalid", "true")
    page.get_by_label("Sure enough at").fill("0.9")
    inspect(page, "desk-project-quality")
    press(page, "Save as a draft")
    page.wait_for_selector("#cost")

    made = ok(buyer.get("/v1/projects"))["projects"][0]
    assert made["overlap"] == {"min": 2, "max": 4, "confidence": 0.9}
    assert (made["gold"], made["review"], made["check"]) == (GOLD | {"share": 0.8}, "auto", None)
    first.do(market.contributor(), wrong)
    page.goto(f"/desk/projects/{first.id}/review?status=rejected")
    eventually(lambda: page.reload() and page.get_by_text("Wrong on gold", exact=True).count() == 4)
    inspect(page, "desk-project-findings")
