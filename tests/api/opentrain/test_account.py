"""Credits, subscriptions, features, rate limits and discovery."""

import re
import time

from tests.support.agents import API, Agent, mint, oauth_error, reason, subscribe
from tests.support.market import ok
from tests.support.stack import LoneGateway


def test_the_ledger_adds_up_to_the_balance_and_links_each_hold(market):
    buyer, person = market.buyer(1000), market.contributor()
    job = buyer.text_job()
    ok(buyer.approve(person.submit(job)))
    ok(buyer.reject(person.submit(job)))
    person.submit(job)

    credits = ok(buyer.get(f"{API}/credits"))["credits"]
    first = ok(buyer.get(f"{API}/credits/ledger", limit=3))
    rest = ok(buyer.get(f"{API}/credits/ledger", limit=3, cursor=first["nextCursor"]))

    assert (credits["availableCents"], credits["reservedCents"]) == (800, 100)
    entries = first["entries"] + rest["entries"]
    assert (entries, rest["nextCursor"]) == (
        credits["recentEntries"],
        None,
    )
    assert [(entry["type"], entry["amountCents"], entry["holdEntryId"]) for entry in entries] == [
        ("HOLD", -100, None),
        ("HOLD_RELEASE", 100, entries[2]["id"]),
        ("HOLD", -100, None),
        ("CAPTURE", -100, entries[4]["id"]),
        ("HOLD", -100, None),
        ("TOP_UP", 1000, None),
    ]
    [earned] = ok(person.get(f"{API}/credits/ledger"))["entries"]
    assert (earned["type"], earned["amountCents"]) == ("ADJUSTMENT", 70)
    assert ok(buyer.get(f"{API}/credits/ledger", limit=101), 400)["details"]["field"] == "limit"


def test_what_cannot_be_subscribed_to(market):
    buyer, url = market.buyer(0), "https://localhost/hook"  # this account never has an event

    def details(who, status, **body):
        return ok(who.post(f"{API}/webhooks", body), status)["details"]

    assert details(buyer, 400, url="http://example.com/", eventTypes=["job.posted"]) == {
        "field": "url"
    }
    assert details(buyer, 400, eventTypes=["job.posted"])["field"] == "url"
    for types in ([], ["job.eaten"]):
        assert (
            "approval.confirmed"
            in details(buyer, 400, url=url, eventTypes=types)["supportedEventTypes"]
        )
    deaf = mint(buyer, scopes=["webhooks:manage"])
    assert details(deaf, 403, url=url, eventTypes=["message.received"])["requiredScopes"] == [
        "messages:read"
    ]
    for _ in range(10):
        subscribe(buyer, url, "job.posted")
    assert details(buyer, 409, url=url, eventTypes=["job.posted"]) == {"limit": 10}


def test_switches_and_rate_limits(stack, market):
    settings = {"disabled_features": "credits,team", "agent_registration": "off"}
    with LoneGateway(stack, **settings) as strict:
        buyer = strict.buyer(0)
        probe = buyer.get(f"{API}/job-drafts/capabilities")
        offered = ok(probe)["capabilities"]
        assert (offered["credits"], offered["team"], offered["webhooks"]) == (False, False, True)
        assert ok(buyer.get(f"{API}/credits"), 403)["details"]["featureKey"] == "public_api_credits"
        assert reason(buyer.get(f"{API}/team")) == (403, "teams_not_enabled")
        assert oauth_error(strict.http.post("/api/agent/identity")) == (
            403,
            "anonymous_not_enabled",
        )

        limit, remaining, reset = (
            int(probe.headers[f"X-RateLimit-{name}"]) for name in ("Limit", "Remaining", "Reset")
        )
        assert (limit, remaining, 0 < reset - time.time() <= 61) == (120, 119, True)
        fill = "UPDATE rate_limits SET hits = array_fill(now(), ARRAY[300]) WHERE bucket = ANY(%s)"
        strict.http.post("/api/agent/oauth/token")
        market.sql(fill, ["agent", "polling"])
        over = buyer.get(f"{API}/auth/me")
        assert (ok(over, 429)["code"], over.headers["X-RateLimit-Remaining"]) == (
            "RATE_LIMITED",
            "0",
        )
        assert 0 < int(over.headers["Retry-After"]) <= 60
        assert oauth_error(strict.http.post("/api/agent/oauth/token")) == (
            429,
            "rate_limit_exceeded",
        )


def test_the_discovery_documents_name_only_routes_that_exist(market):
    get = market.http.get
    resource = ok(get("/.well-known/oauth-protected-resource"))
    [issuer] = resource["authorization_servers"]
    server = ok(get(f"{issuer}/.well-known/oauth-authorization-server"))
    made = Agent(market).registration
    assert (server["token_endpoint"], server["grant_types_supported"]) == (
        made["token_endpoint"],
        [made["grant_type"]],
    )
    assert server["agent_auth"]["claim_endpoint"] == made["claim_endpoint"]
    assert made["claim_endpoint"] in get(resource["resource_documentation"]).text

    overview = get("/llms.txt").text
    schemas = [ok(get(url)) for url in re.findall(r"\((\S+openapi.json)\)", overview)]

    served = {
        (method.upper(), re.sub(r"{\w+}", "{id}", path))
        for schema in schemas
        for path, methods in schema["paths"].items()
        for method in methods
    }
    named = set(re.findall(r"`(GET|POST|PATCH|DELETE) (/[^`?]+)", overview))
    assert (len(named) > 10, named - served) == (True, set())
