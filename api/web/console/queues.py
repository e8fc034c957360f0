"""What waits for an operator: appeals, reports, doubts, each kind's queue, and money."""

from uuid import UUID

from fastapi import APIRouter, Response

from api.operations import complaints as operations
from api.signing import TheSigner
from api.web.console.kinds import KINDS
from api.web.console.remedies import mend, reason_in
from api.web.pages import ThePages
from api.web.visitors import Fields, Operator, Sent
from domain.accounts.complaints import MAX_CHARACTERS, Ruling
from domain.errors import Invalid
from domain.money.remedies import PayAppeal, TakeDown
from store.accounts import complaints, doubts, lookup, operators
from store.money import chargebacks, transfers

router = APIRouter(prefix="/console")


@router.get("/queues")
async def show_queues(pages: ThePages, _: Operator, signer: TheSigner) -> Response:
    async with pages.gateway.db.snapshot() as tx:
        appeals, reports = await complaints.open_appeals(tx), await complaints.open_reports(tx)
        ids = {appeal.id for appeal in appeals} | {report.subject_id for report in reports}
        doubtful = await doubts.list_open(tx)
        subjects = await lookup.records_by_id(tx, ids | {doubt.id for doubt in doubtful})
        frozen = await chargebacks.frozen_by_account(tx)
        under_way = await transfers.list_open(tx)
        queues = {k.queue.template: await k.queue.read(tx) for k in KINDS.values() if k.queue}
    return pages.show(
        "console/queues",
        kinds=KINDS,
        appeals=appeals,
        doubts=doubtful,
        subjects=subjects,
        queues=queues,
        frozen=frozen,
        signer=signer,
        held=[t for t in under_way if t.is_held],
        reports=reports,
        stuck=[t for t in under_way if t.needs_operator(pages.gateway.now())],
    )


@router.post("/appeals/{appeal_id}")
async def rule_on_appeal(
    pages: ThePages, caller: Operator, sent: Sent, appeal_id: UUID
) -> Response:
    if sent["ruling"] == Ruling.PAID:
        return await mend(
            pages, caller, sent, PayAppeal(appeal_id=appeal_id, reason=reason_in(sent))
        )
    ruling, note = _ruling(sent)
    await operations.rule_on_appeal(pages.gateway, caller, appeal_id, ruling, note)
    return pages.go("/console/queues", f"The appeal is {ruling}.")


@router.post("/reports/{subject_id}")
async def rule_on_reports(
    pages: ThePages, caller: Operator, sent: Sent, subject_id: UUID
) -> Response:
    ruling, note = _ruling(sent)
    if ruling is Ruling.UPHELD:
        order = TakeDown(subject_id=subject_id, is_ruling=True, reason=note or "It was reported")
        return await mend(pages, caller, sent, order)
    async with pages.gateway.db.transaction() as tx:
        reported = (await lookup.records_by_id(tx, [subject_id])).get(subject_id)
        parties = (reported.buyer_id, reported.author_id) if reported else ()
        await operators.dismiss_reports(tx, caller.account.id, subject_id, parties, note)
    return pages.go("/console/queues", "Dismissed.")


@router.post("/doubts/{job_id}")
async def rule_on_doubt(pages: ThePages, caller: Operator, sent: Sent, job_id: UUID) -> Response:
    ruling, note = _ruling(sent)
    if ruling is Ruling.UPHELD:
        order = TakeDown(subject_id=job_id, reason=note or "Its words were doubtful")
        return await mend(pages, caller, sent, order)
    async with pages.gateway.db.transaction() as tx:
        await operators.dismiss_doubt(tx, caller.account.id, job_id, note)
    return pages.go("/console/queues", "Dismissed.")


def _ruling(sent: Fields) -> tuple[Ruling, str]:
    if sent["ruling"] not in (Ruling.UPHELD, Ruling.DISMISSED):
        raise Invalid("Choose a ruling")
    return Ruling(sent["ruling"]), sent.at_most("note", MAX_CHARACTERS)
