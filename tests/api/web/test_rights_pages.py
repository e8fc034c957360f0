"""A newcomer agrees, works, and withdraws the work, in a browser."""

from playwright.sync_api import expect

from tests.support.browser import MARKUP, agree_to, follow, inspect, look, press
from tests.support.consent import change_terms, first_terms_afterwards, newcomer
from tests.support.market import ok


def test_work_that_meets_new_terms_is_kept_sent_after_agreeing_and_withdrawn(market, open_page):
    buyer, page = market.buyer(), open_page(newcomer(market))
    job = buyer.text_job(permitted_use=MARKUP)
    page.goto(f"/task/{job['id']}")
    look(page, "consent")
    agree_to(page, "I am 18 or older")
    page.wait_for_selector("#delivery[data-ready]")
    page.get_by_label("Your text").fill("The rain came early this year.")

    with first_terms_afterwards(market):
        change_terms(market)
        press(page, "Send it")
        expect(page.get_by_role("alert")).to_contain_text("The terms have changed")
        page.reload()
        agree_to(page, "I am 18 or older")
        expect(page.locator("#sent")).to_be_visible()

    ok(buyer.approve(buyer.submissions(job)[0]))
    page.goto("/submissions")
    follow(page, "What you agreed to, and withdrawing")
    look(page, "consent-of-work")
    press(page, "Withdraw this work")
    expect(page.get_by_role("status")).to_contain_text("You withdrew this work")
    page.goto("/terms")
    inspect(page, "terms-for-contributors")
