"""Every route, found through its OpenAPI document, against callers who have no business there."""

import re

import pytest

from tests.support.agents import API, ask, limited, new_email, subscribe
from tests.support.chain import new_address
from tests.support.hiring import ids_of_a_hire
from tests.support.market import TEXT_JOB, ok, photo, refusal
from tests.support.projects import ids_of_a_project
from tests.support.scored import FH, ids_of_bounties
from tests.support.stack import LoneGateway
from tests.support.waiting import together

PREFIXES = ["/v1", "/work/v1", API, FH, "/api"]
OPEN_TO_ANY_TOKEN = (
    "/auth/me",
    "/capabilities",
    "/tokens",
    "/tokens/{token_id}",
    "/api_keys",
    "/rotate",
    "/revoke",
)
TOKENLESS = [("GET", f"{API}/jobs{rest}") for rest in ("", "/facets", "/changes", "/{job_id}")]
TOKENLESS += [("GET", f"/api/{name}") for name in ("board", "feed", "cron/enforce-deadlines")]
# The contract has these admit that the thing exists.
FORBIDDEN = re.compile(
    f"^/v1/submissions/.*/(approve|reject|overturn)$|/conversations/|{API}/(job-drafts|proposals)/"
    "|/jobs/.*/proposals"
)
ANY_BODY = dict.fromkeys(("text", "name", "description", "reason"), "hello") | {
    "email": "a@example.com",
    "is_active": False,
    "role": "OWNER",
    "bid_micros": 1,
    "contributor_ids": ["00000000-0000-0000-0000-000000000000"],
    "rating": 1,
    "ranking": [],
    "latitude": 0,
    "longitude": 0,
    "freelancerId": "00000000-0000-0000-0000-000000000000",
    "milestone": {"name": "hello", "amount": 1},
}


def routes(market, prefix):
    paths = ok(market.http.get(f"{prefix}/openapi.json"))["paths"]
    found = [(method.upper(), path) for path, methods in paths.items() for method in methods]
    return [route for route in found if route not in TOKENLESS]


def ids_for(prefix, ids):
    """Some names mean another thing on another surface."""
    hiring = {"user_id": ids["teammate_id"], "job_id": ids["listing_id"]}
    return ids | {API: hiring, FH: ids["firsthand"]}.get(prefix, {})


@pytest.fixture(scope="module")
def ids(stack):
    """A private job with a member, an allowlist entry and an approved submission; and so on."""
    market = stack.market
    buyer, person = market.buyer(), market.contributor()
    job = buyer.text_job(visibility="private", allowed_emails=[person.email])
    ok(person.join(job))
    ok(buyer.approve(person.submit(job)))
    (entry,) = ok(buyer.get(f"/v1/jobs/{job['id']}/allowed-emails"))["allowed_emails"]
    pending_id = person.submit(job)["id"]
    teammate, (agent, _) = market.buyer(0), limited(market)
    for email in (teammate.email, new_email()):
        team = ok(buyer.post(f"{API}/team/invites", {"email": email}))["team"]
    block = ok(buyer.post("/v1/blocks", {"submission_id": pending_id}), 201)
    yield (
        ids_of_a_hire(market)
        | ids_of_bounties(market)
        | ids_of_a_project(market, market.buyer(), person)
        | {
            "block_id": block["id"],
            "token_id": ok(buyer.get(f"{API}/auth/me"))["token"]["id"],
            "approval_id": ask(agent)["id"],
            "top_up_id": ok(buyer.post(f"{API}/credits/top-ups", {"amountUsd": 10}), 201)[
                "topUpId"
            ],
            "webhook_id": subscribe(buyer, "https://localhost/", "message.received")["webhook"][
                "id"
            ],
            "invite_id": team["invites"][0]["id"],
            "teammate_id": teammate.id,
            "job_id": job["id"],
            "upload_id": ok(buyer.upload(photo(1)), 201)["id"],
            "withdrawal_id": ok(market.earner(140).withdraw(new_address(), 100), 202)["id"],
            "user_id": person.id,
            "email_id": entry["id"],
            "submission_id": pending_id,
            "subject_id": pending_id,
        }
    )
    assert buyer.job(job) == job | {"pictures_approved": 1, "pending_count": 1}
    assert ok(buyer.get(f"{API}/team"))["team"] == team


@pytest.mark.parametrize("prefix", PREFIXES)
def test_every_route_needs_a_live_key(market, ids, prefix):
    revoked = market.buyer()
    market.sql("UPDATE tokens SET revoked_at = now() WHERE account_id = %s", revoked.id)

    for method, path in routes(market, prefix):
        assert path.startswith(f"{prefix}/")
        url = path.format(**ids_for(prefix, ids))
        for header in ({}, {"Authorization": "Bearer odk_wrong"}, {"Authorization": "Basic x"}):
            assert market.http.request(method, url, headers=header).status_code == 401, path
        assert revoked.request(method, url).status_code == 401, path


