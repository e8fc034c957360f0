"""Every route of the web app, against those who have no business there."""

import pytest

from api.web.app import ROUTERS
from tests.support.agents import API, allowance_id, ask, limited, new_email, subscribe
from tests.support.chain import new_address
from tests.support.contributors import Worker
from tests.support.hiring import ids_of_a_hire
from tests.support.market import ok
from tests.support.partners import ids_of_an_install
from tests.support.projects import Project
from tests.support.scored import ids_of_bounties
from tests.support.visitor import Visitor

ROUTES = [
    (method, route.path)
    for router in ROUTERS
    for route in router.routes
    for method in route.methods
]
PUBLIC = ("/sign-in", "/sign-out", "/feed", "/task/{job_id}", "/j/", "/join/")
PUBLIC_PAGES = (
    "/",
    "/brand.css",
    "/manifest.webmanifest",
    "/sw.js",
    "/offline",
    "/claim",
    "/jobs",
    "/jobs/{slug_and_id}",
    "/profile/{slug}",
    "/scored",
    "/scored/{scored_job_id}",
    "/drops",
    "/drops/{drop_id}",
    "/projects",
    "/projects/{project_id}",
    "/terms",
    "/privacy",
)
FIELDS = {
    "text": "x",
    "pay": "1",
    "instructions": "toast",
    "pasted": "a@example.com",
    "ruling": "upheld",
    "fee": "1",
    "bid": "1",
    "answer": "confirm",
}


@pytest.fixture(scope="module")
def ids(stack):
    market = stack.market
    buyer, person = market.buyer(), market.contributor()
    job = buyer.text_job(visibility="private", allowed_emails=[person.email])
    ok(person.join(job))
    rejected = ok(buyer.reject(person.submit(job)))["id"]
    [(entry_id,)] = market.sql("SELECT id FROM allowed_emails WHERE job_id = %s", job["id"])
    [(key_id,)] = market.sql("SELECT id FROM tokens WHERE account_id = %s", buyer.id)
    teammate, (agent, _) = market.buyer(0), limited(market)
    for email in (teammate.email, new_email()):
        team = ok(buyer.post(f"{API}/team/invites", {"email": email}))["team"]
    worker = Worker(market, buyer)
    yield (
        ids_of_an_install(market)
        | ids_of_a_hire(market)
        | ids_of_bounties(market)
        | dict.fromkeys(("submission_id", "appeal_id", "code_id", "subject_id"), rejected)
        | {
            "job_id": job["id"],
            "project_id": Project(market, buyer, items=1, visibility="private").id,
            "account_id": person.id,
            "contributor_id": worker.id,
            "block_id": worker.block()["id"],
            "entry_id": entry_id,
            "key_id": key_id,
            "token": "wrong",
            "withdrawal_id": ok(market.earner(140).withdraw(new_address(), 100), 202)["id"],
            "allowance_id": allowance_id(market, buyer),
            "approval_id": ask(agent)["id"],
            "top_up_id": ok(buyer.post(f"{API}/credits/top-ups", {"amountUsd": 10}), 201)[
                "topUpId"
            ],
            "webhook_id": subscribe(buyer, "https://localhost/", "message.received")["webhook"][
                "id"
            ],
            "invitation_id": team["invites"][0]["id"],
            "person_id": teammate.id,
        }
    )
    assert buyer.job(job) == job


def visit(visitor, method, path):
    return visitor.post(path, **FIELDS) if method == "POST" else visitor.http.get(path)


def test_the_signed_out_are_sent_to_sign_in(market, ids):
    visitor = Visitor(market)

    for method, path in ROUTES:
        is_public = path.startswith(PUBLIC) or (method == "GET" and path in PUBLIC_PAGES)
        if not is_public or path.endswith("/report"):
            assert (
                visit(visitor, method, path.format(**ids))
                .headers["Location"]
                .startswith("/sign-in")
            ), path


def test_another_account_finds_nothing_and_has_no_console(market, ids):
    visitor = Visitor(market, market.buyer())

    for method, path in ROUTES:
        if path.startswith("/console") or ("{" in path and not path.startswith("/sign-in")):
            response = visit(visitor, method, path.format(**ids))
            if path.endswith("/overturn"):
                assert "another account's job" in visitor.read(response.headers["Location"])
            else:
                assert response.status_code == 404, path


def test_no_form_works_without_its_token_or_from_another_site(market, ids):
    person = market.buyer()
    market.sql("UPDATE accounts SET is_operator = true WHERE id = %s", person.id)
    visitor, foreign = (
        Visitor(market, person),
        Visitor(market, person, Origin="https://example.com"),
    )

    for path in (path.format(**ids) for method, path in ROUTES if method == "POST"):
        assert visitor.post(path, csrf="guess", **FIELDS).status_code == 403, path
        assert foreign.post(path, **FIELDS).status_code == 403, path


def test_the_api_takes_a_cookie_only_with_the_token(market):
    visitor = Visitor(market, market.contributor())

    def status(**headers):
        return visitor.http.get("/work/v1/me", headers=headers).status_code

    assert [
        status(),
        status(**{"X-CSRF-Token": "guess"}),
        status(**{"X-CSRF-Token": visitor.csrf}),
    ] == [401, 403, 200]


def test_pages_allow_nothing_from_elsewhere_and_nothing_inline(market):
    response = market.http.get("/nowhere")
    market.http.cookies.clear()

    policy = response.headers["Content-Security-Policy"]
    assert (response.status_code, policy.startswith("default-src 'none'"), "unsafe" in policy) == (
        404,
        True,
        False,
    )
    assert all(word in response.headers["Set-Cookie"] for word in ("HttpOnly", "SameSite=lax"))
