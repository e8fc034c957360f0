"""Each check is shown to fail, on a fault planted behind the triggers' back."""

from contextlib import contextmanager

import pytest

from tests.support.market import ok
from tests.support.stack import gleanery

PAYMENT = "(SELECT id FROM postings WHERE subject_id = %(paid)s AND kind = 'payment')"


@contextmanager
def planted(market, template, ids):
    def shift(by):
        statement = template.format(by=by) % {name: f"'{value}'" for name, value in ids.items()}
        market.sql(f"SET session_replication_role = replica; {statement}")

    shift(1)
    try:
        yield
    finally:
        shift(-1)


@pytest.fixture
def ids(market):
    buyer = market.buyer()
    job = buyer.text_job()
    paid, waiting = market.crowd_submits(job, 2)
    ok(buyer.approve(paid))
    return {"buyer": buyer.id, "job": job["id"], "paid": paid["id"], "waiting": waiting["id"]}


@pytest.mark.parametrize(
    ("fault", "finding"),
    [
        (
            "UPDATE entries SET amount_micros = amount_micros + {by} "
            f"WHERE book = 'fees' AND posting_id = {PAYMENT}",
            "summing to 1",
        ),
        (
            "UPDATE balances SET amount_micros = amount_micros + {by} WHERE account_id = %(buyer)s",
            "but its entries sum to",
        ),
        (
            "UPDATE balances SET earned_micros = earned_micros + {by} WHERE account_id = %(buyer)s",
            "1 earned",
        ),
        (
            "UPDATE balances SET card_mark_micros = card_mark_micros + {by} "
            "WHERE account_id = %(buyer)s",
            "card money run out",
        ),
        (
            "UPDATE submissions SET gross_micros = gross_micros + {by} WHERE id = %(waiting)s",
            "of open work",
        ),
        ("UPDATE submissions SET fee_micros = fee_micros + {by} WHERE id = %(paid)s", "is off by"),
        (
            "UPDATE deposits SET amount_micros = amount_micros + {by} WHERE account_id = %(buyer)s",
            "in custody",
        ),
        ("UPDATE jobs SET approved_count = approved_count + {by} WHERE id = %(job)s", "counts 2"),
    ],
)
def test_a_planted_fault_is_found(market, ids, fault, finding):
    with planted(market, fault, ids):
        assert finding in " ".join(market.findings())


def test_the_command_exits_with_the_result_beside_a_running_stack(stack, market, ids):
    fault = "UPDATE submissions SET fee_micros = fee_micros + {by} WHERE id = %(paid)s"
    assert gleanery("audit", "--data-dir", stack.folder.path).returncode == 0

    with planted(market, fault, ids):
        result = gleanery("audit", "--data-dir", stack.folder.path)

    assert result.returncode == 1
    assert ids["paid"] in result.stdout
