"""The desk's page of people, in a browser."""

import uuid

from playwright.sync_api import expect

from tests.support.browser import MARKUP, fill, follow, look, press
from tests.support.contributors import Worker
from tests.support.market import ok
from tests.support.projects import Project


def test_a_buyer_pays_invites_and_blocks_from_the_desk(market, open_page):
    worker = Worker(market)
    buyer, job = worker.buyer, worker.buyer.text_job()
    invited = Project(market, buyer, items=1, title=MARKUP, invite=[str(uuid.uuid4())])
    ok(buyer.approve(worker.page))
    ok(buyer.reject(market.contributor().submit(job)))
    page = open_page(buyer)

    page.goto(f"/desk/jobs/{job['id']}?status=rejected")
    press(page, "Block its sender")
    expect(page.get_by_text("They are blocked")).to_be_visible()
    follow(page, "People")
    page.get_by_text("Pay a bonus").click()
    fill(page, Amount="2", Reason=MARKUP)
    press(page, "Pay the bonus")
    expect(page.get_by_text("$1.40 in bonuses")).to_be_visible()
    page.get_by_text("Invite to a project").click()
    look(page, "desk-people")
    press(page, "Invite")
    expect(page.get_by_text("They are invited")).to_be_visible()
    assert worker.id in invited.read()["invite"]
    press(page, "Block")
    expect(page.get_by_role("button", name="Unblock")).to_have_count(2)
    page.get_by_role("button", name="Unblock").first.click()
    expect(page.get_by_text("They can work for you again")).to_be_visible()
    assert not worker.record()["is_blocked"]

    theirs = open_page(worker.person)
    theirs.goto("/earnings")
    look(theirs, "earnings-bonus")
