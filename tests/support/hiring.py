"""Employers and trainers, as they use the APIs."""

from types import SimpleNamespace

from tests.support.agents import API, answer, approval
from tests.support.market import Buyer, Contributor, ok
from tests.support.visitor import Visitor

JOB = {
    "jobTitle": "Sort support tickets",
    "jobDescription": "Read each ticket and choose its topic.",
    "dataType": "Text",
    "labelTypes": ["Classification"],
    "experienceLevel": "INTERMEDIATE",
    "paymentType": "FIXED_PRICE",
    "fixedPrice": 300,
}
PROFILE = {"first_name": "Trainer", "last_name": "Specimen", "country": "KE"}


class Employer(Buyer):
    """A key, and its owner's browser."""

    def __init__(self, market, balance_cents=100_000):
        buyer = market.buyer(balance_cents)
        super().__init__(market.http, {"id": buyer.id, "email": buyer.email, "api_key": buyer.key})
        self.owner = Visitor(market, self)

    def read(self, path, **params):
        return ok(self.get(API + path, **params))

    def call(self, path, json=None, **options):
        return self.post(API + path, json, **options)

    def draft(self, **particulars):
        body = {"format": "opentrain_canonical", "job": JOB | particulars}
        return ok(self.call("/job-drafts", body))["jobId"]

    def publish(self, **particulars):
        return ok(self.call(f"/jobs/{self.draft(**particulars)}/publish"))["jobId"]

    def ask_to_hire(self, proposal_id, amount=300, **body):
        milestone = {"name": "Batch 1", "amount": amount}
        return self.call(f"/proposals/{proposal_id}/hire", {"milestone": milestone, **body})

    def co_sign(self, response, word="confirm"):
        asked = ok(response, 202)["approval"]
        answer(self.owner, asked, word)
        return approval(self, asked)

    def contract(self, contract_id):
        return self.read(f"/contracts/{contract_id}")["contract"]

    def add_milestone(self, contract_id, **terms):
        body = {"description": "More"} | (terms or {"amountUsd": 100})
        return ok(self.call(f"/contracts/{contract_id}/milestones", body), 201)["milestone"]["id"]

    def say(self, conversation_id, content):
        return self.call("/messages", {"conversationId": conversation_id, "content": content})

    def credits(self):
        """Available and held, in cents."""
        balance = self.read("/credits")["credits"]
        return balance["availableCents"], balance["reservedCents"]


class Trainer(Contributor):
    def __init__(self, market, **profile):
        made = market.contributor()
        super().__init__(market.http, {"id": made.id, "email": made.email, "api_key": made.key})
        self.slug = ok(self.request("PUT", "/work/v1/profile", json=PROFILE | profile))["slug"]

    def bid(self, job_id, dollars=300, letter=""):
        body = {"bid_micros": round(dollars * 1_000_000), "letter": letter}
        return self.post(f"/work/v1/listings/{job_id}/proposals", body)

    def apply(self, job_id, dollars=300, letter=""):
        return ok(self.bid(job_id, dollars, letter), 201)["id"]

    def reply(self, job_id, text=None):
        return ok(self.post(f"/work/v1/listings/{job_id}/interview", {"text": text}))

    def hand_in(self, milestone_id, text=""):
        return self.post(f"/work/v1/milestones/{milestone_id}/submission", {"text": text})

    def say(self, conversation_id, text):
        return self.post(f"/work/v1/conversations/{conversation_id}/messages", {"text": text})


def applied(market, bid=300, balance_cents=100_000, **particulars):
    employer, trainer = Employer(market, balance_cents), Trainer(market)
    job_id = employer.publish(**particulars)
    return SimpleNamespace(
        employer=employer, trainer=trainer, job_id=job_id, proposal_id=trainer.apply(job_id, bid)
    )


def hired(market, amount=300, **terms):
    deal = applied(market, **terms)
    confirmed = deal.employer.co_sign(deal.employer.ask_to_hire(deal.proposal_id, amount))
    deal.contract_id = confirmed["result"]["contractId"]
    deal.milestone_id = deal.employer.contract(deal.contract_id)["milestones"][0]["id"]
    return deal


def ids_of_a_hire(market):
    """By the names that paths have for them. The job is unlisted."""
    deal = hired(market)
    ok(deal.employer.patch(f"{API}/jobs/{deal.job_id}", {"visibility": "INVITE_ONLY"}))
    ok(deal.trainer.request("PUT", "/work/v1/profile", json=PROFILE | {"visibility": "private"}))
    return {
        **dict.fromkeys(("listing_id", "slug_and_id"), deal.job_id),
        **dict.fromkeys(("contract_id", "conversation_id"), deal.contract_id),
        **dict.fromkeys(("slug", "id_or_slug", "trainer_id"), deal.trainer.id),
        "proposal_id": deal.proposal_id,
        "milestone_id": deal.milestone_id,
        "invoice_id": deal.employer.contract(deal.contract_id)["milestones"][0]["invoiceId"],
    }
