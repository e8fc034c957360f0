"""What waits for an operator: appeals, reported jobs and stuck payouts."""

from uuid import UUID

from fastapi import APIRouter, Response

from api.web.pages import ThePages
from api.web.visitors import Fields, Operator, Sent
from domain.complaints import MAX_CHARACTERS, Ruling
from domain.errors import Invalid
from store import complaints, jobs, operators, submissions, transfers

router = APIRouter(prefix="/console")


@router.get("/queues")
async def show_queues(pages: ThePages, _: Operator) -> Response:
    async with pages.gateway.db.snapshot() as tx:
        appeals, reports = await complaints.open_appeals(tx), await complaints.open_reports(tx)
        work = await submissions.get_deliveries(tx, [appeal.id for appeal in appeals])
        concerned = await jobs.get_all(tx, {s.job_id for s in work} | {r.job_id for r in reports})
        under_way = await transfers.list_open(tx)
    return pages.show(
        "console/queues",
        appeals=list(zip(appeals, work, strict=True)),
        reports=reports,
        jobs={job.id: job for job in concerned},
        stuck=[t for t in under_way if t.needs_operator(pages.gateway.now())],
    )


@router.post("/appeals/{appeal_id}")
async def rule_on_appeal(
    pages: ThePages, caller: Operator, sent: Sent, appeal_id: UUID
) -> Response:
    ruling, note = _ruling(sent)
    async with pages.gateway.db.transaction() as tx:
        await operators.rule_on_appeal(tx, caller.account.id, appeal_id, ruling, note)
    return pages.go("/console/queues", f"The appeal is {ruling}.")


@router.post("/reports/{job_id}")
async def rule_on_reports(pages: ThePages, caller: Operator, sent: Sent, job_id: UUID) -> Response:
    ruling, note = _ruling(sent)
    async with pages.gateway.db.transaction() as tx:
        await operators.rule_on_reports(tx, caller.account.id, job_id, ruling, note)
    return pages.go(
        "/console/queues", "The job is taken down." if ruling is Ruling.UPHELD else "Dismissed."
    )


def _ruling(sent: Fields) -> tuple[Ruling, str]:
    if sent["ruling"] not in (Ruling.UPHELD, Ruling.DISMISSED):
        raise Invalid("Choose a ruling")
    return Ruling(sent["ruling"]), sent.at_most("note", MAX_CHARACTERS)
