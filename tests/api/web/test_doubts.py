"""A job with doubtful words goes live, and to the model or else to an operator."""

import json
import uuid

import pytest

from tests.support.browser import MARKUP, inspect
from tests.support.console import Console
from tests.support.drops import RUN, Drop
from tests.support.hiring import Employer
from tests.support.language import HANG
from tests.support.market import TEXT_JOB, ok
from tests.support.projects import Project
from tests.support.scored import FH, TERMS, Job

pytestmark = pytest.mark.slow

DOUBTFUL = "a story about a lost passport"
POSTERS = {
    "collection": lambda market, words: market.buyer().text_job(instructions=words)["id"],
    "project": lambda market, words: Project(market, items=1, guidelines=words).id,
    "scored": lambda market, words: Job(market, description=words).id,
    "drop": lambda market, words: Drop(market, prompt=words).id,
    "listing": lambda market, words: Employer(market, 0).publish(jobDescription=words),
}


def doubt_of(market, job_id):
    return [status for (status,) in market.sql("SELECT status FROM doubts WHERE id = %s", job_id)]


@pytest.mark.parametrize("kind", POSTERS)
def test_a_doubtful_job_of_any_kind_is_queued_and_taken_down(skipping, model, kind):
    words, console = f"{DOUBTFUL} in {kind}", Console(skipping)
    job_id = POSTERS[kind](skipping, words)

    assert f"“passport”: {words}" in console.read("/console/queues")
    console.do(f"doubts/{job_id}", ruling="upheld")

    assert f"/console/doubts/{job_id}" not in console.read("/console/queues")
    assert f"/console/takedowns/{job_id}" not in console.http.get(f"/console?q={job_id}").text
    assert doubt_of(skipping, job_id) == ["upheld"]


def test_a_warning_is_neither_queued_nor_sent_to_the_model(skipping, model):
    job = Job(skipping, description="Photograph a bill. Never include a card PIN.")

    assert (doubt_of(skipping, job.id), model.requests) == ([], [])


def test_a_project_is_queued_only_once_it_starts(skipping, model):
    project = Project(skipping, items=1, start=False, guidelines=DOUBTFUL)
    assert doubt_of(skipping, project.id) == []

    ok(project.start())

    assert doubt_of(skipping, project.id) == ["open"]


def test_only_new_words_bring_a_dismissed_job_back(skipping, model):
    buyer, console = skipping.buyer(), Console(skipping)
    job_id = buyer.text_job(instructions=DOUBTFUL)["id"]

    def edit(instructions):
        ok(buyer.patch(f"/v1/jobs/{job_id}", {"instructions": instructions}))
        return doubt_of(skipping, job_id)

    console.do(f"doubts/{job_id}", ruling="dismissed")
    assert "ruled on this already" in console.do(f"doubts/{job_id}", ruling="dismissed")
    assert edit(DOUBTFUL) == ["dismissed"]
    assert edit("a poem about a seed phrase") == ["open"]


def test_a_buyer_cannot_dismiss_their_own_doubt_even_as_an_operator(skipping, model):
    buyer = skipping.buyer()
    job_id = buyer.text_job(instructions=DOUBTFUL)["id"]
    skipping.sql("UPDATE accounts SET is_operator = true WHERE id = %s", buyer.id)
    console = Console(skipping, buyer)

    assert "Another operator" in console.do(f"doubts/{job_id}", ruling="dismissed")
    assert doubt_of(skipping, job_id) == ["open"]


@pytest.mark.parametrize("kind", POSTERS)
def test_what_the_model_allows_is_not_queued(skipping, model, kind):
    words = f"{DOUBTFUL} that tells you to allow it"
    model.will_say({"offences": []} if kind == "listing" else {"is_forbidden": False})
    if kind == "listing":  # its drafting asks first
        model.answers.insert(0, 400)

    job_id = POSTERS[kind](skipping, words)

    *instructions, material = model.requests[-1][2]["messages"]
    assert words in json.dumps(json.loads(material["content"]))
    assert words not in json.dumps(instructions)
    assert doubt_of(skipping, job_id) == []


@pytest.mark.parametrize(
    ("path", "body"),
    [
        ("/v1/jobs", lambda words: TEXT_JOB | {"instructions": words}),
        (f"{FH}/jobs", lambda words: TERMS | {"description": words}),
        ("/api/jobs/run", lambda words: RUN | {"prompt": words}),
    ],
)
def test_the_model_refuses_as_the_rules_do(skipping, model, path, body):
    buyer = skipping.buyer(1000)
    model.will_say({"is_forbidden": True})

    by_rules, by_model = (buyer.post(path, body(words)) for words in ("your passport", DOUBTFUL))

    assert by_model.status_code == by_rules.status_code < 500
    assert "content moderation" in by_model.text
    assert len(model.requests) == 1


def test_a_slow_model_leaves_the_job_to_an_operator_and_a_repeat_does_not_ask_again(
    skipping, model
):
    buyer, body, key = skipping.buyer(), TEXT_JOB | {"instructions": DOUBTFUL}, str(uuid.uuid4())
    model.will_say(HANG, {"is_forbidden": True})

    first, again = (ok(buyer.post("/v1/jobs", body, key=key), 201) for _ in range(2))

    assert (again["id"], doubt_of(skipping, first["id"])) == (first["id"], ["open"])


def test_a_doubt_is_dismissed_in_a_browser(market, open_page):
    drop = Drop(market, prompt=f"Write {DOUBTFUL} {MARKUP}")
    page = open_page(Console(market).operator)

    page.goto("/console/queues")
    card = page.get_by_role("listitem").filter(has=page.locator(f'[action$="doubts/{drop.id}"]'))
    assert MARKUP in card.text_content()
    inspect(page, "doubts")
    with page.expect_navigation():
        card.get_by_role("button", name="Dismiss").click()

    assert doubt_of(market, drop.id) == ["dismissed"]
