"""Example files."""

from fastapi import APIRouter, Request
from pydantic import BaseModel, Field

from api import links
from api.access import OptionalIdempotencyKey
from api.forms import describe_form, read_form
from api.gateway import TheGateway
from api.opendojo.access import Writer
from api.operations import jobs as operations
from domain.errors import Invalid
from domain.media import MAX_UPLOAD_BYTES, Modality

router = APIRouter(tags=["jobs"])


class UploadResponse(BaseModel):
    path: str = Field(description="Send this as a job's example_image_url")
    url: str | None
    media_kind: Modality


@router.post("/uploads", status_code=201, openapi_extra=describe_form())
async def upload_example(
    gateway: TheGateway, caller: Writer, key: OptionalIdempotencyKey, request: Request
) -> UploadResponse:
    """Pass a file through the media gate, to use as a job's example."""
    async with read_form(request, max(MAX_UPLOAD_BYTES.values())) as form:
        if form.file is None:
            raise Invalid("Send the example as multipart, in the field `file`")
        file = await operations.upload_example(gateway, caller, form.file, key)
    url = links.media_url(gateway.settings, file.key)
    return UploadResponse(path=file.key, url=url, media_kind=file.modality)
