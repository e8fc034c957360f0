"""Posting, editing and deleting jobs, and uploading their examples."""

import asyncio
from datetime import datetime
from uuid import UUID

from api import links
from api.forms import ReceivedFile
from api.gateway import Gateway
from api.operations.approvals import execute_or_ask
from api.operations.commands import checking_first, execute, look_up
from api.operations.moderation import screen
from domain.accounts.accounts import Caller
from domain.collection import jobs as rules
from domain.collection.jobs import Job, JobDraft, JobEdit
from domain.collection.orders import DeleteJob, EditJob, JobOutcome, PostJob
from domain.collection.pace import check_caps
from domain.commands.approvals import Asker
from domain.commands.commands import UploadExample
from domain.media.media import Media, Modality, Purpose, Screening
from store.accounts import allowances
from store.collection import jobs
from store.database import Connection
from store.money import ledger


async def post(gateway: Gateway, caller: Caller, draft: JobDraft, idempotency_key: str) -> Job:
    """Returns the job as it was when it was posted, however late the request is repeated."""
    draft = draft.but(is_by_agent=caller.is_key)
    draft = await asyncio.to_thread(rules.vet_draft, draft, gateway.settings)
    check_caps(draft, gateway.settings)
    async with gateway.db.connection() as conn, checking_first(conn, caller, idempotency_key):
        if await _is_allowed(conn, caller, draft.budget_micros, gateway.now()):
            balances = await ledger.balances_of(conn, caller.account.id)
            rules.check_affordable(draft, balances.available_micros)
    await screen(gateway, caller, rules.wording_of(draft, draft.modality), idempotency_key)
    order = _order_for(gateway, caller, draft)
    command, confirmed = await execute_or_ask(gateway, caller, order, idempotency_key)
    if confirmed is None:
        return Job.model_validate(JobOutcome.model_validate(command.outcome).job)
    async with gateway.db.connection() as conn:
        return await jobs.get(conn, confirmed.id)


async def edit(gateway: Gateway, caller: Caller, job_id: UUID, changes: JobEdit) -> Job:
    async with gateway.db.connection() as conn:
        job = await jobs.get_owned(conn, job_id, caller.account.id)
    job = await asyncio.to_thread(rules.edited, job, changes)
    check_caps(changes, gateway.settings)
    await screen(gateway, caller, rules.wording_of(changes, job.modality), None)
    order = EditJob(asker=Asker.of(caller), job_id=job_id, edit=changes)
    await execute_or_ask(gateway, caller, order)
    async with gateway.db.connection() as conn:
        return await jobs.get(conn, job_id)


async def delete(gateway: Gateway, caller: Caller, job_id: UUID) -> None:
    async with gateway.db.connection() as conn:
        rules.deleted(await jobs.get_owned(conn, job_id, caller.account.id), gateway.now())
    await execute(gateway, caller, DeleteJob(job_id=job_id))


async def upload_example(
    gateway: Gateway,
    caller: Caller,
    file: ReceivedFile,
    modality: Modality | None,
    idempotency_key: str | None,
) -> Media:
    modality = modality or (Modality.IMAGE if file.is_picture else None)
    screening = Screening(purpose=Purpose.EXAMPLE, modality=modality)
    order = UploadExample(screening=screening, sha256=file.sha256)
    command = await execute(gateway, caller, order, idempotency_key, file)
    return Media.model_validate(command.outcome)


async def get_upload(gateway: Gateway, caller: Caller, upload_id: UUID) -> Media:
    command = await look_up(gateway, caller, upload_id, UploadExample.kind)
    return Media.model_validate(command.outcome)


async def _is_allowed(conn: Connection, caller: Caller, amount_micros: int, now: datetime) -> bool:
    """What is not need not be affordable yet: its human can add funds before confirming."""
    allowance_id = caller.allowance_id
    return not allowance_id or (await allowances.get(conn, allowance_id, now)).covers(amount_micros)


def _order_for(gateway: Gateway, caller: Caller, draft: JobDraft) -> PostJob:
    if draft.example_source is None:
        return PostJob(asker=Asker.of(caller), draft=draft)
    source = links.media_key(gateway.settings, draft.example_source.strip())
    is_external = source.lower().startswith(("http://", "https://"))
    screening = Screening(purpose=Purpose.EXAMPLE, modality=draft.modality) if is_external else None
    return PostJob(
        asker=Asker.of(caller), draft=draft.but(example_source=source), screening=screening
    )
