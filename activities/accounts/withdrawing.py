"""A contributor withdraws paid work. It is deleted as work that is taken down is."""

from activities.commands.plans import OrderContext
from activities.kinds import KINDS
from domain.accounts import withdrawn_work as rules
from domain.accounts.events import RightsEvent
from domain.accounts.withdrawn_work import WithdrawWork
from domain.commands.commands import Done
from domain.events.events import Event
from store.accounts import lookup, withdrawn_work
from store.events import events
from store.notices import notices

_KINDS = {kind.name: kind for kind in KINDS}


async def withdraw(context: OrderContext, order: WithdrawWork) -> Done:
    tx, now = context.tx, context.now
    work = await lookup.get_own_work(tx, order.work_id, context.account_id)
    if await withdrawn_work.time_of(tx, work.id):
        return Done()
    rules.check_can_withdraw(work)
    digests = await withdrawn_work.digests_of(tx, work)
    await _KINDS[work.kind].take_work_down(context, work)
    # That took the job's lock, so of two requests sent together, only the first tells the buyer.
    if await withdrawn_work.add(tx, work, digests, now):
        event = Event(
            account_id=work.buyer_id,
            type=RightsEvent.SUBMISSION_WITHDRAWN,
            subject_id=work.id,
            job_id=work.job_id,
        )
        await events.append(tx, event, now)
        await notices.add(tx, rules.notice_to_buyer(work))
    return Done()
