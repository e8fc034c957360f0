"""What buyers and contributors do with scored jobs."""

from contextlib import suppress
from uuid import UUID

from api.forms import Form
from api.gateway import Gateway
from api.operations.approvals import execute_or_ask
from api.operations.commands import checking_first, execute, look_up
from api.operations.kind import Kind
from api.operations.moderation import screen
from domain.accounts.accounts import Caller
from domain.accounts.places import Place
from domain.commands.approvals import Asker
from domain.commands.commands import Made
from domain.errors import Blocked, Conflict, Invalid, JobNotFound, SubmissionNotFound
from domain.media.devices import Device
from domain.media.media import Modality
from domain.paging import Page
from domain.scored import orders
from domain.scored.files import MAX_REASON_CHARACTERS, FileStatus, Origin, ScoredFile
from domain.scored.jobs import ScoredJob, Slot
from domain.scored.terms import JobType, Position, Terms
from domain.text import normalize
from domain.wire import read_instant
from store.accounts import blocks, consents
from store.database import Connection
from store.scored import files, jobs, slots
from store.scored.records import NAME


async def post(gateway: Gateway, caller: Caller, terms: Terms, key: str | None) -> ScoredJob:
    await screen(gateway, caller, terms.wording, key)
    order = orders.PostScoredJob(asker=Asker.of(caller), terms=terms)
    command, approval = await execute_or_ask(gateway, caller, order, key)
    return await owned(gateway, caller, approval.id if approval else command.id)


async def owned(gateway: Gateway, caller: Caller, job_id: UUID) -> ScoredJob:
    async with gateway.db.connection() as conn:
        return await jobs.get(conn, job_id, caller.account.id)


async def await_change(gateway: Gateway, caller: Caller, job_id: UUID, seconds: float) -> ScoredJob:
    """The job as soon as its status changes, or when the time is up."""
    first = await owned(gateway, caller, job_id)
    if not seconds or first.has_ended:
        return first

    async def has_changed() -> bool:
        return (await owned(gateway, caller, job_id)).status is not first.status

    await gateway.db.notifications.wait_until(job_id, has_changed, seconds)
    return await owned(gateway, caller, job_id)


async def change(
    gateway: Gateway,
    caller: Caller,
    order: orders.CancelScoredJob | orders.RateScoredJob,
    key: str | None,
) -> ScoredJob:
    await owned(gateway, caller, order.job_id)
    await execute(gateway, caller, order, key)
    return await owned(gateway, caller, order.job_id)


async def review(
    gateway: Gateway, caller: Caller, file_id: UUID, reason: str, key: str | None, *, approve: bool
) -> ScoredFile:
    async with gateway.db.connection() as conn:
        job = await jobs.get(conn, (await files.get(conn, file_id)).job_id)
    if job.account_id != caller.account.id:
        raise SubmissionNotFound
    if len(reason) > MAX_REASON_CHARACTERS:
        raise Invalid(f"A reason can be up to {MAX_REASON_CHARACTERS} characters")
    order = orders.ReviewFile(file_id=file_id, is_approved=approve, reason=reason)
    await execute(gateway, caller, order, key)
    async with gateway.db.connection() as conn:
        return await files.get(conn, file_id)


async def visible(conn: Connection, person_id: UUID | None, job_id: UUID) -> ScoredJob:
    """One that has ended is shown only to those who worked on it. So is any, to the blocked."""
    job = await jobs.get(conn, job_id)
    if job.has_ended or job.is_blocked or not job.is_buyer_active:
        worked = person_id and await files.list_own(conn, person_id, Page(limit=1), job_id)
        if not worked:
            raise JobNotFound
    elif person_id and await blocks.is_blocked(conn, job.account_id, person_id):
        held = await slots.find_live(conn, job_id, person_id)
        if not (held or await files.list_own(conn, person_id, Page(limit=1), job_id)):
            raise Blocked
    return job.for_contributors


