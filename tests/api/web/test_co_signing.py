"""An agent's human, in a real browser."""

import json

from opentrain import verify_webhook_signature
from playwright.sync_api import expect

from tests.support.agents import API, Agent, approval, ask, new_email, subscribe
from tests.support.browser import MARKUP, inspect, look, press, sign_in
from tests.support.market import ok
from tests.support.waiting import eventually
from tests.support.web import running_site


def test_from_registering_to_the_webhook_for_a_co_signature(market, open_page):
    agent, page = Agent(market, agent_name=MARKUP, organization_name=MARKUP), open_page()

    started = ok(agent.start_claim())
    page.goto("/sandbox/outbox")
    eventually(lambda: page.reload() and page.get_by_text(started["verification_uri"]).count())
    page.get_by_role("link", name=started["verification_uri"]).click()
    page.get_by_text("Sign in to continue").click()
    sign_in(market, page, agent.email)
    page.get_by_label("The code that your agent shows").fill(started["user_code"])
    for label in ("payments:write", "webhooks:manage", "I agree"):
        page.get_by_label(label).check()
    look(page, "claim")
    press(page, "Claim the account")
    expect(page.get_by_text("The account is yours")).to_be_visible()
    agent.key = ok(agent.poll())["access_token"]

    page.goto(ok(agent.post(f"{API}/credits/top-ups", {"amountUsd": 25}), 201)["checkoutUrl"])
    inspect(page, "top-up")
    press(page, "Pay with play money")
    expect(page.get_by_text("Completed")).to_be_visible()

    with running_site("127.0.0.1") as site:
        made = subscribe(agent, site.serve("/hook", b""), "approval.confirmed")
        asked = ask(agent, example_text=MARKUP)
        page.goto(asked["approvalUrl"])
        look(page, "approval")
        press(page, "Confirm $10.00")
        expect(page.get_by_text("Confirmed and carried out")).to_be_visible()
        [post] = eventually(lambda: site.posts)
        ok(agent.delete(f"{API}/webhooks/{made['webhook']['id']}"))

    signature = post.headers["X-OpenTrain-Signature"]
    assert verify_webhook_signature(
        secret=made["secret"], raw_body=post.body.decode(), signature_header=signature
    )
    job_id = approval(agent, asked)["result"]["jobId"]
    assert json.loads(post.body)["data"] == {
        "approvalId": asked["id"],
        "approvalType": "JOB_POST",
        "status": "confirmed",
        "jobId": job_id,
    }
    assert agent.job({"id": job_id})["is_active"]

    page.goto("/desk/team")
    page.get_by_label("Invite by email").fill(f"{market.buyer(0).email}, {new_email()}")
    press(page, "Invite")
    expect(page.get_by_text("We have emailed them")).to_be_visible()
    look(page, "team")
    page.goto("/desk/approvals")
    inspect(page, "approvals")
