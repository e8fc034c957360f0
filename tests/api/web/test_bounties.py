"""Scored jobs and drops, in a real browser."""

import pytest
from playwright.sync_api import expect

from tests.support.browser import MARKUP, fill, follow, inspect, look, press
from tests.support.market import photo
from tests.support.scored import blurred
from tests.support.waiting import eventually

pytestmark = pytest.mark.slow


def as_upload(content):
    return {"name": "a.jpg", "mimeType": "image/jpeg", "buffer": content}


def test_a_scored_job_from_posting_to_rating(market, open_page):
    desk, page = open_page(market.buyer()), open_page(person := market.contributor())
    desk.goto("/desk/scored/new")
    desk.get_by_text("More requirements").click()
    fill(desk, Description=MARKUP, Files_needed="2", batch="2", Price="0.50")
    fill(desk, Latitude="30.2", Longitude="-97.7", Radius="5")
    expect(desk.get_by_text("Nothing judges whether a file")).to_contain_text("waits for you")
    inspect(desk, "scored-new")
    press(desk, "Post and pay")
    expect(desk.get_by_text("Your job is posted")).to_be_visible()

    page.context.grant_permissions(["geolocation"])
    page.context.set_geolocation({"latitude": 30.21, "longitude": -97.7})
    page.goto("/scored")
    look(page, "scored-jobs")
    follow(page, MARKUP)
    press(page, "Take a slot")
    expect(page.get_by_text("You can send 2 more")).to_be_visible()
    page.wait_for_load_state()
    page.get_by_label("Take or choose").set_input_files(
        [as_upload(photo(1)), as_upload(blurred(2))]
    )
    expect(page.get_by_text("You have one more try")).to_be_visible()
    look(page, "scored-job")
    page.get_by_label("Try again").set_input_files(as_upload(photo(2)))
    expect(page.get_by_text("Unless the buyer rejects it")).to_have_count(2)

    desk.reload()
    look(desk, "scored-review")
    for left in (1, 0):
        desk.get_by_role("button", name="Approve").first.click()
        expect(desk.get_by_role("button", name="Approve")).to_have_count(left)
    desk.get_by_label("Stars", exact=True).select_option("5")
    look(desk, "scored-desk")
    press(desk, "Rate the job")
    expect(desk.get_by_text("Thank you")).to_be_visible()
    desk.goto("/desk/scored")
    look(desk, "scored-list")
    assert person.money() == (80, 0)


def test_a_drop_from_its_price_to_its_ranking(market, open_page):
    desk, page = open_page(market.buyer()), open_page(person := market.contributor())
    desk.goto("/desk/drops/new")
    fill(desk, The_task=MARKUP, Variables="SITE=example.org")
    inspect(desk, "drop-new")
    press(desk, "Continue to payment")
    press(desk, "Pay $1.00 and start")
    expect(desk.get_by_text("its clock is running")).to_be_visible()

    page.goto("/drops")
    look(page, "drops")
    follow(page, MARKUP)
    press(page, "Claim a place")
    expect(page.get_by_text("example.org")).to_be_visible()
    fill(page, Your_entry=MARKUP)
    page.get_by_label("A file").set_input_files(
        {"name": "a.md", "mimeType": "text/plain", "buffer": b"A"}
    )
    look(page, "drop")
    press(page, "Enter")
    expect(page.get_by_text("Your entry is in")).to_be_visible()

    with desk.expect_navigation():
        press(desk, "Cancel")
    eventually(lambda: desk.reload() and desk.get_by_label("Grade").count())
    desk.get_by_label("Grade").select_option("S")
    look(desk, "drop-ranking")
    press(desk, "Rank, and pay the first")
    expect(desk.get_by_text("Rank 1, grade S")).to_be_visible()
    desk.goto("/desk/drops")
    look(desk, "drops-desk")
    assert person.money() == (80, 0)
