import re
from datetime import timedelta

from tests.support.agents import API, Agent, holding, mint, reason
from tests.support.market import ok, refusal
from tests.support.visitor import Visitor
from tests.support.waiting import together

TOKENS = f"{API}/tokens"


def test_a_token_is_shown_once_listed_and_revoked(market):
    buyer = market.buyer(0)
    made = ok(buyer.post(TOKENS, {"name": " Nightly\nreport ", "scopes": ["jobs:read"]}), 201)
    reader, listed = holding(buyer, made["token"]), ok(buyer.get(TOKENS))["tokens"]
    assert (listed[0], made["token"] in str(listed)) == (made["metadata"], False)
    assert (listed[0]["name"], listed[0]["lastUsedAt"]) == ("Nightly report", None)
    assert listed[0]["preview"] == f"{made['token'][:11]}********{made['token'][-4:]}"

    ok(reader.get("/v1/jobs"))
    assert refusal(reader.get("/v1/account")) == (403, "missing_scope")
    revoked = ok(reader.delete(f"{TOKENS}/{listed[0]['id']}"))["token"]

    assert revoked["status"] == "revoked"
    assert re.fullmatch(r"[\d-]{10}T[\d:]{8}\.\d{3}Z", revoked["lastUsedAt"])
    assert ok(reader.get(TOKENS), 401)["code"] == "UNAUTHORIZED"


def test_a_token_cannot_make_one_that_does_more_or_lasts_longer(skipping):
    soon = (skipping.now() + timedelta(hours=1)).isoformat()
    parent = mint(Agent(skipping), scopes=["jobs:write"], expiresAt=soon)

    escalation = parent.post(TOKENS, {"scopes": ["jobs:read", "payouts:write"]})
    heirs = [mint(parent), mint(parent, scopes=["jobs:read"], expiresAt="2999-01-01T00:00:00Z")]

    assert ok(escalation, 403)["details"]["escalatedScopes"] == ["payouts:write"]
    ok(heirs[1].get("/v1/jobs"))
    skipping.skip(minutes=61)
    assert [who.get("/v1/jobs").status_code for who in (parent, *heirs)] == [401] * 3


def test_bad_terms_name_their_field(market):
    buyer = market.buyer(0)
    for terms in (
        {"name": " "},
        {"name": "x" * 121},
        {"name": "\x00"},
        {"scopes": "jobs:read"},
        {"scopes": ["jobs:own"]},
        {"expiresAt": "2001-01-01T00:00:00Z"},
        {"expiresAt": "9999-12-31T23:59:59-23:00"},
        {"expiresAt": 4_000_000_000},
    ):
        answer = buyer.post(TOKENS, terms)
        body = ok(answer, 400)
        assert (body["code"], [body["details"]["field"]]) == ("BAD_REQUEST", list(terms)), terms
        assert body["requestId"] == answer.headers["X-Request-Id"]
    assert ok(buyer.post(TOKENS, content=b"{"), 400)["code"] == "BAD_REQUEST"
    assert ok(buyer.delete(f"{TOKENS}/nonsense"), 404)["details"]["tokenId"] == "nonsense"


def test_an_account_has_25_active_tokens_however_they_are_asked_for(market):
    buyer = market.buyer(0)

    statuses = together(*[lambda: buyer.post(TOKENS).status_code] * 27)

    assert sorted(statuses) == [201] * 24 + [409] * 3


def test_a_humans_key_starts_unlimited_and_can_be_narrowed_or_revoked_with_its_heirs(market):
    buyer = market.buyer(0)
    owner = Visitor(market, buyer)

    def make(**fields):
        return holding(buyer, re.search(r"odk_[\w-]{43}", owner.send("/desk/keys", **fields))[0])

    full, narrow = (
        make(name="Full"),
        make(allowance="5", has_chosen_scopes="yes", **{"team:read": "on"}),
    )

    tokens = [ok(who.get(f"{API}/auth/me"))["token"] for who in (full, narrow)]
    assert [token["allowance"]["limitCents"] for token in tokens] == [None, 500]
    assert (tokens[1]["scopes"], reason(narrow.get(f"{API}/credits"))) == (
        ["team:read"],
        (403, "missing_scope"),
    )
    heir = mint(narrow)
    owner.send(re.search(r"/desk/allowances/[\w-]+/revoke", owner.http.get("/desk/keys").text)[0])
    assert [who.get(f"{API}/team").status_code for who in (full, narrow, heir)] == [200, 401, 401]