@pytest.mark.parametrize("prefix", PREFIXES)
def test_every_route_needs_a_scope(market, ids, prefix):
    powerless = market.buyer()
    market.sql("UPDATE tokens SET scopes = '{}' WHERE account_id = %s", powerless.id)

    for method, path in routes(market, prefix):
        if not path.endswith(OPEN_TO_ANY_TOKEN):
            response = powerless.request(method, path.format(**ids_for(prefix, ids)))
            assert (response.status_code, "missing_scope" in response.text) == (403, True), path


@pytest.mark.parametrize("prefix", PREFIXES)
def test_another_account_can_touch_nothing(market, ids, prefix):
    stranger = market.buyer()

    for method, path in routes(market, prefix):
        if "{" not in path:
            continue
        is_job = prefix == API and method == "PATCH" and "/job" in path
        body = (
            {"jobTitle": "Mine"}
            if is_job
            else ANY_BODY | ({"status": "MAYBE"} if prefix == API else {})
        )
        body = {} if "/webhook_endpoints/" in path else body
        body = {"answers": []} if path.endswith("/pages/{page_id}/submission") else body
        response = stranger.request(method, path.format(**ids_for(prefix, ids)), json=body)

        if (method, path) == ("GET", "/v1/jobs/{job_id}/submissions"):
            assert ok(response) == {"submissions": []}
        elif path.endswith(("/claim", "/submit")):  # anyone may try, and this drop has ended
            assert response.status_code == 409
        else:
            assert response.status_code == (403 if FORBIDDEN.search(path) else 404), (method, path)


def test_another_account_cannot_name_a_job_or_a_conversation_in_a_query(market, ids):
    stranger, named = market.buyer(), {"conversationId": ids["conversation_id"], "content": "Hi"}

    for response in (
        stranger.get(f"{API}/contracts", jobId=ids["listing_id"]),
        stranger.get(f"{API}/messages", **named),
        stranger.post(f"{API}/messages", named),
        stranger.post(f"{API}/messages/read", named),
    ):
        assert response.status_code == 403, response.url


def test_another_accounts_upload_cannot_be_an_example(market):
    path = ok(market.buyer().upload(photo(1)), 201)["path"]
    terms = TEXT_JOB | {"modality": "image", "example_image_url": path}

    assert refusal(market.buyer().post("/v1/jobs", terms)) == (400, "example_unusable")


def test_a_key_is_stored_only_as_a_hash(market):
    buyer = market.buyer()

    [(row, is_hash)] = market.sql(
        "SELECT t::text, key_hash = sha256(%s) FROM tokens t WHERE account_id = %s",
        buyer.key.encode(),
        buyer.id,
    )

    assert (buyer.key.startswith("odk_"), is_hash, buyer.key[8:] in row) == (True, True, False)


def test_rate_limits_are_per_key_and_shared_between_gateways(stack, market):
    with LoneGateway(stack) as first, LoneGateway(stack) as second:
        buyer = first.buyer()
        both = [buyer, second.acting_as(type(buyer), buyer)]
        download = f"/v1/jobs/{buyer.id}/download"

        for method, path, limit in [
            ("POST", "/v1/jobs", 10),
            ("GET", download, 5),
            ("GET", "/v1/jobs", 60),
        ]:
            calls = [lambda who=who: who.request(method, path) for who in both * (limit // 2 + 2)]  # noqa: B023
            limited = [answer for answer in together(*calls) if answer.status_code == 429]

            assert len(calls) - len(limited) == limit
            assert all(0 < int(answer.headers["Retry-After"]) <= 60 for answer in limited)

        assert refusal(buyer.get("/v1/account")) == (429, "rate_limited")
        ok(first.buyer().get("/v1/account"))
        market.sql("UPDATE rate_limits SET hits[1] = hits[1] - interval '1 minute'")
        assert [who.get("/v1/account").status_code for who in both] == [200, 429]


def test_the_fee_is_locked_when_the_work_is_submitted(stack, market):
    buyer, person = market.buyer(), market.contributor()
    job = buyer.text_job()
    one = person.submit(job)

    with LoneGateway(stack, collection_fee_bps=5000, enable_multi_modality="off") as changed:
        buyer = changed.acting_as(type(buyer), buyer)

        assert buyer.job(job)["user_pay_rate"] == 50
        assert ok(buyer.approve(one))["user_pay"] == 70
        assert buyer.post("/v1/jobs", TEXT_JOB).status_code == 404
