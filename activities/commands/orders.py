"""Carrying out a routed order. A quick one is one transaction; a slow one prepares for it first."""

from temporalio import activity

from activities.accounts import doubts, rulings, withdrawing
from activities.commands.commands import carry_out, prepare, verdict_of
from activities.commands.plans import OrderContext, Preparation, Work
from activities.commands.signable import attempt
from activities.heartbeat import heartbeating
from activities.kind import Quick, Slow
from activities.kinds import KINDS
from activities.language import LanguageModel
from activities.money import remedies as mending
from domain.accounts.withdrawn_work import WithdrawWork
from domain.commands.commands import Command, Order, Signable
from domain.commands.messages import Moment, Verdict
from domain.model import Model
from domain.moderation.doubts import JudgeWording
from domain.money import remedies
from domain.settings import Settings
from store.database import Connection, Database
from store.media.blobs import Blobs

_QUICK: dict[type[Order], Quick] = {
    remedies.AdjustBalance: mending.adjust,
    remedies.SettleFrozen: mending.settle_frozen,
    remedies.RefundCard: mending.refund_card,
    remedies.FailPayout: mending.fail_payout,
    remedies.PayAppeal: rulings.pay_appeal,
    remedies.VoidWork: rulings.void_work,
    remedies.TakeDown: rulings.take_down,
    WithdrawWork: withdrawing.withdraw,
    **{order: handler for kind in KINDS for order, handler in kind.quick.items()},
}
_SLOW: dict[type[Order], Slow] = {
    JudgeWording: doubts.judge,
    **{order: handler for kind in KINDS for order, handler in kind.slow.items()},
}


class OrderActivities:
    def __init__(self, db: Database, blobs: Blobs, settings: Settings) -> None:
        self._db = db
        self._blobs = blobs
        self._settings = settings
        self._model = LanguageModel(settings)

    @activity.defn(name="carry_out_order")
    async def carry_out(self, step: Moment) -> Verdict:
        async def work(tx: Connection, command: Command) -> Model:
            if isinstance(order := command.order, Signable):
                return await attempt(tx, command, step, self._settings)
            return await _QUICK[type(order)](self._context(tx, command, step), order)

        return verdict_of(await carry_out(self._db, step.id, Model, work))

    @activity.defn(name="prepare_and_carry_out_order")
    async def prepare_and_carry_out(self, step: Moment) -> Verdict:
        """One activity for both, since what is prepared holds users' text, as no history may."""
        prepared: list[Work] = []

        async def get_ready(command: Command) -> None:
            order, account_id = command.order, command.account_id
            means = Preparation(
                self._db, self._blobs, self._model, command.id, account_id, step.now
            )
            prepared.append(await _SLOW[type(order)](means, order))

        async def work(tx: Connection, command: Command) -> Model:
            return await prepared[0](self._context(tx, command, step))

        async with heartbeating():
            verdict = await prepare(self._db, step.id, get_ready)
            return (
                verdict_of(await carry_out(self._db, step.id, Model, work)) if prepared else verdict
            )

    def _context(self, tx: Connection, command: Command, step: Moment) -> OrderContext:
        return OrderContext(tx, command.id, command.account_id, step.now, self._settings)
