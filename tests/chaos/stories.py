"""The workload. A story has accounts of its own, and records what each of them is owed.

Each works that out from the documented prices and fees, never from a balance that it reads.
"""

from domain.scored.firsthand import read_id
from tests.chaos.client import Client, until
from tests.support.agents import API
from tests.support.chain import new_address
from tests.support.hiring import JOB, PROFILE
from tests.support.market import TEXT_JOB, ok, photo
from tests.support.projects import KIND, LABELS, texts
from tests.support.quality import gold, number_of, right, work, wrong
from tests.support.scored import FH, TERMS
from tests.support.stripe import signed

CENT = 10_000
PAID = ("approved", "auto_approved")


class Story:
    def __init__(self, cluster, record, http, dice):
        self._cluster, self._record, self._http, self._dice = cluster, record, http, dice

    def collection(self):
        """Work is approved, rejected, or left to its timer."""
        cents, is_photo = self._dice.randint(150, 999), self._dice.random() < 0.4
        buyer, terms = self._funded(3 * cents), TEXT_JOB | {"pay_rate": cents}
        if is_photo:
            example = self._screened(buyer, buyer.post("/v1/uploads", files={"file": photo(0)}))
            terms |= {"modality": "image", "example_image_url": example["path"]}
        job = self._job(buyer, terms)
        for number, decision in enumerate(self._dice.sample(["approve", "reject", None], 3), 1):
            person = self._person()
            work = {"files": {"file": photo(number)}} if is_photo else {"data": {"text": "Rice."}}
            sent = person.post(f"/work/v1/jobs/{job}/submissions", **work)
            submission, ending = self._screened(person, sent)["id"], "auto_approved"
            if decision is not None:
                answer = buyer.send("PATCH", f"/v1/submissions/{submission}/{decision}")
                if answer.is_success:
                    ending = answer.json()["status"]
                else:  # the only good reason is that the timer came first
                    assert person.read(f"/work/v1/submissions/{submission}")["status"] == ending
            self._record.expect("submissions", submission, ending)
            if ending in PAID:
                earned = self._pay(buyer, [person], cents * CENT, percent=30)
                if ending == "approved":
                    self._withdraw(person, earned)

    def full_job(self):
        """A bulk review races the timers for ten places, and what is left over expires."""
        buyer, person, ids = self._funded(1200), self._person(), []
        job = self._job(buyer, TEXT_JOB)
        for _ in range(12):
            sent = person.post(f"/work/v1/jobs/{job}/submissions", data={"text": new_address()})
            if sent.json().get("code") != "job_full":
                ids.append(ok(sent, 201)["id"])
                self._record.expect("submissions", ids[-1], *PAID, "expired")
        for approved in ok(buyer.post("/v1/submissions/approve", {"ids": ids}))["approved"]:
            self._record.expect("submissions", approved["id"], "approved")
        earned = self._pay(buyer, [person], 10 * 100 * CENT, percent=30)
        until(lambda: buyer.read(f"/v1/jobs/{job}")["pictures_approved"] == 10)
        self._withdraw(person, earned)

    def project(self):
        """Pages are approved, rejected in part, left to their timer, and left to lapse."""
        micros = self._dice.randint(400_000, 900_000)
        buyer, terms = self._funded(1200), LABELS | {"pay_micros": micros, "page_size": 3}
        project = ok(buyer.post("/v1/projects", terms), 201)["id"]
        self._record.expect("jobs", project, "posted")
        self._screened(buyer, buyer.post(f"/v1/projects/{project}/items", {"items": texts(12)}))
        ok(buyer.post(f"/v1/projects/{project}/start"))
        for decision in self._dice.sample(["approve", "reject", "wait", "vanish"], 4):
            person = self._person()
            page = ok(person.post(f"/work/v1/projects/{project}/pages", {}), 201)
            answers = [{"item_id": item["id"], "values": KIND} for item in page["items"][:2]]
            if decision == "vanish":
                continue
            sent = person.post(f"/work/v1/pages/{page['id']}/submission", {"answers": answers})
            if sent.json().get("code") == "page_ended":
                continue
            self._record.expect("submissions", ok(sent, 201)["id"], *PAID)
            if decision != "wait":
                body = {"reason": "Guessed", "item_ids": [answers[0]["item_id"]]}
                path = f"/v1/submissions/{page['id']}/{decision}"
                if buyer.send("PATCH", path, json=body).is_success and decision == "reject":
                    (part,) = person.read("/work/v1/submissions?status=rejected")["submissions"]
                    self._record.expect("submissions", part["id"], "rejected")
                    answers.pop()
            for _ in answers:
                self._pay(buyer, [person], micros, percent=30)

    def guarded_project(self):
        """Nobody reviews. One page is a whole trial, so gold pays for it or rejects it."""
        micros = self._dice.randint(400_000, 900_000)
        terms = {"pay_micros": micros, "page_size": 4, "review": "auto"}
        terms |= {"gold": {"share": 0.5, "min_answers": 2}}
        buyer, items = self._funded(1200), {"items": work(8) + gold(4)}
        project = ok(buyer.post("/v1/projects", LABELS | terms), 201)["id"]
        self._record.expect("jobs", project, "posted")
        self._screened(buyer, buyer.post(f"/v1/projects/{project}/items", items))
        ok(buyer.post(f"/v1/projects/{project}/start"))
        for how in self._dice.sample([right, right, wrong], 3):
            person = self._person()
            page = ok(person.post(f"/work/v1/projects/{project}/pages", {}), 201)
            answers = [{"item_id": i["id"], "values": how(number_of(i))} for i in page["items"]]
            sent = person.post(f"/work/v1/pages/{page['id']}/submission", {"answers": answers})
            if sent.json().get("code") != "page_ended":
                ending = "approved" if how is right else "rejected"
                self._record.expect("submissions", ok(sent, 201)["id"], ending)
                for _ in answers if how is right else ():
                    self._pay(buyer, [person], micros, percent=30)

    def scored_job(self):
        """One file is paid for, a slot times out, and the rest of the escrow goes back."""
        cents = self._dice.randint(130, 999)
        buyer, person, idler = self._funded(3 * cents), self._person(), self._person()
        terms = TERMS | {"files_needed": 3, "price_per_file_cents": cents}
        shown = ok(buyer.post(f"{FH}/jobs", terms), 201)["id"]
        self._record.expect("scored_jobs", job := read_id("job", shown), "cancelled")
        slot, _ = (
            ok(one.post(f"/work/v1/scored-jobs/{job}/slots"), 201) for one in (person, idler)
        )
        sent = person.post(f"/work/v1/slots/{slot['id']}/files", files={"file": photo(1)})
        if file := self._screened(person, sent, unless=409):  # the slot may have timed out
            path = f"/work/v1/scored-files/{file['id']}"
            until(lambda: person.read(path)["status"] != "pending_score")
            self._record.expect("scored_files", file["id"], "approved")
            self._withdraw(person, self._pay(buyer, [person], cents * CENT, percent=20))
        until(lambda: not idler.read("/work/v1/slots")["slots"])
        ok(buyer.post(f"{FH}/jobs/{shown}/cancel"))

    def contract(self):
        """One milestone is paid. Another is funded, and comes back when the contract ends."""
        dollars = self._dice.randint(20, 200)
        employer, trainer = self._funded(50_000), self._person()
        contract, first = self._hire(employer, trainer, dollars)
        trainer.once(f"/work/v1/milestones/{first}/submission", {"text": "Done"})
        employer.co_sign(ok(employer.post(f"{API}/milestones/{first}/approve"), 202)["approval"])
        self._record.expect("milestones", first, "paid")
        earned = dollars * 100 * CENT
        self._record.pay(employer.id, earned // 10 + 995 * CENT, {trainer.id: earned})
        self._withdraw(trainer, earned)

        more = {"description": "More", "amountUsd": 50}
        added = ok(employer.post(f"{API}/contracts/{contract}/milestones", more), 201)["milestone"]
        for path in (f"/milestones/{added['id']}/fund", f"/contracts/{contract}/end"):
            employer.co_sign(ok(employer.post(API + path), 202)["approval"])
        self._record.expect("milestones", added["id"], "refunded")
        self._record.expect("contracts", contract, "ended")

    def drop(self):
        """Its timer closes it. It is refunded, ranked by its sender, or split by another timer."""
        cents, entrants = self._dice.randint(200, 999), {}
        sender = self._funded(cents)
        people = [self._person() for _ in range(self._dice.choice([0, 2, 2, 2]))]
        terms = {"prompt": "A slogan", "price_cents": cents, "confirmed": True}
        seconds = {"time_limit_seconds": self._cluster.timer_seconds}
        drop = ok(sender.post("/api/jobs/run", terms | seconds), 201)["id"]
        for person in people:
            entered = person.post(f"/api/jobs/{drop}/submit", {"text": "Fresh daily"})
            if entered.status_code != 409:  # or it has closed
                entrants[ok(entered)["submission"]["id"]] = person
        for entry in entrants:
            self._record.expect("drop_claims", entry, "entered")
        self._record.expect("drops", drop, "verified" if entrants else "failed")
        if entrants:
            winners = self._rank(sender, drop, entrants) if self._dice.random() < 0.6 else None
            self._pay(sender, winners or list(entrants.values()), cents * CENT, percent=20)

    def suspension(self):
        """A spammer's work outlasts its timer and is voided, and their withdrawal is failed."""
        buyer, spammer, operator = self._funded(600), self._person(), self._operator()
        job, theirs = self._job(buyer, TEXT_JOB | {"pay_rate": 300}), f"accounts/{spammer.id}"
        first = self._text(spammer, job)
        buyer.send("PATCH", f"/v1/submissions/{first}/approve")  # or else the timer has
        self._record.expect("submissions", first, *PAID)
        self._pay(buyer, [spammer], 300 * CENT, percent=30)
        operator.at_console(f"{theirs}/withdrawals")
        sent = spammer.post("/work/v1/withdrawals", {"address": new_address(), "amount_cents": 200})
        second = self._text(spammer, job)
        operator.at_console(theirs)

        def latest():
            return buyer.read(f"/v1/jobs/{job}/submissions")["submissions"][0]

        deadline = latest().get("deadline")
        until(lambda: latest().get("deadline", "none") != deadline)
        operator.at_console(f"{theirs}/void")
        is_paid = latest()["status"] in PAID  # only if the timer came before the suspension
        self._record.expect("submissions", second, "auto_approved" if is_paid else "rejected")
        if is_paid:
            self._pay(buyer, [spammer], 300 * CENT, percent=30)
        operator.at_console(f"payouts/{ok(sent, 202)['id']}/fail")
        self._record.expect("transfers", sent.json()["id"], "failed")
        operator.at_console(f"{theirs}/adjustments", amount="2.10", debit="yes")
        operator.at_console(f"accounts/{buyer.id}/adjustments", amount="2", credit="yes")
        self._record.adjust({spammer.id: -210 * CENT, buyer.id: 200 * CENT})

    def appeal(self):
        """A job is deleted, its work is paid on appeal, and a second new wallet has its fee."""
        buyer, person = self._funded(500), self._person()
        job = self._job(buyer, TEXT_JOB | {"pay_rate": 500})
        work = self._text(person, job)
        buyer.send("DELETE", f"/v1/jobs/{job}")
        if person.read(f"/work/v1/submissions/{work}")["status"] == "cancelled":  # or it is paid
            person.once(f"/work/v1/submissions/{work}/appeal", {"text": "They kept it"})
            self._operator().at_console(f"appeals/{work}", ruling="paid")
        self._record.expect("submissions", work, *PAID)
        self._pay(buyer, [person], 500 * CENT, percent=30)
        for _ in range(2):
            self._withdraw(person, 150 * CENT)
        self._record.pay(person.id, 50 * CENT, {})

    def chargeback(self):
        """Card money is spent, refunded in part, and then disputed and lost."""
        payer, person, stripe = self._person(), self._person(), self._cluster.stripe
        top_up = ok(payer.post(f"{API}/credits/top-ups", {"amountUsd": 20}), 201)["topUpId"]
        stripe.pay(url := payer.in_browser("GET", f"/top-ups/{top_up}/card").headers["Location"])
        payer.post("/stripe/webhook", **signed(session := stripe.session_at(url)))
        until(lambda: payer.read("/v1/account")["actual_balance_cents"])
        work = self._text(person, self._job(payer, TEXT_JOB | {"pay_rate": 1000}))
        payer.send("PATCH", f"/v1/submissions/{work}/approve")
        self._record.expect("submissions", work, *PAID)
        earned = self._pay(payer, [person], 1000 * CENT, percent=30)
        assert person.read("/work/v1/me")["withdrawable_cents"] == 0
        operator = self._operator()
        operator.at_console(f"cards/{top_up}/refund", amount="4")
        until(lambda: payer.read(f"{API}/credits")["credits"]["reservedCents"] == 0)
        reference = session["payment_intent"]
        assert [r["amount"] for r in stripe.refunds if r["payment_intent"] == reference] == [400]
        dispute = {"id": f"dp_{top_up}", "payment_intent": reference, "amount": 1600}
        payer.post(
            "/stripe/webhook", **signed(dispute | {"status": "lost"}, "charge.dispute.closed")
        )
        until(lambda: person.read("/work/v1/me")["frozen_cents"])
        operator.at_console(f"accounts/{person.id}/frozen", take="yes")
        self._record.adjust({payer.id: 1000 * CENT, person.id: -earned})

    def _text(self, person, job):
        sent = person.post(f"/work/v1/jobs/{job}/submissions", data={"text": new_address()})
        return ok(sent, 201)["id"]

    def _operator(self):
        return self._person().made_operator()

    def _rank(self, sender, drop, entrants):
        """Returns the winner, unless the timer came first."""
        path = f"/api/jobs/{drop}"
        until(lambda: sender.read(path)["status"] in ("awaiting_ranking", "verified"))
        ranking = [{"submission_id": entry, "grade": "A"} for entry in entrants]
        if sender.post(f"{path}/rank", {"ranking": ranking}).is_success or any(
            entry["rank"] for entry in sender.read(f"{path}/submissions")["submissions"]
        ):
            return list(entrants.values())[:1]
        return None

    def _hire(self, employer, trainer, dollars):
        ok(trainer.send("PUT", "/work/v1/profile", json=PROFILE))
        draft = {"format": "opentrain_canonical", "job": JOB, "idempotencyKey": "draft"}
        job = ok(employer.post(f"{API}/job-drafts", draft))["jobId"]
        employer.once(f"{API}/jobs/{job}/publish")
        trainer.once(f"/work/v1/listings/{job}/proposals", {"bid_micros": dollars * 100 * CENT})
        (proposal,) = trainer.read("/work/v1/proposals")["proposals"]
        milestone = {"milestone": {"name": "Batch 1", "amount": dollars}}
        asked = ok(employer.post(f"{API}/proposals/{proposal['id']}/hire", milestone), 202)
        contract = employer.co_sign(asked["approval"])["result"]["contractId"]
        (first,) = employer.read(f"{API}/contracts/{contract}")["contract"]["milestones"]
        return contract, first["id"]

    def _person(self):
        return Client(self._cluster, self._record, self._http)

    def _funded(self, cents):
        """By two deposits, made straight on the chain."""
        buyer, amount = self._person(), cents * CENT
        address = until(lambda: buyer.read("/v1/account")["deposit_address"])
        for part in (first := self._dice.randrange(1, amount), amount - first):
            self._cluster.chain.call("sandboxFaucet", address, part)
            self._record.deposit(buyer.id, part)
            self._record.count("deposits")
        until(lambda: buyer.read("/v1/account")["actual_balance_micros"] >= amount)
        return buyer

    def _job(self, buyer, terms):
        job = ok(buyer.post("/v1/jobs", terms), 201)["id"]
        self._record.expect("jobs", job, "posted")
        return job

    def _screened(self, person, response, unless=None):
        """The gate's verdict, however long it takes."""
        if response.status_code == 202:
            path = "/" + response.json()["poll_url"].split("/", 3)[3]
            (response,) = until(
                lambda: (polled := person.send("GET", path)).status_code != 202 and [polled]
            )
        if response.status_code == unless:
            return None
        assert response.status_code in (200, 201), response.text
        return response.json()

    def _pay(self, payer, people, gross, percent):
        """Returns what each of them earns."""
        fee = gross * percent // 100
        share = (gross - fee) // len(people)
        self._record.pay(payer.id, fee, {person.id: share for person in people})
        return share

    def _withdraw(self, person, at_most):
        address, cents = new_address(), self._dice.randint(100, at_most // CENT)
        sent = person.post("/work/v1/withdrawals", {"address": address, "amount_cents": cents})
        self._record.expect("transfers", ok(sent, 202)["id"], "confirmed")
        self._record.withdraw(person.id, address, cents * CENT)


PLOTS = (Story.collection, Story.scored_job, Story.contract, Story.drop, Story.full_job)
PLOTS += (Story.suspension, Story.appeal, Story.chargeback, Story.project, Story.guarded_project)
