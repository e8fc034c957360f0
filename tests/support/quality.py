"""Projects whose right answers a test knows, and people who give them or do not."""

from tests.support.projects import Project
from tests.support.waiting import eventually

TONES = ("kind", "unkind")
GOLD = {"share": 0.4, "min_accuracy": 0.7, "min_answers": 4}  # two of five, and two pages a trial
FIRST_GOLD = 1000
WRITING = {
    "title": "Describe this",
    "ask": [{"name": "caption", "type": "text"}],
    "check": {"votes": 3, "pay_micros": 10_000},
    "review": "auto",
    "page_size": 2,
}


def number_of(item):
    return int(item["data"]["text"].split()[1])


def right(number):
    return {"tone": TONES[number % 2]}


def wrong(number):
    return right(number + 1)


def work(count, **more):
    return [{"key": f"k{n}", "data": {"text": f"Review {n}"}, **more} for n in range(count)]


def gold(count, mistaken=()):
    return [
        {
            "key": f"g{n}",
            "data": {"text": f"Review {FIRST_GOLD + n}"},
            "gold": (wrong if n in mistaken else right)(FIRST_GOLD + n),
        }
        for n in range(count)
    ]


class Guarded(Project):
    def __init__(self, market, buyer=None, items=None, **terms):
        terms = {"gold": GOLD, "review": "auto"} | terms
        super().__init__(market, buyer, work(12) + gold(8) if items is None else items, **terms)

    def do(self, person, how=right, pages=1):
        """Returns the submissions."""
        taken = (self.take(person) for _ in range(pages))
        return [
            self.answer(person, page, [how(number_of(i)) for i in page["items"]]) for page in taken
        ]

    def finish(self, person, how=right):
        while (response := self.ask_for_page(person)).is_success:
            page = response.json()
            self.answer(person, page, [how(number_of(item)) for item in page["items"]])
        return response

    def await_status(self, status):
        return eventually(lambda: (seen := self.read())["status"] == status and seen)


class Checks(Project):
    """The project in which another's answers are checked."""

    def __init__(self, checked):
        self.market, self.buyer, self.id = (
            checked.market,
            checked.buyer,
            checked.read()["checks_id"],
        )
        self.path = f"/v1/projects/{self.id}"

    def vote(self, person, says=lambda data: data["caption"] != "junk"):
        page = self.take(person)
        votes = [{"follows": "yes" if says(item["data"]) else "no"} for item in page["items"]]
        return self.answer(person, page, votes)
