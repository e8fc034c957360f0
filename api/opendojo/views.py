"""Jobs and submissions as this dialect shows them."""

from datetime import UTC, datetime
from typing import Annotated, Literal, Self
from uuid import UUID

from pydantic import BaseModel, Field, PlainSerializer

from api import links
from api.projects.answers import PageAnswer
from domain.accounts.consent import Consent, Subject
from domain.collection.jobs import AudioCategory, Job, JobStage, Visibility
from domain.collection.pace import Pace, wage_warnings
from domain.collection.submissions import WITHHELD, Status, Work
from domain.media.licenses import License
from domain.media.media import Modality, Orientation
from domain.money import money
from domain.money.card_money import WaitSeconds
from domain.settings import Settings
from store.collection.projects import results
from store.database import Connection


def _timestamp(moment: datetime) -> str:
    return moment.astimezone(UTC).replace(tzinfo=None).isoformat(timespec="seconds")


Timestamp = Annotated[
    datetime, PlainSerializer(_timestamp), Field(description="UTC, written with no offset")
]


class JobCard(BaseModel):
    """What anyone who can see a job may know of it."""

    id: UUID
    title: str
    tags: tuple[str, ...]
    modality: Modality
    example_image_url: str | None
    preview_url: str | None
    example_text: str | None
    user_pay_rate: int
    pictures_desired: int
    pictures_approved: int
    pending_count: int
    is_oversubscribed: bool = Field(
        description="Enough work is waiting to fill it, so more may well expire unpaid"
    )
    earnings_wait_seconds: WaitSeconds
    is_active: bool
    paused_for_funding: bool
    media_orientation: Orientation | None
    video_length_max_seconds: int | None
    language: str | None
    character_count_min: int | None
    character_count_max: int | None
    audio_category: AudioCategory | None
    audio_length_max_seconds: int | None
    geo_restriction: tuple[str, ...] | None
    visibility: Visibility
    license: License
    permitted_use: str = Field(description="What the work may be used for")
    needs_consent_to: tuple[Subject, ...]
    hourly_cap: int = Field(description="The most that one person may send in an hour")
    daily_cap: int = Field(description="The most that one person may send in 24 hours")
    posted_by_agent: bool
    created_at: Timestamp

    @classmethod
    def of(cls, job: Job, settings: Settings) -> "JobCard":
        example, pace = job.example, Pace.of(job, settings)
        return JobCard(
            id=job.id,
            title=job.title,
            tags=job.tags,
            modality=job.modality,
            example_image_url=links.media_url(settings, example.key if example else None),
            preview_url=links.media_url(settings, example.preview_key if example else None),
            example_text=job.example_text,
            user_pay_rate=money.to_cents(job.net_pay_micros(settings)),
            pictures_desired=job.target,
            pictures_approved=job.approved_count,
            pending_count=job.pending_count,
            is_oversubscribed=job.is_oversubscribed,
            earnings_wait_seconds=job.funding.wait_seconds,
            is_active=job.stage is JobStage.OPEN,
            paused_for_funding=job.paused_for_funding,
            media_orientation=job.orientation,
            video_length_max_seconds=job.max_seconds if job.modality is Modality.VIDEO else None,
            language=job.language,
            character_count_min=job.min_characters,
            character_count_max=job.max_characters,
            audio_category=job.audio_category,
            audio_length_max_seconds=job.max_seconds if job.modality is Modality.AUDIO else None,
            geo_restriction=job.countries,
            visibility=job.visibility,
            license=job.license,
            permitted_use=job.consent_request.permitted_use,
            needs_consent_to=job.consent_request.subjects,
            hourly_cap=pace.hourly_cap,
            daily_cap=pace.daily_cap,
            posted_by_agent=job.is_by_agent,
            created_at=job.created_at,
        )


class JobResponse(JobCard):
    """A job as its buyer sees it."""

    company_id: UUID
    instructions: str
    job_type: Literal["image", "video"]
    pay_rate: int
    share_url: str
    share_token: str | None
    max_members: int | None
    warnings: list[str] = Field(description="Such as that it pays less than the wage floor")

    @classmethod
    def of(cls, job: Job, settings: Settings) -> Self:
        return cls(
            **dict(JobCard.of(job, settings)),
            company_id=job.buyer_id,
            instructions=job.instructions,
            job_type="video" if job.modality is Modality.VIDEO else "image",
            pay_rate=money.to_cents(job.pay_micros),
            share_url=links.share_url(settings, job),
            share_token=job.share_token,
            max_members=job.max_members,
            warnings=wage_warnings(job, settings),
        )


class SubmissionResponse(BaseModel):
    """Null fields are left out."""

    id: UUID
    job_id: UUID
    user_id: UUID = Field(description="For a project's page, its contributor's pseudonym")
    status: Status
    media_kind: Modality
    user_pay: int
    created_at: Timestamp
    pending_since: Timestamp
    deadline: Timestamp | None = Field(
        None, description="When the timer approves it, or deletes it"
    )
    reviewed_at: Timestamp | None = None
    reason: str | None = None
    consent: Consent | None = Field(None, description="What it was sent under, if that is recorded")
    withdrawn_at: Timestamp | None = Field(None, description="By its contributor. It is deleted")
    text_content: str | None = None
    image_url: str | None = None
    preview_url: str | None = None
    media_width: int | None = None
    media_height: int | None = None
    media_orientation: Orientation | None = None
    media_duration_seconds: float | None = None
    media_format: str | None = None
    media_size_bytes: int | None = None
    likeness: float | None = Field(
        None, description="With sort=likeness: from 0 to 1, how like it is to what you want"
    )
    answer_count: int | None = Field(None, description="This and the rest are for a project's page")
    net_micros: int | None = None
    answers: list[PageAnswer] | None = None

    @classmethod
    def of(cls, work: Work, settings: Settings) -> Self:
        view = cls(
            id=work.id,
            job_id=work.job_id,
            user_id=work.pseudonym or work.contributor_id,
            status=work.status,
            media_kind=work.modality,
            user_pay=money.to_cents(work.net_micros),
            created_at=work.created_at,
            pending_since=work.pending_since,
            deadline=work.deadline,
            reviewed_at=None if work.status in WITHHELD else work.reviewed_at,
            reason=work.reason,
            consent=work.consent,
            withdrawn_at=work.withdrawn_at,
            text_content=work.text,
            answer_count=work.answer_count,
            net_micros=work.net_micros if work.answer_count else None,
        )
        if (file := work.media) is None:
            return view
        return view.model_copy(
            update={
                "image_url": links.media_url(settings, file.key),
                "preview_url": links.media_url(settings, file.preview_key),
                "media_width": file.width,
                "media_height": file.height,
                "media_orientation": file.orientation,
                "media_duration_seconds": file.duration_ms / 1000 if file.duration_ms else None,
                "media_format": file.content_type,
                "media_size_bytes": file.size_bytes,
            }
        )


class SubmissionList(BaseModel):
    submissions: list[SubmissionResponse]
    next_cursor: str | None = None
    likeness_note: str | None = Field(
        None, description="With sort=likeness: what that was learnt from, or why there is none"
    )


async def with_answers(
    conn: Connection, found: list[Work], settings: Settings, *, is_own: bool = False
) -> list[SubmissionResponse]:
    answered = await results.of_submissions(conn, [one.id for one in found if one.answer_count])
    views = [SubmissionResponse.of(work, settings) for work in found]
    for view in views:
        if view.id in answered:
            view.answers = [
                PageAnswer.of(one, settings, is_own=is_own) for one in answered[view.id]
            ]
    return views
