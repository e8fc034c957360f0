"""Posting, editing and deleting jobs, and uploading their examples."""

from uuid import UUID

from api import links
from api.forms import ReceivedFile
from api.gateway import Gateway
from api.operations.commands import checking_first, execute, look_up
from domain import jobs as rules
from domain.accounts import Caller
from domain.commands import DeleteJob, EditJob, PostJob, UploadExample
from domain.jobs import Job, JobDraft, JobEdit
from domain.media import Media, Modality, Purpose, Screening
from store import jobs, ledger


async def post(gateway: Gateway, caller: Caller, draft: JobDraft, idempotency_key: str) -> Job:
    """Returns the job as it was when it was posted, however late the request is repeated."""
    order = _order_for(
        gateway, rules.vet_draft(draft.but(is_by_agent=caller.is_key), gateway.settings)
    )
    async with gateway.db.connection() as conn, checking_first(conn, caller, idempotency_key):
        balances = await ledger.balances_of(conn, caller.account.id)
        rules.check_affordable(draft, balances.available_micros)
    command = await execute(gateway, caller, order, idempotency_key)
    return Job.model_validate(command.outcome)


async def edit(gateway: Gateway, caller: Caller, job_id: UUID, changes: JobEdit) -> Job:
    async with gateway.db.connection() as conn:
        rules.edited(await jobs.get_owned(conn, job_id, caller.account.id), changes)
    await execute(gateway, caller, EditJob(job_id=job_id, edit=changes))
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


def _order_for(gateway: Gateway, draft: JobDraft) -> PostJob:
    if draft.example_source is None:
        return PostJob(draft=draft)
    source = links.media_key(gateway.settings, draft.example_source.strip())
    is_external = source.lower().startswith(("http://", "https://"))
    screening = Screening(purpose=Purpose.EXAMPLE, modality=draft.modality) if is_external else None
    return PostJob(draft=draft.but(example_source=source), screening=screening)
