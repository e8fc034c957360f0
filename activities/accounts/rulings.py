"""An operator's rulings on jobs and work. Each kind of job says what they do to its rows."""

from collections.abc import Collection
from uuid import UUID

from activities.commands.plans import OrderContext
from activities.kinds import KINDS
from activities.money.remedies import record
from domain.accounts.complaints import Ruling
from domain.accounts.notices import charged
from domain.errors import Conflict, InsufficientBalance, SubmissionNotFound, SubmitterInactive
from domain.money import money, remedies
from domain.money.remedies import Mended
from store.accounts import accounts, complaints, doubts, lookup
from store.notices import notices

_KINDS = {kind.name: kind for kind in KINDS}


async def pay_appeal(context: OrderContext, order: remedies.PayAppeal) -> Mended:
    """A kind locks the job before its appeal, as when a buyer overturns a rejection."""
    work = await lookup.get_record(context.tx, order.appeal_id)
    if work.is_job or (pay := _KINDS[work.kind].pay_appeal) is None:
        raise SubmissionNotFound
    if await accounts.inactive_among(context.tx, [work.author_id]):
        raise SubmitterInactive
    try:
        await pay(context, work)
    except InsufficientBalance:
        raise InsufficientBalance(
            "The buyer's balance does not cover it. Leave it open until it does, or uphold it and "
            "credit the contributor yourself."
        ) from None
    await notices.add(context.tx, charged(work))
    summary = f"Upheld an appeal, and had the buyer pay {money.dollars(work.amount_micros or 0)}"
    return await record(context, order, summary, work.id, work.author_id, work.buyer_id)


async def void_work(context: OrderContext, order: remedies.VoidWork) -> Mended:
    """All that a suspended account has sent and that nobody has decided."""
    tx, person_id = context.tx, order.account_id
    if (await accounts.find(tx, person_id)).is_active:
        raise Conflict("Suspend the account first")
    buyer_ids = []  # one for each piece of work
    for kind in KINDS:
        if kind.void_work:
            buyer_ids += await kind.void_work(context, person_id)
    parties = {person_id, *buyer_ids, *await complaints.dismiss_appeals_by(tx, person_id)}
    return await record(
        context, order, f"Voided {len(buyer_ids)} pieces of work", person_id, *parties
    )


async def take_down(context: OrderContext, order: remedies.TakeDown) -> Mended:
    tx, subject = context.tx, await lookup.get_record(context.tx, order.subject_id)
    kind = _KINDS[subject.kind]
    earners: Collection[UUID] = ()
    if subject.is_job:
        earners = await kind.take_job_down(context, subject)
        await doubts.close(tx, subject.id, Ruling.UPHELD)
    else:
        await kind.take_work_down(context, subject)
        await complaints.dismiss_appeal(tx, subject.id)
    if order.is_ruling:
        await complaints.rule_on_reports(tx, subject.id, Ruling.UPHELD)
    else:
        await complaints.close_reports(tx, subject.id, Ruling.UPHELD)
    parties = (subject.buyer_id, subject.author_id, *earners)
    return await record(context, order, f"Took a {subject.noun} down", subject.id, *parties)
