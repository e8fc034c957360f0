"""Submitting work, and reviewing it."""

from datetime import datetime
from uuid import UUID

from api.forms import ReceivedFile
from api.gateway import Gateway
from api.operations.approvals import execute_or_ask
from api.operations.commands import checking_first, execute, look_up
from domain.accounts.accounts import Caller
from domain.accounts.places import Place
from domain.collection import admission as rules
from domain.collection import reviews
from domain.collection.admission import Applicant
from domain.collection.jobs import Job
from domain.collection.orders import Overturn, ReviewSubmissions, Submit
from domain.collection.reviews import Decision, Review, ReviewFailure, ReviewOutcome
from domain.collection.submissions import Work
from domain.commands.approvals import Asker
from domain.errors import JobNotFound
from domain.media.devices import Device
from domain.text import normalize
from store.accounts import consents
from store.collection import admission, jobs, submissions
from store.database import Connection


async def visible_job(
    conn: Connection, person_id: UUID, place: Place, job_id: UUID, now: datetime
) -> tuple[Job, Applicant]:
    if (job := await jobs.get(conn, job_id)).is_project:
        raise JobNotFound
    applicant = await admission.applicant(conn, job, person_id, now)
    rules.check_visible(job, applicant)
    place.check_among(job.countries)
    return job, applicant


async def job_to_work_on(
    gateway: Gateway, caller: Caller, place: Place, job_id: UUID, idempotency_key: str | None
) -> Job:
    """Refuses before the work is uploaded, when it could not be accepted."""
    now = gateway.now()
    async with gateway.db.connection() as conn:
        job, applicant = await visible_job(conn, caller.account.id, place, job_id, now)
        async with checking_first(conn, caller, idempotency_key):
            rules.check_may_submit(job, applicant, gateway.settings, now)
            await consents.check_may_start(
                conn, caller.account.id, job.id, job.consent_request, gateway.settings
            )
    return job


async def submit_text(
    gateway: Gateway, caller: Caller, job: Job, text: str, idempotency_key: str | None
) -> Work:
    order = Submit(job_id=job.id, text=normalize(text))
    return await _work_of(gateway, (await execute(gateway, caller, order, idempotency_key)).id)


async def submit_file(
    gateway: Gateway,
    caller: Caller,
    job: Job,
    file: ReceivedFile,
    device: Device,
    idempotency_key: str | None,
) -> Work:
    if gateway.settings.needs_phone:
        device.check_can_capture(job.modality)
    order = Submit(job_id=job.id, screening=job.screening, sha256=file.sha256)
    command = await execute(gateway, caller, order, idempotency_key, file)
    return await _work_of(gateway, command.id)


async def get_own(gateway: Gateway, caller: Caller, submission_id: UUID) -> Work:
    """The submission, or else how the command that was to make it stands."""
    async with gateway.db.connection() as conn:
        found = await submissions.get_work(conn, [submission_id])
    if found and found[0].contributor_id == caller.account.id:
        return found[0]
    return await _work_of(gateway, (await look_up(gateway, caller, submission_id, Submit.kind)).id)


async def review_one(
    gateway: Gateway,
    caller: Caller,
    submission_id: UUID,
    decision: Decision,
    reason: str | None,
    idempotency_key: str,
    item_ids: tuple[UUID, ...] | None = None,
) -> Work:
    async with gateway.db.connection() as conn, checking_first(conn, caller, idempotency_key):
        submission = await submissions.find(conn, submission_id)
        reviews.check_reviewable(submission, caller.account.id, decision, gateway.now())
    if decision is Decision.OVERTURN:
        overturn = Overturn(asker=Asker.of(caller), submission_id=submission_id)
        await execute_or_ask(gateway, caller, overturn, idempotency_key)
    else:
        review = Review(
            submission_ids=(submission_id,), decision=decision, reason=reason, item_ids=item_ids
        )
        await execute(gateway, caller, ReviewSubmissions(review=review), idempotency_key)
    return await _work_of(gateway, submission_id)


async def review_many(
    gateway: Gateway, caller: Caller, review: Review, idempotency_key: str | None
) -> tuple[list[Work], tuple[ReviewFailure, ...]]:
    command = await execute(gateway, caller, ReviewSubmissions(review=review), idempotency_key)
    outcome = ReviewOutcome.model_validate(command.outcome)
    async with gateway.db.connection() as conn:
        return await submissions.get_work(conn, outcome.decided_ids), outcome.failures


async def _work_of(gateway: Gateway, submission_id: UUID) -> Work:
    async with gateway.db.connection() as conn:
        (work,) = await submissions.get_work(conn, [submission_id])
    return work
