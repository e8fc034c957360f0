"""Drops, as their senders and entrants use them."""

from tests.support.market import ok
from tests.support.waiting import eventually

RUN = {"prompt": "Three taglines for a bakery", "pack": "code", "confirmed": True}


class Drop:
    def __init__(self, market, **terms):
        self.market, self.sender = market, market.buyer(1000)
        self.id = ok(self.sender.post("/api/jobs/run", RUN | terms), 201)["id"]
        self.path = f"/api/jobs/{self.id}"

    def read(self, person=None):
        return ok((person or self.sender).get(self.path))

    def claim(self, person):
        return person.post(f"{self.path}/claim")

    def enter(self, person, text="Knead it", **body):
        return person.post(f"{self.path}/submit", {"text": text, **body})

    def entered_by(self, count):
        people = [self.market.contributor() for _ in range(count)]
        for number, person in enumerate(people):
            ok(self.enter(person, f"Entry {number}"))
        return people

    def cancel(self):
        return self.sender.post(f"{self.path}/cancel")

    def entries(self):
        return ok(self.sender.get(f"{self.path}/submissions"))["submissions"]

    def await_status(self, status):
        return eventually(lambda: (seen := self.read())["status"] == status and seen)

    def balance(self):
        return self.sender.money()[0]
