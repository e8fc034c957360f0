"""Making a draft, and filling its gaps."""

import json
from typing import Annotated, Any, Self
from uuid import UUID

from fastapi import APIRouter
from pydantic import AliasChoices, Field

from api import links
from api.gateway import Gateway, TheGateway
from api.opentrain.hiring.access import Drafter
from api.operations.hiring import listings as operations
from domain.errors import Invalid
from domain.hiring import gaps
from domain.hiring.fields import Line
from domain.hiring.gaps import Gap, Validation
from domain.hiring.job_details import MAX_DESCRIPTION_CHARACTERS, JobDetails
from domain.hiring.listings import Listing, ListingStatus
from domain.hiring.offers import stated_pay
from domain.hiring.reading import Doubt, ImportFormat, Leftover, Method, Source
from domain.text import Text, normalize
from domain.wire import Wire
from domain.work.pay import floor_warnings
from store.hiring import listings

router = APIRouter(prefix="/job-drafts", tags=["job-drafts"])

MAX_SOURCE_CHARACTERS = 500_000

_Key = Annotated[Text, Field(min_length=1, max_length=256)]
_Content = str | dict[str, Any] | list[Any]


class Import(Wire):
    type: str | None = Field(None, validation_alias=AliasChoices("type", "format"))
    text: _Content | None = Field(
        None,
        validation_alias=AliasChoices("text", "rawJobDescription", "jobDescription", "description"),
    )
    job: _Content | None = Field(None, description="For opentrain_canonical")
    json_ld: _Content | None = Field(None, description="For schema_org_job_posting")
    xml: str | None = Field(None, description="For indeed_xml and hr_xml")
    external_id: _Key | None = None
    idempotency_key: _Key | None = None


class NewDraft(Import):
    """Either has `source`, or has the same fields itself."""

    source: Import | None = None
    title: Line | None = None

    def to_source(self) -> Source:
        given = self.source or self
        implied = (
            ImportFormat.CANONICAL
            if given.job
            else ImportFormat.SCHEMA_ORG
            if given.json_ld
            else None
        )
        name = given.type or self.type or implied or (None if given.xml else ImportFormat.TEXT)
        if name not in list(ImportFormat):
            raise Invalid("Name a supported format", supported_formats=[*ImportFormat])
        content = (
            given.text
            or given.job
            or given.json_ld
            or given.xml
            or self.job
            or self.json_ld
            or self.xml
            or ""
        )
        if not isinstance(content, str) and name == ImportFormat.TEXT:
            raise Invalid("A description must be text", field="text")
        try:
            text = content if isinstance(content, str) else json.dumps(content, ensure_ascii=False)
        except RecursionError:
            raise Invalid("The source is nested too deeply") from None
        limit = MAX_DESCRIPTION_CHARACTERS if name == ImportFormat.TEXT else MAX_SOURCE_CHARACTERS
        if len(text) > limit:
            raise Invalid(f"This format takes up to {limit:,} characters", field="text")
        return Source(
            format=name,
            text=normalize(text),
            title=self.title,
            external_id=given.external_id or self.external_id,
            idempotency_key=given.idempotency_key or self.idempotency_key,
        )


class ImportEcho(Wire):
    format: ImportFormat
    external_id: str | None
    idempotency_key: str | None
    raw_source_preserved: bool = True
    auto_published: bool = False


class Parser(Wire):
    source: Method
    warnings: tuple[str, ...]
    parsed_fields: int


class Draft(Wire):
    ok: bool = True
    job_id: UUID
    status: ListingStatus
    draft_url: str
    review_url: str
    validation: Validation
    missing_fields: list[Gap]
    normalized_fields: dict[str, Any]
    warnings: list[str]
    unmapped_fields: tuple[Leftover, ...]
    low_confidence_fields: list[Doubt]
    import_: ImportEcho = Field(serialization_alias="import")
    parser: Parser

    @classmethod
    async def of(cls, listing: Listing, gateway: Gateway) -> Self:
        async with gateway.db.connection() as conn:
            source = await listings.source_of(conn, listing.id)
        details, report = listing.details, listing.report
        validation, url = gaps.validate(details), links.draft_url(gateway.settings, listing.id)
        return cls(
            job_id=listing.id,
            status=listing.status,
            draft_url=url,
            review_url=url,
            validation=validation,
            missing_fields=validation.missing_fields,
            normalized_fields=details.stated(),
            warnings=[
                *report.warnings,
                *floor_warnings(stated_pay(details), gateway.settings),
                *gaps.optional_questions(details),
            ],
            unmapped_fields=report.leftovers,
            low_confidence_fields=report.doubts,
            import_=ImportEcho(**dict(source)),
            parser=Parser(
                source=report.method, warnings=report.warnings, parsed_fields=report.parsed_count
            ),
        )


def check_sets_something(patch: JobDetails) -> None:
    if not patch.model_fields_set:
        raise Invalid("Set at least one field", form_errors=["No field is set"], field_errors={})


@router.post("")
async def create_draft(gateway: TheGateway, caller: Drafter, body: NewDraft) -> Draft:
    """Put each of `missingFields` to your human, and PATCH the answers, until it is ready."""
    return await Draft.of(await operations.draft(gateway, caller, body.to_source()), gateway)


@router.patch("/{job_id}")
async def update_draft(
    gateway: TheGateway, caller: Drafter, job_id: UUID, patch: JobDetails
) -> Draft:
    """Only the fields that are sent change. A null clears one."""
    check_sets_something(patch)
    return await Draft.of(await operations.patch_draft(gateway, caller, job_id, patch), gateway)
