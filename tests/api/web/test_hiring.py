"""Hiring's three guides call by call, and an employer with no agent, in a real browser."""

import csv
import io

import pytest
from playwright.sync_api import expect

from tests.support.agents import API, Agent, approval, updates
from tests.support.browser import MARKUP, fill, follow, inspect, look, press
from tests.support.hiring import Employer, Trainer
from tests.support.market import ok
from tests.support.visitor import operator_of

BRIEF = (
    "Wanted: 10 annotators to draw bounding boxes on 50,000 dashcam images, "
    "for a fixed price of $450. English required."
)


@pytest.mark.slow
def test_an_agent_posts_evaluates_hires_and_pays(market, open_page):
    agent, person = Agent(market), market.contributor()
    theirs = open_page(person)

    def call(path, body=None, status=200):
        return ok(agent.post(API + path, body), status)

    def read(path, **params):
        return ok(agent.get(API + path, **params))

    # Post a job, before any human is involved.
    assert read("/job-drafts/capabilities")
    source = {"type": "text", "externalId": "b7", "idempotencyKey": "b7-1", "text": BRIEF}
    draft = call("/job-drafts", {"source": source})
    job_id = draft["jobId"]
    assert [gap["updateKeys"] for gap in draft["missingFields"]] == [["experienceLevel"]]
    patch = {"experienceLevel": "INTERMEDIATE", "screeningFields": [{"label": MARKUP}]}
    assert ok(agent.patch(f"{API}/job-drafts/{job_id}", patch))["validation"]["publishReady"]
    job_url = call(f"/jobs/{job_id}/publish")["jobUrl"]
    ok(agent.patch(f"{API}/jobs/{job_id}", {"jobDescription": f"By night too. {MARKUP}"}))
    found = ok(market.http.get(f"{API}/jobs?q=bounding+boxes&payType=FIXED_PRICE&limit=20"))
    assert job_id in [job["id"] for job in found["jobs"]]

    theirs.goto(job_url)
    look(theirs, "listing")
    follow(theirs, "Apply")
    resume = b"Tam Quillfeather\nImage annotator\n\nLanguages\nEnglish (native)\n"
    upload = {"name": "cv.txt", "mimeType": "text/plain", "buffer": resume}
    theirs.get_by_label("Fill in from a resume").set_input_files(upload)
    expect(theirs.get_by_label("Last name")).to_have_value("Quillfeather")
    fill(theirs, Country="Kenya", About_you=MARKUP, Kinds_of_data="image")
    inspect(theirs, "profile")
    press(theirs, "Save the profile")
    press(theirs, "Start the interview")
    fill(theirs, Your_answer="Two years of road scenes")
    press(theirs, "Answer")
    fill(theirs, A_few_words=MARKUP)
    look(theirs, "apply")
    press(theirs, "Send the proposal")
    expect(theirs.get_by_text("Your proposal is sent")).to_be_visible()

    # Evaluate candidates.
    [listed] = read(f"/jobs/{job_id}/proposals", status="UNREVIEWED", limit=25)["proposals"]
    path = f"/proposals/{listed['id']}"
    proposal = read(path)["proposal"]
    assert (proposal["candidate"]["displayName"], proposal["bid"]["amountUsd"]) == ("Tam Q.", 450)
    assert proposal["metrics"]["matchScore"] > 0
    said = read(f"{path}/interview")["interview"]["messages"]
    assert [one["role"] for one in said] == ["interviewer", "candidate", "interviewer"]
    assert (
        read(f"/freelancers/{proposal['candidate']['profileSlug']}")["freelancer"]["bio"] == MARKUP
    )
    agent.be_claimed(**{"payments:write": "on"})
    owner = open_page(agent)
    thread = call(f"{path}/conversation")["conversationId"]
    call("/messages", {"conversationId": thread, "content": MARKUP}, 201)
    follow(theirs, "Messages")
    look(theirs, "inbox")
    theirs.locator("main h2 a").click()
    fill(theirs, Your_message="Yes, at night")
    press(theirs, "Send")
    expect(theirs.locator("#latest")).to_contain_text("Yes, at night")
    look(theirs, "thread")
    assert read("/messages", conversationId=thread)["messages"][0]["content"] == "Yes, at night"

    # Hire and pay.
    def co_sign(path, body=None, total=""):
        asked = call(path, body, 202)["approval"]
        owner.goto(asked["approvalUrl"])
        press(owner, f"Confirm {total}".strip())
        expect(owner.get_by_text("Confirmed and carried out")).to_be_visible()
        return approval(agent, asked)["result"]

    owner.goto(call("/credits/top-ups", {"amountUsd": 1000}, 201)["checkoutUrl"])
    press(owner, "Pay with play money")
    expect(owner.get_by_text("Completed")).to_be_visible()
    first = {"name": "Batch 1", "description": MARKUP, "amount": 450, "dueDate": "2027-07-15"}
    contract_id = co_sign(f"{path}/hire", {"milestone": first}, "$504.95")["contractId"]
    look(owner, "hire")
    [contract] = read("/contracts", status="active")["contracts"]
    dm = read(f"/contracts/{contract_id}")["contract"]["jobDmConversationId"]
    call("/messages", {"conversationId": dm, "content": "Welcome"}, 201)
    second = {"name": "Batch 2", "description": "Night", "amountUsd": 250}
    second = call(f"/contracts/{contract_id}/milestones", second, 201)["milestone"]
    assert co_sign(f"/milestones/{second['id']}/fund", total="$275.00")["invoiceId"]

    theirs.goto(f"/contracts/{contract_id}")
    theirs.get_by_text("The work is done").first.click()
    look(theirs, "contract-trainer")
    press(theirs, "Request payout")
    expect(theirs.get_by_text("Submitted")).to_be_visible()
    release = f"/milestones/{contract['milestones'][0]['id']}/approve"
    assert co_sign(release, total="$504.95")["payoutTransactionId"]
    assert co_sign(f"/contracts/{contract_id}/end") == {"contractEnded": True}
    assert call(f"/jobs/{job_id}/close")["status"] == "ARCHIVED"

    assert (person.money()[0], read("/credits")["credits"]["availableCents"]) == (45_000, 49_505)
    assert [e["type"] for e in updates(agent, limit=100)["events"]].count("approval.confirmed") == 4


