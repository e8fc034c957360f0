"""Request bodies, and their translation into the domain's words."""

from typing import Annotated, Any, Literal
from uuid import UUID

from pydantic import BaseModel, Field
from pydantic_extra_types.language_code import LanguageAlpha2

from domain.accounts.consent import PEOPLE_MEANS, USE_MEANS, PermittedUse, ShowsPeople
from domain.collection.jobs import AudioCategory, Countries, JobDraft, JobEdit, Visibility
from domain.collection.pace import MAX_DAILY_CAP, MAX_HOURLY_CAP
from domain.collection.projects.projects import MAX_PAGE_SIZE
from domain.collection.reviews import MAX_BATCH, MAX_REASON_CHARACTERS
from domain.media.licenses import License
from domain.media.media import Modality, Orientation
from domain.moderation.moderator import Wording, moderate
from domain.money import money
from domain.text import Email, Text

# The rules on these fields answer 400, so the bounds here only keep out the absurd.
Line = Annotated[Text, Field(max_length=4096)]
Number = Annotated[int, Field(gt=-(2**53), lt=2**53)]
_HOURLY_CAP = f"Raises how many one person may send in an hour, up to {MAX_HOURLY_CAP}"
_DAILY_CAP = f"Raises how many one person may send in 24 hours, up to {MAX_DAILY_CAP}"


class CreateJob(BaseModel):
    modality: Modality | None = Field(None, description="image, unless job_type says video")
    job_type: Literal["image", "video"] | None = Field(None, description="An older `modality`")
    instructions: Line
    title: Line | None = Field(None, description="Replaced by one derived from `instructions`")
    example_image_url: Line | None = Field(None, description="A URL, or an upload's path")
    example_text: Text | None = None
    pay_rate: Number = Field(description="Cents for each approved submission, fee included")
    pictures_desired: Number
    media_orientation: Orientation | None = None
    language: LanguageAlpha2 | None = None
    character_count_min: Number | None = None
    character_count_max: Number | None = None
    audio_category: AudioCategory | None = None
    audio_length_max_seconds: Number | None = None
    video_length_max_seconds: Number | None = None
    geo_restriction: Countries | None = None
    visibility: Visibility | None = None
    max_members: Number | None = None
    hourly_cap: Number | None = Field(None, description=_HOURLY_CAP)
    daily_cap: Number | None = Field(None, description=_DAILY_CAP)
    allowed_emails: tuple[Email, ...] | None = None
    license: License | None = Field(None, description="Of the dataset. Contributors are told it")
    permitted_use: PermittedUse | None = Field(None, description=USE_MEANS)
    shows_people: ShowsPeople | None = Field(None, description=PEOPLE_MEANS)

    def to_draft(self) -> JobDraft:
        moderate(Wording(briefs=(self.title,)))
        modality = self.modality or Modality(self.job_type or Modality.IMAGE)
        is_audio = modality is Modality.AUDIO
        return JobDraft(
            modality=modality,
            instructions=self.instructions,
            example_source=self.example_image_url,
            example_text=self.example_text,
            pay_micros=money.from_cents(self.pay_rate),
            target=self.pictures_desired,
            orientation=self.media_orientation,
            language=self.language,
            min_characters=self.character_count_min,
            max_characters=self.character_count_max,
            audio_category=self.audio_category,
            max_seconds=self.audio_length_max_seconds
            if is_audio
            else self.video_length_max_seconds,
            countries=self.geo_restriction,
            visibility=self.visibility or Visibility.PUBLIC,
            max_members=self.max_members,
            hourly_cap=self.hourly_cap,
            daily_cap=self.daily_cap,
            license=self.license or License.PROPRIETARY,
            permitted_use=self.permitted_use,
            shows_people=self.shows_people,
            allowed_emails=self.allowed_emails or (),
        )


class UpdateJob(BaseModel):
    instructions: Line | None = None
    title: Line | None = None
    example_text: Text | None = None
    pay_rate: Number | None = None
    pictures_desired: Number | None = None
    is_active: bool | None = None
    max_members: Number | None = None
    hourly_cap: Number | None = Field(None, description=_HOURLY_CAP)
    daily_cap: Number | None = Field(None, description=_DAILY_CAP)
    geo_restriction: Countries | None = None

    def to_edit(self) -> JobEdit:
        moderate(Wording(briefs=(self.title,)))
        edit: dict[str, Any] = {
            "instructions": self.instructions,
            "example_text": self.example_text,
            "pay_micros": None if self.pay_rate is None else money.from_cents(self.pay_rate),
            "target": self.pictures_desired,
            "is_paused": None if self.is_active is None else not self.is_active,
        }
        for limit in self.model_fields_set & {"max_members", "hourly_cap", "daily_cap"}:
            edit[limit] = getattr(self, limit)
        if "geo_restriction" in self.model_fields_set:
            edit["countries"] = self.geo_restriction
        return JobEdit(**edit)


class Rejection(BaseModel):
    reason: Annotated[Text, Field(max_length=MAX_REASON_CHARACTERS)] | None = None


class PartRejection(Rejection):
    item_ids: tuple[UUID, ...] | None = Field(
        None, min_length=1, max_length=MAX_PAGE_SIZE, description="Of a project's page"
    )


class BulkApproval(BaseModel):
    ids: tuple[UUID, ...] = Field(max_length=MAX_BATCH)


class BulkRejection(BulkApproval, Rejection):
    pass


class AllowEmail(BaseModel):
    email: Email
