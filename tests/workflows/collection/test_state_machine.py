"""Random histories of a marketplace, checked against a model that shares no code with it."""

from collections import Counter
from dataclasses import dataclass, field

import pytest
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from tests.support.console import Console
from tests.support.market import TEXT_JOB, ok
from tests.support.waiting import eventually

WINDOW_HOURS = 48
APPEAL_HOURS, RECHECK_HOURS = 7 * 24, 24
STEP_HOURS = 25  # past the daily caps, and never within an hour of a deadline
PEOPLE = 14
OPEN, PAID = ("pending", "held"), ("approved", "auto_approved")


@dataclass
class Work:
    id: str
    person: int
    due: int
    status: str = "pending"
    appeal_by: int = -1


@dataclass
class Job:
    id: str
    cents: int
    target: int = 10
    is_deleted: bool = False
    is_hidden: bool = False  # it was deleted, though it may have come back for its buyer
    work: list = field(default_factory=list)
    worked_today: set = field(default_factory=set)

    def having(self, *statuses):
        return [work for work in self.work if work.status in statuses]

    @property
    def is_full(self):
        return len(self.having(*PAID)) >= self.target


class Marketplace(RuleBasedStateMachine):
    def __init__(self, market, seen):
        super().__init__()
        self.market, self.seen = market, seen
        self.hour, self.jobs, self.suspended = 0, [], set()
        self.console = Console(market)

    def cost(self, *statuses):
        return sum(job.cents * len(job.having(*statuses)) for job in self.jobs)

    @property
    def available(self):
        return self.deposit - self.cost(*OPEN, *PAID)

    def pick(self, index):
        return self.jobs[index % len(self.jobs)]

    def move(self, work, status, hour=None):
        self.seen[work.status, status] += 1
        hour = self.hour if hour is None else hour
        work.status, work.due = status, hour + WINDOW_HOURS
        work.appeal_by = -1 if status in OPEN + PAID else hour + APPEAL_HOURS

    def pay(self, job, work, status, hour=None):
        self.move(work, status)
        if job.is_full:
            for other in job.having("pending"):
                self.move(other, "held", hour)

    @initialize(deposit=st.sampled_from([5000, 150]), cents=st.sampled_from([5, 11]))
    def open_accounts(self, deposit, cents):
        self.deposit, self.buyer = deposit, self.market.buyer(deposit)
        self.people = [self.market.contributor() for _ in range(PEOPLE)]
        self.post(cents)
        self.submit(0, PEOPLE)

    @precondition(lambda self: len(self.jobs) < 2)
    @rule(cents=st.integers(3, 40))
    def post(self, cents):
        response = self.buyer.post("/v1/jobs", TEXT_JOB | {"pay_rate": cents})
        assert response.status_code == (201 if self.available >= cents else 400)
        if response.is_success:
            self.jobs.append(Job(response.json()["id"], cents))

    @rule(index=st.integers(0, 1), count=st.integers(1, 5))
    def submit(self, index, count):
        job = self.pick(index)
        for person in sorted(set(range(PEOPLE)) - job.worked_today - self.suspended)[:count]:
            response = self.people[person].send({"id": job.id})
            is_refused = job.is_full or self.available < job.cents
            assert response.status_code == (404 if job.is_hidden else 409 if is_refused else 201)
            if response.is_success:
                job.worked_today.add(person)
                job.work.append(Work(response.json()["id"], person, self.hour + WINDOW_HOURS))

    @rule(index=st.integers(0, 1), which=st.integers(0, 30), approve=st.booleans())
    def review_one(self, index, which, approve):
        job = self.pick(index)
        if job.work:
            work = job.work[which % len(job.work)]
            response = (self.buyer.approve if approve else self.buyer.reject)({"id": work.id})
            assert response.status_code == self.review(job, work, approve)

    @rule(index=st.integers(0, 1), skip=st.integers(0, 4), count=st.sampled_from([12, 6, 2]))
    def approve_many(self, index, skip, count):
        job = self.pick(index)
        batch = job.work[skip : skip + count] + job.work[skip : skip + 1]
        answer = self.buyer.bulk("approve", [{"id": work.id} for work in batch])
        expected = [(work.id, self.review(job, work, True)) for work in batch]
        assert [one["id"] for one in answer["approved"]] == [i for i, s in expected if s == 200]
        failed = [(one["id"], one["status_code"]) for one in answer["failed"]]
        assert failed == [pair for pair in expected if pair[1] != 200]

    def review(self, job, work, approve):
        if work.status != "pending":
            return 404 if work.status == "cancelled" else 409
        if approve and work.person in self.suspended:
            return 400
        if approve:
            self.pay(job, work, "approved")
        else:
            self.move(work, "rejected")
        return 200

    @rule(index=st.integers(0, 1), by=st.integers(1, 2))
    def raise_target(self, index, by):
        job = self.pick(index)
        response = self.buyer.edit({"id": job.id}, pictures_desired=job.target + by)
        assert response.status_code == (404 if job.is_deleted else 200)
        job.target += 0 if job.is_deleted else by
        for work in job.having("held"):
            self.move(work, "pending")

    @precondition(lambda self: len(self.jobs) > 1)
    @rule(index=st.integers(0, 1))
    def delete(self, index):
        job = self.pick(index)
        expected = 404 if job.is_deleted else 409 if job.having(*PAID) else 204
        assert self.buyer.delete(f"/v1/jobs/{job.id}").status_code == expected
        if expected == 204:
            job.is_deleted = job.is_hidden = True
            for work in job.having(*OPEN):
                self.move(work, "cancelled")

    @rule(person=st.integers(11, PEOPLE - 1), void=st.booleans())
    def suspend_or_restore(self, person, void):
        self.console.on(self.people[person], restore="yes" * (person in self.suspended))
        self.suspended ^= {person}
        if void and person in self.suspended:
            self.console.on(self.people[person], "/void")
            for work in [w for job in self.jobs for w in job.having(*OPEN) if w.person == person]:
                self.move(work, "rejected")
                work.appeal_by = -1

    @rule(index=st.integers(0, 1), which=st.integers(0, 30))
    def appeal_and_have_it_paid(self, index, which):
        job = self.pick(index)
        unpaid = job.having("rejected", "expired", "cancelled")
        if not unpaid or (work := unpaid[which % len(unpaid)]).person in self.suspended:
            return
        path, is_in_time = f"/work/v1/submissions/{work.id}/appeal", self.hour < work.appeal_by
        response = self.people[work.person].post(path, {"text": "It was good"})
        assert response.status_code == (204 if is_in_time else 409)
        self.console.do(f"appeals/{work.id}", ruling="paid")
        work.appeal_by = -1
        if is_in_time and self.available >= job.cents:
            job.is_deleted, job.target = False, max(job.target, len(job.having(*PAID)) + 1)
            self.pay(job, work, "approved")
        elif is_in_time:
            self.console.do(f"appeals/{work.id}", ruling="dismissed")

    @rule(steps=st.integers(1, 2))
    def let_time_pass(self, steps):
        for _ in range(steps):
            self.market.skip(hours=STEP_HOURS)
            self.hour += STEP_HOURS
            for job in self.jobs:
                job.worked_today.clear()
                self.run_timers(job)

    def run_timers(self, job):
        def due():
            return [work for work in job.having(*OPEN) if work.due <= self.hour]

        overdue = "SELECT FROM submissions WHERE job_id = %s AND deadline < %s"
        eventually(lambda: not self.market.sql(overdue, job.id, self.market.now()))
        actual = self.statuses(job)
        while due():
            # Timers of one hour may fire in any order, so among those the system's choice stands.
            work = min(due(), key=lambda work: (work.due, actual[work.id] not in PAID))
            if work.status == "held":
                self.move(work, "expired", work.due)
            elif work.person in self.suspended:
                work.due += RECHECK_HOURS
            else:
                self.pay(job, work, "auto_approved", work.due)

    def statuses(self, job):
        return {one["id"]: one["status"] for one in self.buyer.submissions({"id": job.id})}

    @invariant()
    def the_system_agrees(self):
        for job in self.jobs:
            visible = [] if job.is_deleted else job.having(*OPEN, *PAID, "rejected", "expired")
            assert self.statuses(job) == {work.id: work.status for work in visible}
        assert self.buyer.money() == (self.deposit - self.cost(*PAID), self.cost(*OPEN))

    def teardown(self):
        for person in list(self.suspended):
            self.suspend_or_restore(person, void=False)
        for number, person in enumerate(self.people):
            me = ok(person.get("/work/v1/me"))
            for balance, statuses in (("actual", PAID), ("pending", OPEN)):
                mine = [
                    j.cents for j in self.jobs for w in j.having(*statuses) if w.person == number
                ]
                assert me[f"{balance}_balance_micros"] == sum(mine) * 7000
        assert self.market.findings() == []


