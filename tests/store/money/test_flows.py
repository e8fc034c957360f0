from datetime import UTC, datetime, timedelta

from domain.accounts.figures import window
from domain.ids import new_id
from domain.money.escrow import give_back, hold, pay, take_back
from domain.money.ledger import adjustment, deposit, fees_taken
from store.accounts import accounts
from store.money import flows, ledger

NOW = datetime(2100, 1, 7, 12, tzinfo=UTC)
FIRST_MOMENT = datetime(2100, 1, 1, tzinfo=UTC)


async def test_flows_are_those_of_whole_days_less_what_was_taken_back(db, account_id):
    job = new_id()
    async with db.transaction() as tx:
        earner = await accounts.find_or_add(tx, f"{new_id()}@example.com")
        for made, at in (
            (deposit(new_id(), account_id, 1000), FIRST_MOMENT - timedelta(seconds=1)),
            (hold("flows:hold", job, account_id, 500), FIRST_MOMENT - timedelta(seconds=1)),
            (
                pay("flows:old", job, account_id, {earner: 8}, 2),
                FIRST_MOMENT - timedelta(seconds=1),
            ),
            (pay("flows:new", job, account_id, {earner: 80}, 20), FIRST_MOMENT),
            (deposit(new_id(), account_id, 7), NOW),
            (take_back("flows:void", job, account_id, {earner: 30}, 5), NOW),
            (give_back("flows:rest", job, account_id, 390), NOW),
            (adjustment(new_id(), earner, 11), NOW),
            (fees_taken(new_id(), 3), NOW),
        ):
            await ledger.post(tx, [made], at)

        found = await flows.read(tx, window(7, NOW))
        none = await flows.read(tx, window(1, NOW + timedelta(days=1)))
        await tx.rollback()

    assert list(found.paid_by_day.values()) == [80, 0, 0, 0, 0, 0, -30]
    assert (found.fees_micros, found.paid_in_micros, found.withdrawn_micros) == (15, 7, 0)
    assert (none.paid_micros, none.fees_micros) == (0, 0)
