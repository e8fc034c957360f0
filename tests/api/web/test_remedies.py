"""An operator's powers over money."""

import re

import pytest

from tests.support.agents import API
from tests.support.chain import new_address
from tests.support.console import Console, books
from tests.support.drops import Drop
from tests.support.market import ok, photo
from tests.support.scored import Job
from tests.support.visitor import Visitor


@pytest.fixture
def console(market):
    return Console(market)


def test_a_credit_and_a_debit_are_postings_with_their_reasons_in_the_log(market, console):
    buyer = market.buyer(1000)
    market.contributor().submit(buyer.text_job())
    console.on(buyer, "/adjustments", amount="2.505", debit="yes", note="<b>Paid twice</b>")
    for _ in range(2):  # as after a second tap
        log = console.on(buyer, "/adjustments", amount="1", credit="yes", key="same")

    assert "Credited $1.00 As agreed" in log
    assert "Debited $2.505 <b>Paid twice</b>" in log
    assert books(market, buyer) == {"available": 749.5, "earmarked": 100}
    page = console.read(f"/console/accounts/{buyer.id}")
    assert "Escrow $0.00 Outgoing $0.00 Frozen $0.00" in page
    assert "Adjustment Available just now -$2.505 Earmark Available just now -$1.00" in page
    assert "Earmark Earmarked just now +$1.00" in page
    assert ok(buyer.get(f"{API}/credits"))["credits"]["recentEntries"][0]["type"] == "ADJUSTMENT"


@pytest.mark.parametrize(
    ("fields", "problem"),
    [
        ({"amount": "1", "credit": "yes", "note": " "}, "Give a reason"),
        ({"amount": "0", "credit": "yes"}, "must be over $0"),
        ({"amount": "100000.01", "credit": "yes"}, "at most $100,000.00"),
        ({"amount": "-1", "debit": "yes"}, "plain number"),
        ({"amount": "1"}, "Choose to credit or to debit"),
        ({"amount": "10.01", "debit": "yes"}, "Only $10.00 is available"),
    ],
)
def test_an_adjustment_that_cannot_be_made_says_why(market, console, fields, problem):
    buyer = market.buyer(1000)

    assert problem in console.on(buyer, "/adjustments", **fields)

    assert buyer.money() == (1000, 0)


def test_no_operator_pays_themselves_and_nobody_else_has_the_powers(market, console):
    credit, buyer = {"amount": "5", "credit": "yes", "note": "Mine"}, market.buyer(0)
    Console(market).on(console.operator, "/withdrawals")

    assert "case of your own" in console.on(console.operator, "/adjustments", **credit)
    assert "case of your own" in console.on(console.operator, "/withdrawals", release="yes")
    as_buyer = Visitor(market, buyer).post(f"/console/accounts/{buyer.id}/adjustments", **credit)

    assert as_buyer.status_code == 404
    assert books(market, console.operator) == books(market, buyer) == {}


def test_voiding_a_scored_job_takes_back_what_junk_was_paid(market, console):
    job = Job(market, files_needed=4, price_per_file_cents=200)
    spammer, honest = market.contributor(), market.contributor()
    files = [job.slot(one).scored(photo(n)) for n, one in enumerate([spammer, spammer, honest], 1)]
    assert {file["status"] for file in files} == {"approved"}
    spammer.await_withdrawal(spammer.withdraw(new_address(), 100))
    assert f"{spammer.id[-6:]}: 2 paid" in console.read(f"/console/scored/{job.id}")
    console.read("/console/log")

    log = console.do(f"scored/{job.id}", **{f"junk-{spammer.id}": "on"})

    assert "Voided a scored job and 2 paid files, but $1.00 had left" in log
    assert (job.read()["status"], len(job.read("/files")["data"])) == ("cancelled", 1)
    assert (job.credits(), spammer.money(), honest.money()) == ((700, 0), (0, 0), (160, 0))
    desk = Visitor(market, job.buyer)
    assert re.search(r"30 days \$3.00 .* 1 of 4 files \$3.00 of", desk.read("/desk"))
    assert "Spend by the hour $3.00" in desk.read(f"/desk/scored/{job.id}")
    assert "has ended" in console.do(f"scored/{job.id}", **{f"junk-{spammer.id}": "on"})


def test_a_completed_scored_job_can_be_voided(market, console):
    job, spammer = Job(market, files_needed=1), market.contributor()
    job.slot(spammer).scored()

    console.do(f"scored/{job.id}", **{f"junk-{spammer.id}": "on"})

    assert (job.credits(), spammer.money()) == ((1000, 0), (0, 0))


@pytest.mark.parametrize("is_paid", [False, True])
def test_voiding_a_drop_gives_its_sender_the_bounty_back(market, console, is_paid):
    drop = Drop(market)
    people = drop.entered_by(5)
    drop.await_status("awaiting_ranking")
    if is_paid:
        ranking = [{"submission_id": entry["id"], "grade": "F"} for entry in drop.entries()]
        ok(drop.sender.post(f"{drop.path}/rank", {"ranking": ranking}))
    assert "Drop, $3.00" in console.read(f"/console?q=drop-{drop.id}")
    assert "Entry 4" in console.read(f"/console/drops/{drop.id}")

    assert "Voided a drop." in console.do(f"drops/{drop.id}")

    assert (drop.read()["status"], drop.balance(), people[0].money()) == ("cancelled", 1000, (0, 0))
    assert "no money to give back" in console.do(f"drops/{drop.id}")