def test_a_history_with_every_change_of_status_agrees_with_the_model(skipping):
    seen = Counter()
    model = Marketplace(skipping, seen)

    for step in (
        lambda: model.open_accounts(deposit=5000, cents=5),
        lambda: model.review_one(index=0, which=13, approve=False),
        lambda: model.approve_many(index=0, skip=0, count=12),
        lambda: model.raise_target(index=0, by=1),
        lambda: model.post(cents=7),
        lambda: model.submit(index=1, count=2),
        lambda: model.delete(index=1),
        lambda: model.let_time_pass(steps=2),
        lambda: model.let_time_pass(steps=2),
    ):
        step()
        model.the_system_agrees()
    model.teardown()

    from_pending = {"approved", "auto_approved", "rejected", "held", "cancelled"}
    assert {after for before, after in seen if before == "pending"} == from_pending
    assert {after for before, after in seen if before == "held"} == {"pending", "expired"}


def test_a_history_with_suspensions_and_appeals_agrees_with_the_model(skipping):
    seen = Counter()
    model = Marketplace(skipping, seen)

    for step in (
        lambda: model.open_accounts(deposit=5000, cents=5),
        lambda: model.suspend_or_restore(person=13, void=True),
        lambda: model.suspend_or_restore(person=12, void=False),
        lambda: model.review_one(index=0, which=12, approve=True),
        lambda: model.review_one(index=0, which=0, approve=False),
        lambda: model.post(cents=7),
        lambda: model.submit(index=1, count=2),
        lambda: model.delete(index=1),
        lambda: model.let_time_pass(steps=2),
        lambda: model.let_time_pass(steps=2),
        lambda: model.appeal_and_have_it_paid(index=1, which=0),
        *[lambda: model.appeal_and_have_it_paid(index=0, which=0)] * 2,
    ):
        step()
        model.the_system_agrees()
    model.teardown()

    assert {before for before, after in seen if after == "approved"} == {
        "rejected",
        "expired",
        "cancelled",
    }


@pytest.mark.slow
def test_random_histories_agree_with_the_model(skipping):
    run_state_machine_as_test(
        lambda: Marketplace(skipping, Counter()),
        settings=settings(max_examples=6, stateful_step_count=16, phases=[Phase.generate]),
    )
