"""Appealing for work that was not paid, and reporting a job or a piece of work."""

from uuid import UUID

from api.gateway import Gateway
from api.operations.kinds import KINDS
from domain.accounts import complaints as rules
from domain.accounts.accounts import Caller
from domain.accounts.complaints import Appeal, Report, Ruling
from domain.accounts.notices import appealed, ruled
from domain.accounts.records import Record
from domain.errors import NotFound, SubmissionNotFound
from domain.ids import new_id
from store.accounts import complaints, lookup, operators, seats
from store.notices import notices


async def appeal(gateway: Gateway, caller: Caller, work_id: UUID, text: str) -> None:
    now, author_id = gateway.now(), caller.account.id
    async with gateway.db.transaction() as tx:
        work = await lookup.find_appealable(tx, work_id)
        if work is None or work.contributor_id != author_id:
            raise SubmissionNotFound
        rules.check_appealable(work.can_be_reconsidered(now))
        made = Appeal(
            id=work_id,
            author_id=author_id,
            buyer_id=work.buyer_id,
            price_micros=work.gross_micros,
            text=rules.statement(text),
            created_at=now,
        )
        await complaints.add_appeal(tx, made)
        await notices.add(tx, appealed(await lookup.get_record(tx, work_id)))


async def rule_on_appeal(
    gateway: Gateway, operator: Caller, work_id: UUID, ruling: Ruling, note: str
) -> None:
    """With no payment. The note is for the operators' log alone."""
    async with gateway.db.transaction() as tx:
        await operators.rule_on_appeal(tx, operator.account.id, work_id, ruling, note)
        await notices.add(tx, ruled(await lookup.get_record(tx, work_id), ruling))


async def report(
    gateway: Gateway,
    caller: Caller,
    subject_id: UUID,
    text: str,
    missing: type[NotFound] = NotFound,
) -> Record:
    subject = await reportable(gateway, caller, subject_id, missing)
    made = Report(
        id=new_id(),
        subject_id=subject.id,
        job_id=subject.job_id,
        author_id=caller.person.id,
        text=rules.statement(text),
        created_at=gateway.now(),
    )
    async with gateway.db.connection() as conn:
        await complaints.add_report(conn, made)
    return subject


async def reportable(
    gateway: Gateway, caller: Caller, subject_id: UUID, missing: type[NotFound] = NotFound
) -> Record:
    """What the caller cannot see is refused in the same words as what does not exist."""
    try:
        async with gateway.db.connection() as conn:
            subject = await lookup.get_record(conn, subject_id)
        if subject.is_job:
            await KINDS[subject.kind].check_sees_job(gateway, caller, subject.id)
        elif subject.author_id != caller.person.id:
            await _check_acts_for_buyer(gateway, caller, subject)
    except NotFound:
        raise missing from None
    return subject


async def _check_acts_for_buyer(gateway: Gateway, caller: Caller, work: Record) -> None:
    if caller.person.id == work.buyer_id:
        return
    if caller.account.id != work.buyer_id:
        async with gateway.db.connection() as conn:
            seat = await seats.find(conn, work.buyer_id, caller.person.id)
        if seat is None or caller.is_key or not seat.opens_desk:
            raise NotFound
        caller = caller.seated(seat)
    if check := KINDS[work.kind].check_reaches_work:
        await check(gateway, caller, work.id)
