"""The core protocol, with its creation, expiration and termination extensions."""

import asyncio
import re
from collections.abc import AsyncIterator
from contextlib import suppress
from datetime import UTC
from email.utils import format_datetime
from typing import Annotated

from fastapi import APIRouter, Depends, Header, HTTPException, Request, Response
from starlette.requests import ClientDisconnect

from api.access import Bearer, authenticate
from api.gateway import TheGateway
from domain.accounts import rate_limits
from domain.accounts.accounts import Caller, Scope
from domain.errors import Invalid, UploadNotFound
from domain.ids import find_id
from domain.media.media import MEGABYTE
from domain.media.uploads import MAX_BYTES, Upload
from store.media import uploads

VERSION = "1.0.0"
STALLED_AFTER_SECONDS = 30
_BYTES = "application/offset+octet-stream"
_PIECE_BYTES = 4 * MEGABYTE  # what a request holds in memory, and a gateway that dies can lose


async def _check_version(tus_resumable: Annotated[str, Header()] = "") -> None:
    if tus_resumable != VERSION:
        raise HTTPException(412, f"Send Tus-Resumable: {VERSION}", {"Tus-Version": VERSION})


discovery = APIRouter(tags=["uploads"])
router = APIRouter(tags=["uploads"], dependencies=[Depends(_check_version)])


async def _sender(request: Request, gateway: TheGateway, bearer: Bearer) -> Caller:
    """An upload is a person's own, whichever team they have chosen at the desk."""
    caller = await authenticate(request, gateway, bearer, rate_limits.RESUMING)
    caller.require(Scope.WORK_WRITE, Scope.JOBS_WRITE)
    return caller


Sender = Annotated[Caller, Depends(_sender)]


async def _own_upload(gateway: TheGateway, caller: Sender, upload_id: str) -> Upload:
    if (wanted := find_id(upload_id)) is None:
        raise UploadNotFound
    async with gateway.db.connection() as conn:
        return await uploads.get(conn, wanted, caller.person.id, gateway.now())


OwnUpload = Annotated[Upload, Depends(_own_upload)]


@discovery.options("/uploads", status_code=204)
async def describe_protocol() -> Response:
    headers = {
        "Tus-Version": VERSION,
        "Tus-Extension": "creation,expiration,termination",
        "Tus-Max-Size": str(MAX_BYTES),
    }
    return Response(None, 204, headers)


@router.post("/uploads", status_code=201, response_class=Response)
async def create_upload(
    request: Request,
    gateway: TheGateway,
    caller: Sender,
    upload_length: Annotated[str, Header()] = "",
    upload_metadata: Annotated[str, Header()] = "",
) -> Response:
    """`Location` ends in its id. Once it is whole, a form takes that as `upload_id`."""
    size_bytes, now = _count("Upload-Length", upload_length), gateway.now()
    upload = Upload.begin(caller.person.id, size_bytes, upload_metadata, now)
    async with gateway.db.transaction() as tx:
        await uploads.add(tx, upload, now)
    return Response(None, 201, _standing(upload) | {"Location": f"{request.url.path}/{upload.id}"})


@router.head("/uploads/{upload_id}", response_class=Response)
async def get_offset(upload: OwnUpload) -> Response:
    headers = _standing(upload) | {"Upload-Length": str(upload.size_bytes)}
    if upload.metadata:
        headers["Upload-Metadata"] = upload.metadata
    return Response(None, 200, headers)


@router.patch(
    "/uploads/{upload_id}",
    status_code=204,
    openapi_extra={"requestBody": {"content": {_BYTES: {"schema": {"format": "binary"}}}}},
)
async def append_bytes(
    request: Request,
    gateway: TheGateway,
    upload: OwnUpload,
    upload_offset: Annotated[str, Header()] = "",
) -> Response:
    """If the body is cut short, what did arrive is kept."""
    if request.headers.get("Content-Type", "").lower() != _BYTES:
        raise HTTPException(415, f"Send the bytes as {_BYTES}")
    upload.check_is_at(_count("Upload-Offset", upload_offset))
    upload.check_takes(_count("Content-Length", request.headers.get("Content-Length", "0")))
    request.state.body_limit.max_bytes += upload.size_bytes
    async for piece in _pieces(request):
        upload = await uploads.append(gateway.db, gateway.blobs, upload, piece, gateway.now())
    return Response(None, 204, _standing(upload))


@router.delete("/uploads/{upload_id}", status_code=204)
async def delete_upload(gateway: TheGateway, upload: OwnUpload) -> None:
    await uploads.delete(gateway.db, gateway.blobs, upload)


async def _pieces(request: Request) -> AsyncIterator[bytes]:
    chunks, piece = request.stream(), bytearray()
    with suppress(ClientDisconnect):
        try:
            while chunk := await asyncio.wait_for(anext(chunks), STALLED_AFTER_SECONDS):
                piece += chunk
                if len(piece) >= _PIECE_BYTES:
                    yield bytes(piece)
                    piece.clear()
        except TimeoutError:  # a phone that loses its signal says no goodbye
            request.state.answer_headers["connection"] = "close"
    if piece:
        yield bytes(piece)


def _count(header: str, value: str) -> int:
    if not re.fullmatch("[0-9]{1,30}", value):
        raise Invalid(f"{header} must be a number of bytes")
    return int(value)


def _standing(upload: Upload) -> dict[str, str]:
    return {
        "Upload-Offset": str(upload.received_bytes),
        "Upload-Expires": format_datetime(upload.expires_at.astimezone(UTC), usegmt=True),
    }
