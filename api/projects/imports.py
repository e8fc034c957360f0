"""Items and files, on their way into a project."""

import base64
from typing import Annotated, Any, Self
from uuid import UUID

from fastapi import APIRouter, Query, Request
from pydantic import BaseModel, Field

from api import links
from api.access import OptionalIdempotencyKey
from api.co_signing import Waiting
from api.forms import Form, ReceivedFile, describe_form, is_multipart, read_body, read_form
from api.gateway import TheGateway
from api.opendojo.access import Looker, Uploader
from api.operations.projects import imports as operations
from api.processing import MAY_TAKE_LONG, Processing
from domain.collection.projects.forms import unknown_name
from domain.collection.projects.imports.imports import FilesAdded, KeptFile
from domain.collection.projects.imports.limits import (
    MAX_BODY_BYTES,
    MAX_FILE_BYTES,
    MAX_KEY_CHARACTERS,
    MAX_ROWS,
)
from domain.collection.projects.items import MAX_OVERLAP, MAX_WHY_CHARACTERS
from domain.errors import Invalid
from domain.paging import DEFAULT_LIMIT
from domain.settings import Settings
from domain.text import is_storable
from store.collection.projects.imports import sent_files

router = APIRouter(tags=["projects"])

MAX_LISTED = 1000
_MAY_WAIT: dict[int | str, dict[str, Any]] = {202: {"model": Processing | Waiting}}
_VALUES = {"type": "object", "description": "A value by each question's name"}
_ITEM = {
    "type": "object",
    "additionalProperties": False,
    "properties": {
        "key": {
            "type": "string",
            "maxLength": MAX_KEY_CHARACTERS,
            "description": "Yours, and unique in the project. By default, the item's number",
        },
        "data": {
            "type": "object",
            "description": "All that the form names, and anything else. Media is a file's "
            "`path`, its name, or a URL",
        },
        "gold": _VALUES,
        "guess": _VALUES,
        "practice": {
            "type": "object",
            "properties": {"why": {"type": "string", "maxLength": MAX_WHY_CHARACTERS}},
            "description": "Show it as an example, with its gold and why that is right",
        },
        "overlap": {"type": "integer", "minimum": 1, "maximum": MAX_OVERLAP},
    },
}
_ITEMS = {
    "type": "object",
    "additionalProperties": False,
    "required": ["items"],
    "properties": {"items": {"type": "array", "minItems": 1, "maxItems": MAX_ROWS, "items": _ITEM}},
}
_ITEMS_OR_FILE = describe_form("encoding")
_ITEMS_OR_FILE["requestBody"]["content"]["application/json"] = {"schema": _ITEMS}


class ItemsResponse(BaseModel):
    added: int


class FilesResponse(BaseModel):
    path: str = Field(description="The first file's. Give it, or the name, in an item's data")
    url: str
    files: tuple[KeptFile, ...]

    @classmethod
    def of(cls, added: FilesAdded, settings: Settings) -> Self:
        path = added.files[0].path
        return cls(path=path, url=links.media_root(settings) + path, files=added.files)


class FileView(KeptFile):
    url: str
    sha256: str = Field(description="Of the file as it was sent, as is its size")
    size_bytes: int


class FileList(BaseModel):
    files: list[FileView]
    next_cursor: str | None


@router.post(
    "/projects/{project_id}/items",
    status_code=201,
    responses=_MAY_WAIT,
    openapi_extra=_ITEMS_OR_FILE,
)
async def add_items(
    gateway: TheGateway,
    caller: Uploader,
    key: OptionalIdempotencyKey,
    request: Request,
    project_id: UUID,
) -> ItemsResponse:
    """Add all of these items, or none. An error names the row.

    Send JSON, or a `file`: CSV, JSON Lines, Parquet, or a ZIP of media with or without a table.
    """
    await operations.check_owned(gateway, caller, project_id)
    if is_multipart(request):
        async with read_form(request, None, max_bytes=MAX_FILE_BYTES) as form:
            file, encoding = _file_in(form, "encoding"), form.fields.get("encoding")
            done = await operations.add_items(
                gateway, caller, project_id, file, key, encoding=encoding
            )
    else:
        async with read_body(request, MAX_BODY_BYTES) as body:
            done = await operations.add_items(
                gateway, caller, project_id, body, key, is_request_body=True
            )
    return ItemsResponse(added=done.added)


@router.post(
    "/projects/{project_id}/files",
    status_code=201,
    responses=MAY_TAKE_LONG,
    openapi_extra=describe_form(),
)
async def add_files(
    gateway: TheGateway,
    caller: Uploader,
    key: OptionalIdempotencyKey,
    request: Request,
    project_id: UUID,
) -> FilesResponse:
    """Send a picture, a sound or a video, or a ZIP of them, for items or guidelines to show."""
    await operations.check_owned(gateway, caller, project_id)
    async with read_form(request, None, max_bytes=MAX_FILE_BYTES) as form:
        added = await operations.add_files(gateway, caller, project_id, _file_in(form), key)
    return FilesResponse.of(added, gateway.settings)


@router.get("/projects/{project_id}/files")
async def list_files(
    gateway: TheGateway,
    caller: Looker,
    project_id: UUID,
    limit: Annotated[int, Query(ge=1, le=MAX_LISTED)] = DEFAULT_LIMIT,
    cursor: Annotated[str, Query(description="The last page's next_cursor")] = "",
) -> FileList:
    """The latest file of each name, so that an upload that was cut can go on from there."""
    await operations.check_owned(gateway, caller, project_id)
    async with gateway.db.connection() as conn:
        found = await sent_files.list_latest(conn, project_id, _name_in(cursor), limit + 1)
    root = links.media_root(gateway.settings)
    files = [FileView(**file.model_dump(), url=root + file.path) for file in found[:limit]]
    last = base64.urlsafe_b64encode(files[-1].name.encode()) if len(found) > limit else b""
    return FileList(files=files, next_cursor=last.decode() or None)


@router.get("/imports/{import_id}", responses=_MAY_WAIT)
async def get_import(
    gateway: TheGateway, caller: Looker, import_id: UUID
) -> ItemsResponse | FilesResponse:
    """What a request that was still being processed would now answer."""
    done = await operations.get(gateway, caller, import_id)
    if isinstance(done, FilesAdded):
        return FilesResponse.of(done, gateway.settings)
    return ItemsResponse(added=done.added)


def _file_in(form: Form, *fields: str) -> ReceivedFile:
    if form.file is None:
        raise Invalid("Send the file as multipart, in the field `file`")
    for name in form.fields:
        if name not in fields:
            raise Invalid(unknown_name(name, ["file", *fields]))
    return form.file


def _name_in(cursor: str) -> str:
    try:
        if is_storable(name := base64.b64decode(cursor, "-_", validate=True).decode()):
            return name
    except ValueError:
        pass
    raise Invalid("cursor must be the next_cursor of an earlier page")
