"""Finding scored jobs, taking a slot, and sending its files."""

from typing import Self
from uuid import UUID

from fastapi import APIRouter, Request
from pydantic import BaseModel, Field

from api.access import OptionalIdempotencyKey
from api.devices import device_of
from api.firsthand.views import LocationView
from api.forms import describe_form, read_form
from api.gateway import TheGateway
from api.operations import scored as operations
from api.paging import RequestedPage
from api.places import CallersPlace
from api.processing import MAY_TAKE_LONG
from api.work.access import Browser, Contributor
from domain.accounts.consent import Subject
from domain.media.licenses import License
from domain.media.media import Format
from domain.money.card_money import WaitSeconds
from domain.scored.files import UNDECIDED, FileStatus, ScoredFile
from domain.scored.jobs import JobStatus, ScoredJob, Slot
from domain.scored.terms import JobType, Position
from domain.settings import Settings
from domain.wire import Instant
from store.scored import files, jobs, slots

router = APIRouter(tags=["scored jobs"])

_FILE_FIELDS = ("captured_at", "device_model", "device_os", "app_version")


class OpenJob(BaseModel):
    id: UUID
    type: JobType
    status: JobStatus
    title: str
    description: str
    worker_guidelines: str | None
    scoring_criteria: str | None
    accepted_formats: list[Format]
    files_per_submission: int
    min_star_rating: int
    min_duration_seconds: int | None
    max_duration_seconds: int | None
    min_width: int | None
    min_height: int | None
    speech: bool | None = Field(description="If true, a recording with no speech is refused")
    location: LocationView | None
    license: License
    permitted_use: str = Field(description="What the work may be used for")
    needs_consent_to: tuple[Subject, ...]
    free_places: int
    net_pay_micros: int = Field(description="To you, for each approved file")
    earnings_wait_seconds: WaitSeconds

    @classmethod
    def of(cls, job: ScoredJob, settings: Settings) -> Self:
        terms = job.terms
        return cls(
            **terms.model_dump(exclude={"title", "location", "permitted_use"}),
            id=job.id,
            status=job.status,
            title=terms.heading,
            location=LocationView.of(terms.location),
            permitted_use=terms.consent_request.permitted_use,
            needs_consent_to=terms.consent_request.subjects,
            free_places=job.free_count,
            earnings_wait_seconds=job.funding.wait_seconds,
            net_pay_micros=terms.net_micros(settings.scored_fee_bps),
        )


class OpenJobs(BaseModel):
    jobs: list[OpenJob]
    next_cursor: str | None


class OwnSlot(BaseModel):
    id: UUID
    job_id: UUID
    places: int = Field(description="How many more files it takes")
    deadline: Instant | None

    @classmethod
    def of(cls, slot: Slot) -> Self:
        return cls(**dict(slot))


class OwnSlots(BaseModel):
    slots: list[OwnSlot]


class OwnFile(BaseModel):
    id: UUID
    job_id: UUID
    slot_id: UUID
    status: FileStatus
    stars: int | None
    reasoning: str
    net_pay_micros: int
    deadline: Instant | None = Field(description="For your retry, or for the buyer's review")
    created_at: Instant

    @classmethod
    def of(cls, file: ScoredFile) -> Self:
        is_waiting = file.status in UNDECIDED and file.scored_at is not None
        deadline = file.deadline if is_waiting else None
        return cls(**dict(file) | {"deadline": deadline}, net_pay_micros=file.net_micros)


class OwnFiles(BaseModel):
    files: list[OwnFile]
    next_cursor: str | None


@router.get("/scored-jobs")
async def list_scored_jobs(gateway: TheGateway, caller: Browser, page: RequestedPage) -> OpenJobs:
    async with gateway.db.connection() as conn:
        found = await jobs.list_with_room(conn, caller.person.id, page)
    views = [OpenJob.of(job, gateway.settings) for job in found]
    return OpenJobs(jobs=views, next_cursor=page.next_cursor(found))


@router.get("/scored-jobs/{scored_job_id}")
async def get_scored_job(gateway: TheGateway, caller: Browser, scored_job_id: UUID) -> OpenJob:
    async with gateway.db.connection() as conn:
        job = await operations.visible(conn, caller.person.id, scored_job_id)
    return OpenJob.of(job, gateway.settings)


@router.post("/scored-jobs/{scored_job_id}/slots", status_code=201)
async def accept_slot(
    gateway: TheGateway, caller: Contributor, scored_job_id: UUID, position: Position | None = None
) -> OwnSlot:
    """A job with a radius needs your position, which is not stored."""
    return OwnSlot.of(await operations.accept(gateway, caller, scored_job_id, position))


@router.get("/slots")
async def list_slots(gateway: TheGateway, caller: Browser) -> OwnSlots:
    async with gateway.db.connection() as conn:
        return OwnSlots(slots=list(map(OwnSlot.of, await slots.held_by(conn, caller.person.id))))


@router.delete("/slots/{slot_id}", status_code=204)
async def release_slot(gateway: TheGateway, caller: Contributor, slot_id: UUID) -> None:
    await operations.release(gateway, caller, slot_id)


@router.post(
    "/slots/{slot_id}/files",
    status_code=201,
    responses=MAY_TAKE_LONG,
    openapi_extra=describe_form(*_FILE_FIELDS, "device_architecture", "device_gpu"),
)
async def send_file(
    request: Request,
    gateway: TheGateway,
    caller: Contributor,
    key: OptionalIdempotencyKey,
    place: CallersPlace,
    slot_id: UUID,
    retry_of: UUID | None = None,
) -> OwnFile:
    """One file of the batch. When the slot has no place left, it is taken as a retry."""
    job, replaces_id = await operations.check_may_send(gateway, caller, slot_id, retry_of, key)
    async with read_form(request, None) as form:
        device = device_of(request, form)
        return OwnFile.of(
            await operations.send(
                gateway, caller, slot_id, job, replaces_id, form, device, place, key
            )
        )


@router.get("/scored-files")
async def list_own_files(gateway: TheGateway, caller: Browser, page: RequestedPage) -> OwnFiles:
    async with gateway.db.connection() as conn:
        found = await files.list_own(conn, caller.person.id, page)
    return OwnFiles(files=list(map(OwnFile.of, found)), next_cursor=page.next_cursor(found))


@router.get("/scored-files/{file_id}", responses=MAY_TAKE_LONG)
async def get_own_file(gateway: TheGateway, caller: Browser, file_id: UUID) -> OwnFile:
    return OwnFile.of(await operations.get_own(gateway, caller, file_id))
