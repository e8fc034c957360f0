"""Random histories of a project, checked against a model that shares no code with it."""

from collections import Counter
from dataclasses import dataclass

import pytest
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    rule,
    run_state_machine_as_test,
)

from tests.support.market import ok
from tests.support.projects import KIND, Project, texts
from tests.support.waiting import eventually

CENTS, PAGE_SIZE, PEOPLE = 2, 3, 4
WHO, WHICH, SOME = st.integers(0, PEOPLE - 1), st.integers(0, 9), st.sets(st.integers(0, 2))


@dataclass
class Page:
    id: str
    person: int
    items: dict  # their ids, by their numbers
    status: str = "leased"


class Labelling(RuleBasedStateMachine):
    def __init__(self, market):
        super().__init__()
        self.market, self.pages, self.is_running = market, [], True
        self.have_lapsed = set()
        self.turns = Counter()  # by person and item

    @initialize(
        cents=st.sampled_from([1000, 15]), overlap=st.integers(1, 3), per_person=st.integers(1, 2)
    )
    def start(self, cents, overlap, per_person):
        terms = {"overlap": overlap, "per_person": per_person, "page_size": PAGE_SIZE}
        self.project = Project(self.market, self.market.buyer(cents), items=4, **terms)
        self.cents, self.overlap, self.per_person = cents, overlap, per_person
        self.wanted = [overlap] * 4
        self.people = [self.market.contributor() for _ in range(PEOPLE)]

    def having(self, *statuses):
        return [page for page in self.pages if page.status in statuses]

    def places(self, *statuses):
        return Counter(number for page in self.having(*statuses) for number in page.items)

    @property
    def taken(self):
        return self.places("leased", "pending", "paid")

    @property
    def affordable(self):
        return self.cents // CENTS - self.taken.total()

    @rule(person=WHO)
    def take(self, person):
        response = self.project.ask_for_page(self.people[person])
        if held := [page for page in self.having("leased") if page.person == person]:
            assert ok(response, 201)["id"] == held[0].id
            return
        free = {
            number
            for number, wanted in enumerate(self.wanted)
            if self.taken[number] < wanted and self.turns[person, number] < self.per_person
        }
        count = min(PAGE_SIZE, len(free), self.affordable) * self.is_running
        assert response.status_code == (201 if count else 409)
        if count:
            given = response.json()["items"]
            items = {int(item["data"]["text"].split()[1]): item["id"] for item in given}
            assert (len(items), items.keys() <= free) == (count, True)
            self.pages.append(Page(response.json()["id"], person, items))

    @rule(person=WHO, skipped=SOME)
    def hand_in(self, person, skipped):
        self.take(person)
        for page in [page for page in self.having("leased") if page.person == person]:
            values = [None if place in skipped else KIND for place in range(len(page.items))]
            shown = {"id": page.id, "items": [{"id": one} for one in page.items.values()]}
            assert self.project.hand_in(self.people[person], shown, values).is_success
            for number, value in zip(list(page.items), values, strict=True):
                self.turns[person, number] += 1 if value else self.per_person
                if value is None:
                    del page.items[number]
            self.have_lapsed.discard(person)
            page.status = "pending" if page.items else "skipped"

    @rule(which=WHICH, rejected=SOME)
    def review(self, which, rejected):
        if not (pending := self.having("pending")):
            return
        page, buyer = pending[which % len(pending)], self.project.buyer
        bad = {n: page.items[n] for place, n in enumerate(page.items) if place in rejected}
        body = {"reason": "No", "item_ids": list(bad.values())}
        ok(buyer.reject({"id": page.id}, json=body) if bad else buyer.approve({"id": page.id}))
        page.status = "rejected" if bad == page.items else "paid"
        if bad and page.status == "paid":
            listed = {one["id"] for one in self.project.submissions(status="rejected")}
            (part_id,) = listed - {one.id for one in self.pages}
            self.pages.append(Page(part_id, page.person, bad, "rejected"))
            page.items = {n: one for n, one in page.items.items() if n not in bad}

    @rule(which=WHICH)
    def overturn(self, which):
        if rejected := self.having("rejected"):
            page = rejected[which % len(rejected)]
            response = self.project.buyer.patch(f"/v1/submissions/{page.id}/overturn")
            assert response.status_code == (200 if len(page.items) <= self.affordable else 400)
            if response.is_success:
                page.status = "paid"
                self.wanted = [max(one, self.taken[n]) for n, one in enumerate(self.wanted)]

    @rule(count=st.integers(1, 2))
    def add_items(self, count):
        ok(self.project.add(texts(count, start=len(self.wanted))), 201)
        self.wanted += [self.overlap] * count

    @rule(restart=st.booleans())
    def stop_and_perhaps_start(self, restart):
        ok(self.project.stop())
        self.is_running = restart and self.project.start().is_success
        assert self.is_running == restart or not self.affordable

    @rule(hours=st.sampled_from([2, 2, 8 * 24]))
    def let_time_pass(self, hours):
        self.market.skip(hours=hours)
        for page in self.having("leased"):
            if page.person in self.have_lapsed:
                self.turns.update({(page.person, n): self.per_person for n in page.items})
            self.have_lapsed.add(page.person)
        endings = {"leased": "lapsed"} | (
            {"pending": "paid", "rejected": "gone"} if hours > 48 else {}
        )
        for page in self.pages:
            page.status = endings.get(page.status, page.status)
        overdue = """
            SELECT FROM pages WHERE project_id = %s AND deadline < %s
            UNION ALL SELECT FROM submissions WHERE job_id = %s AND deadline < %s
        """
        eventually(lambda: not self.market.sql(overdue, *[self.project.id, self.market.now()] * 2))

    @invariant()
    def the_system_agrees(self):
        paid, answered = self.places("paid").total(), self.places("pending", "paid")
        shown = [(len(one["answers"]), one["is_done"]) for one in self.project.results()]
        assert shown == [(answered[n], answered[n] == one) for n, one in enumerate(self.wanted)]
        money = (self.cents - paid * CENTS, (self.taken.total() - paid) * CENTS)
        assert self.project.buyer.money() == money

    def teardown(self):
        assert self.market.findings() == []


@pytest.mark.slow
def test_random_histories_of_a_project_agree_with_the_model(skipping):
    run_state_machine_as_test(
        lambda: Labelling(skipping),
        settings=settings(max_examples=5, stateful_step_count=24, phases=[Phase.generate]),
    )
