"""What paying a bonus would do."""

from typing import Any

from activities.commands.plans import OrderContext, Plan
from domain.collection.contributors.bonuses import Bonus, PayBonus
from domain.collection.jobs import fee_on
from store import installation
from store.collection.contributors import bonuses, contributors
from store.money import ledger


async def plan_bonus(context: OrderContext, order: PayBonus) -> Plan:
    tx, buyer_id, terms = context.tx, context.account_id, order.terms
    person = await contributors.find(tx, buyer_id, terms)
    recipient = await bonuses.lock_recipient(tx, buyer_id, person.account_id)
    recipient.check_may_be_paid(context.settings)
    operators_fee_bps = await installation.operators_fee_bps(tx)
    bonus = Bonus(
        **dict(person),
        id=context.id,
        buyer_id=buyer_id,
        gross_micros=terms.amount_micros,
        fee_micros=fee_on(terms.amount_micros, operators_fee_bps, context.settings),
        reason=terms.reason,
        created_at=context.now,
    )
    quote = bonus.quote()

    async def pay() -> dict[str, Any]:
        quote.check_payable((await ledger.balances_of(tx, buyer_id)).available_micros)
        await bonuses.pay(tx, bonus)
        return {"bonus_id": bonus.id}

    subject = f"{bonus.subject}:{order.asker.person_id}"
    return Plan(order=order, subject=subject, quote=quote, carry_out=pay)
