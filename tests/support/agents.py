"""Agents that register themselves, and the humans who claim them."""

import uuid
from types import SimpleNamespace

from tests.support.market import TEXT_JOB, Buyer, ok
from tests.support.visitor import Visitor

API = "/api/public/v1"
GRANT_TYPE = "urn:opentrain:agent-auth:grant-type:claim"


def new_email():
    return f"{uuid.uuid4().hex}@example.com"


def reason(response):
    """In the agents' API, as `refusal` is in the others."""
    return response.status_code, response.json().get("details", {}).get("reason")


def oauth_error(response):
    return response.status_code, response.json()["error"]


def signed_in(market, email):
    """As after signing in with this address, which makes a blank account the first time."""
    [(person_id,)] = market.sql(
        "INSERT INTO accounts (id, email, name) VALUES (gen_random_uuid(), %s, '') "
        "ON CONFLICT (email) DO UPDATE SET name = accounts.name RETURNING id",
        email,
    )
    return Visitor(market, SimpleNamespace(id=person_id))


def holding(person, key):
    return Buyer(person._http, {"id": person.id, "email": person.email, "api_key": key})


def mint(person, **terms):
    return holding(person, ok(person.post(f"{API}/tokens", terms), 201)["token"])


def allowance_id(market, person):
    token_id = ok(person.get(f"{API}/auth/me"))["token"]["id"]
    return market.sql("SELECT allowance_id FROM tokens WHERE id = %s", token_id)[0][0]


def limited(market, dollars="0", balance_cents=10_000):
    """A buyer's key with this allowance, and its owner's browser."""
    buyer = market.buyer(balance_cents)
    owner = Visitor(market, buyer)
    owner.post(f"/desk/allowances/{allowance_id(market, buyer)}", allowance=dollars)
    return buyer, owner


def ask(buyer, key=None, **terms):
    return ok(buyer.post("/v1/jobs", TEXT_JOB | terms, key=key), 202)["approval"]


def approval(buyer, asked):
    return ok(buyer.get(f"{API}/approvals/{asked['id']}"))["approval"]


def answer(visitor, asked, word="confirm"):
    return visitor.send(f"/approvals/{asked['id']}", answer=word)


def updates(buyer, **params):
    return ok(buyer.get(f"{API}/updates", **params))


def subscribe(buyer, url, *event_types):
    return ok(buyer.post(f"{API}/webhooks", {"url": url, "eventTypes": event_types}), 201)


class Agent(Buyer):
    def __init__(self, market, **names):
        self.registration = made = ok(market.http.post("/api/agent/identity", json=names))
        self._market = market
        account = {"id": made["registration_id"], "email": new_email()}
        super().__init__(market.http, account | {"api_key": made["access_token"]})

    def start_claim(self, email=None):
        body = {"claim_token": self.registration["claim_token"], "email": email or self.email}
        return self._http.post("/api/agent/identity/claim", json=body)

    def poll(self):
        form = {"grant_type": GRANT_TYPE, "claim_token": self.registration["claim_token"]}
        return self._http.post("/api/agent/oauth/token", data=form)

    def type_code(self, visitor, started, code=None, **fields):
        token = started["verification_uri"].partition("token=")[2]
        visitor.read(started["verification_uri"])
        code = code or started["user_code"]
        return visitor.send("/claim", token=token, code=code, **{"agree": "on"} | fields)

    def be_claimed(self, **fields):
        """Returns the owner's browser."""
        started, owner = ok(self.start_claim()), signed_in(self._market, self.email)
        assert "The account is yours" in self.type_code(owner, started, **fields)
        self.key = ok(self.poll())["access_token"]
        return owner
