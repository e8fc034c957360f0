"""Accepting a withdrawal."""

from temporalio import activity

from activities.commands import carry_out, verdict_of
from domain import payouts as rules
from domain.commands import Command, Withdraw
from domain.errors import Unavailable
from domain.messages import Moment, Verdict
from domain.transfers import Transfer, TransferKind
from store import accounts, installation, ledger, sanctions, transfers
from store.database import Connection, Database


class PayoutActivities:
    def __init__(self, db: Database) -> None:
        self._db = db

    @activity.defn(name="reserve_payout")
    async def reserve(self, step: Moment) -> Verdict:
        async def work(tx: Connection, command: Command) -> Transfer:
            order, account_id = Withdraw.model_validate(command.payload), command.account_id
            if await installation.recall(tx, installation.RESTORED_AT):  # it may be gone already
                raise Unavailable("Withdrawals are paused for now. Try again later.")
            await sanctions.screen(tx, order.address)
            # The ledger itself stops an overdraft. This stops two withdrawals from both counting
            # the same earnings.
            await accounts.lock(tx, account_id)
            funds = await ledger.funds_of(tx, account_id)
            rules.check_funds(order.amount_micros, funds, is_by_key=order.is_by_key)
            payout = Transfer(
                id=command.id,
                kind=TransferKind.PAYOUT,
                account_id=account_id,
                address=order.address,
                amount_micros=order.amount_micros,
                created_at=step.now,
            )
            await transfers.add(tx, payout)
            return payout

        return verdict_of(await carry_out(self._db, step.id, Transfer, work))