async def accept(gateway: Gateway, caller: Caller, job_id: UUID, position: Position | None) -> Slot:
    """The position goes no further than this."""
    async with gateway.db.connection() as conn:
        job = await visible(conn, caller.person.id, job_id)
        if (held := await slots.find_live(conn, job_id, caller.person.id)) is not None:
            return held
        (await slots.applicant(conn, job, caller.person.id)).check_may_accept(job)
        await consents.check_may_start(
            conn, caller.person.id, job.id, job.terms.consent_request, gateway.settings
        )
    if job.terms.location is not None:
        job.terms.location.check_holds(position)
    command = await execute(gateway, caller, orders.AcceptSlot(job_id=job_id))
    async with gateway.db.connection() as conn:
        return await slots.get(conn, Made.model_validate(command.outcome).id)


async def release(gateway: Gateway, caller: Caller, slot_id: UUID) -> None:
    async with gateway.db.connection() as conn:
        await slots.get(conn, slot_id, caller.person.id)
    await execute(gateway, caller, orders.ReleaseSlot(slot_id=slot_id))


async def check_may_send(
    gateway: Gateway, caller: Caller, slot_id: UUID, retry_of: UUID | None, key: str | None
) -> tuple[ScoredJob, UUID | None]:
    """Before the file is uploaded. Returns its job, and the file that it is to replace, if any."""
    replaces_id = retry_of
    async with gateway.db.connection() as conn:
        slot = await slots.get(conn, slot_id, caller.person.id)
        job = await jobs.get(conn, slot.job_id)
        undecided = await files.list_undecided(conn, job.id, caller.person.id)
        retries = [
            f.id for f in undecided if f.status is FileStatus.RETRY_PENDING and f.slot_id == slot_id
        ]
        async with checking_first(conn, caller, key):
            job.check_live()
            if retry_of is not None and retry_of not in retries:
                raise Conflict("That file is not waiting for a retry in this slot")
            if retry_of is None and not slot.places:
                if not retries:
                    raise Conflict("This slot is used up, or has timed out. Accept another.")
                replaces_id = retries[0]
    return job, replaces_id


async def send(
    gateway: Gateway,
    caller: Caller,
    slot_id: UUID,
    job: ScoredJob,
    replaces_id: UUID | None,
    form: Form,
    device: Device,
    place: Place,
    key: str | None,
) -> ScoredFile:
    if form.file is None:
        raise Invalid("Send the file as multipart, in the field `file`")
    screening = job.terms.screening(is_picture=form.file.is_picture)
    if gateway.settings.needs_phone and job.terms.type is JobType.DATA_COLLECTION:
        device.check_can_capture(screening.modality or Modality.VIDEO)
    order = orders.SendFile(
        job_id=job.id,
        slot_id=slot_id,
        replaces_id=replaces_id,
        screening=screening,
        sha256=form.file.sha256,
        origin=_origin_of(form.file.name, form.fields, place),
    )
    return await get_own(
        gateway, caller, (await execute(gateway, caller, order, key, form.file)).id
    )


async def get_own(gateway: Gateway, caller: Caller, file_id: UUID) -> ScoredFile:
    """The file, or else how the command that was to make it stands."""
    async with gateway.db.connection() as conn:
        file = await files.find(conn, file_id)
    if file is not None and file.contributor_id == caller.person.id:
        return file
    await look_up(gateway, caller, file_id, orders.SendFile.kind)
    async with gateway.db.connection() as conn:
        return await files.get(conn, file_id)


def _origin_of(filename: str, fields: dict[str, str], place: Place) -> Origin:
    try:
        captured_at = read_instant(typed) if (typed := fields.get("captured_at")) else None
    except ValueError as error:
        raise Invalid(f"captured_at: {error}") from None
    told = ("device_model", "device_os", "app_version")
    return Origin(
        filename=filename,
        captured_at=captured_at,
        region="-".join(filter(None, (place.country, place.region))),
        **{name: normalize(fields.get(name, "")) for name in told},
    )


async def _check_sees_job(gateway: Gateway, caller: Caller, job_id: UUID) -> None:
    async with gateway.db.connection() as conn:
        with suppress(Blocked):  # a buyer cannot silence someone by blocking them
            await visible(conn, caller.person.id, job_id)


SCORED = Kind(name=NAME, check_sees_job=_check_sees_job)