@pytest.mark.slow
def test_a_person_posts_compares_hires_and_reviews(market, open_page):
    employer, page = (employer := Employer(market)), open_page(employer)
    page.goto("/desk/hiring")
    fill(page, Describe_the_job="Classify 2,000 tweets by sentiment. $18/hr.")
    press(page, "Draft the job")
    fill(page, Title=MARKUP, Questions_for="Years? (number)\n=Tools")
    press(page, "Publish")
    expect(page.get_by_role("alert")).to_contain_text("experience level is needed")
    look(page, "listing-edit")
    page.get_by_label("Experience level").select_option("Any")
    press(page, "Publish")
    expect(page.get_by_text("Your job is published")).to_be_visible()
    job_id, entry = page.url.rpartition("/")[2], {"title": MARKUP, "from_year": 2020}
    trainers = [Trainer(market, first_name=name, entries=[entry]) for name in ("Dear", "Cheap")]
    for trainer, bid in zip(trainers, (20, 15), strict=True):
        trainer.reply(job_id, "3")
        trainer.reply(job_id, "=1+1")
        trainer.apply(job_id, bid)

    page.get_by_label("First", exact=True).select_option("Lowest bid")
    press(page, "Show")
    page.get_by_role("button", name="Shortlist").first.click()
    expect(page.get_by_text("Cheap S.: shortlisted")).to_be_visible()
    look(page, "candidates")
    sheet = page.request.get(f"/desk/hiring/{job_id}/answers.csv").body().decode("utf-8-sig")
    assert [row[-2:] for row in csv.reader(io.StringIO(sheet))] == [
        ["Years?", "'=Tools"],
        *[["3", "'=1+1"]] * 2,
    ]
    follow(page, "Cheap S.")
    page.get_by_text("Hire", exact=True).click()
    fill(page, Amount="150")
    look(page, "proposal")
    press(page, "See the total")
    press(page, "Confirm $174.95")
    follow(page, "See the contract")
    contract_url = page.url
    follow(page, "The job")
    fill(page, Instructions="Skip the retweets")
    press(page, "Publish the instructions")
    look(page, "crew")
    [own] = ok(trainers[1].get("/work/v1/contracts"))["contracts"]
    assert "retweets" in ok(trainers[1].get(f"/work/v1/contracts/{own['id']}"))["instructions"]

    page.goto(contract_url)
    page.get_by_text("Something is wrong").click()
    fill(page, What_should="Half is missing")
    press(page, "Open a dispute")
    look(page, "contract-employer")
    console = open_page(operator_of(market))
    console.goto("/console/queues")
    console.locator(f"[href='/console/disputes/{own['id']}']").click()
    fill(console, share="75")
    look(console, "dispute")
    press(console, "Settle")
    expect(console.get_by_text("The dispute is settled")).to_be_visible()

    page.reload()
    press(page, "End the contract")
    page.get_by_label("Stars").select_option("4")
    fill(page, Comment="Quick")
    press(page, "Publish the review")
    page.goto(f"/profile/{trainers[1].slug}")
    expect(page.locator("main")).to_contain_text("Earned here$75.00")
    expect(page.locator("main")).to_contain_text("4.0 of 5")
    look(page, "trainer")
    for viewer, path, name in [
        (page, "/desk/hiring", "hiring"),
        (theirs := open_page(trainers[1]), "/jobs?tab=recommended", "listings"),
        (theirs, "/contracts", "contracts"),
    ]:
        viewer.goto(path)
        look(viewer, name)
