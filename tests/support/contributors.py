"""Someone who has worked for a buyer, and what the buyer can do about them."""

from tests.support.market import ok
from tests.support.projects import Project


class Worker:
    def __init__(self, market, buyer=None, person=None, **terms):
        """They have handed in one page, which waits for review."""
        self.project, self.person = Project(market, buyer, **terms), person or market.contributor()
        self.buyer, self.page = self.project.buyer, self.project.answer(self.person)
        self.id = self.page["user_id"]

    def bonus(self, key=None, **terms):
        usual = {"contributor_id": self.id, "amount_micros": 1_000_000, "reason": "Careful work"}
        return self.buyer.post("/v1/bonuses", usual | terms, key=key)

    def block(self):
        return ok(self.buyer.post("/v1/blocks", {"contributor_id": self.id}), 201)

    def record(self, **params):
        [found] = (one for one in listed(self.buyer, **params) if one["contributor_id"] == self.id)
        return found


def listed(buyer, **params):
    return ok(buyer.get("/v1/contributors", **params))["contributors"]
