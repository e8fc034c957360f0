"""Reads a form as it arrives: its file to disk, and its fields as strict UTF-8.

The file is in the body, or else is a finished upload that the form names. No route knows which.
"""

import errno
import hashlib
import re
from collections.abc import AsyncIterator, Iterator
from contextlib import ExitStack, asynccontextmanager, contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import IO, Any
from urllib.parse import parse_qsl

from fastapi import Request
from pydantic import TypeAdapter, ValidationError
from python_multipart.multipart import parse_options_header
from starlette.requests import ClientDisconnect

from api.gateway import Gateway
from api.guards import MAX_BODY_BYTES
from api.multipart import FILE_FIELD, MAX_FIELDS, read_multipart
from domain.errors import Invalid, InvalidText, NoStorage, TooLarge, UploadNotFound
from domain.ids import find_id
from domain.media.media import (
    HEAD_BYTES,
    MAX_UPLOAD_BYTES,
    MEGABYTE,
    Modality,
    check_size,
    is_picture,
)
from domain.text import one_line
from store.media import uploads

UPLOAD_FIELD = "upload_id"
_MAX_NAME_CHARACTERS = 200
_JSON_FIELDS = TypeAdapter(dict[str, str])


@dataclass(frozen=True)
class ReceivedFile:
    path: Path
    sha256: str
    is_picture: bool
    name: str  # as its sender gave it, without folders. It is only ever shown.


@dataclass(frozen=True)
class Form:
    fields: dict[str, str]
    file: ReceivedFile | None = None

    @property
    def has_file(self) -> bool:
        """A browser sends an empty one with no name when none is chosen."""
        return self.file is not None and bool(self.file.name or self.file.path.stat().st_size)


def describe_form(*text_fields: str) -> dict[str, Any]:
    """The OpenAPI description of a body that `read_form` reads."""
    properties = {FILE_FIELD: {"type": "string", "format": "binary"}}
    properties[UPLOAD_FIELD] = {"type": "string", "description": "A tus upload, in place of `file`"}
    properties |= {name: {"type": "string"} for name in text_fields}
    schema = {"schema": {"type": "object", "properties": properties}}
    return {"requestBody": {"required": True, "content": {"multipart/form-data": schema}}}


@asynccontextmanager
async def read_form(
    request: Request, modality: Modality | None, *, max_bytes: int | None = None
) -> AsyncIterator[Form]:
    """Cuts a file off at `max_bytes`, or its modality's limit, or else what its first bytes allow.

    The file's name and declared type are not believed. It is deleted when the block ends.
    """
    with ExitStack() as stack:
        spool = _Spool(stack, modality, max_bytes)
        if is_multipart(request):
            request.state.body_limit.max_bytes = max(MAX_UPLOAD_BYTES.values()) + MAX_BODY_BYTES
            fields, name = await read_multipart(request, spool.write)
        else:
            fields, name = await _read_fields(request), None
        if upload_id := fields.pop(UPLOAD_FIELD, ""):
            if name or spool.size_bytes:
                raise Invalid(f"Send `{FILE_FIELD}` or `{UPLOAD_FIELD}`, not both")
            name = await _read_upload(request, upload_id, spool)
        yield Form(fields, None if name is None else spool.finish(name))


@asynccontextmanager
async def read_body(request: Request, max_bytes: int) -> AsyncIterator[ReceivedFile]:
    """The body itself as a file, for a worker to parse."""
    request.state.body_limit.max_bytes = max_bytes
    digest = hashlib.sha256()
    with _scratch_file() as file:
        try:
            async for chunk in request.stream():
                digest.update(chunk)
                file.write(chunk)
        except ClientDisconnect:
            raise Invalid("The body was cut short") from None
        file.flush()
        yield ReceivedFile(Path(file.name), digest.hexdigest(), is_picture=False, name="")


def is_multipart(request: Request) -> bool:
    content_type = parse_options_header(request.headers.get("Content-Type"))[0]
    return content_type.lower() == b"multipart/form-data"


@contextmanager
def _scratch_file() -> Iterator[IO[bytes]]:
    try:
        with NamedTemporaryFile(prefix="gleanery-") as file:
            yield file
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT):
            raise NoStorage from None
        raise


async def _read_fields(request: Request) -> dict[str, str]:
    content_type = parse_options_header(request.headers.get("Content-Type"))[0]
    try:
        body = await request.body()
        if content_type.lower().endswith(b"json"):
            return _JSON_FIELDS.validate_json(body)
        pairs = parse_qsl(body.decode(), True, errors="strict", max_num_fields=MAX_FIELDS)
    except ValidationError:
        raise Invalid("A JSON body must be an object whose values are valid text") from None
    except UnicodeDecodeError:
        raise InvalidText("The form is not valid UTF-8") from None
    except (ValueError, ClientDisconnect):
        raise Invalid(f"The body must be a whole form of at most {MAX_FIELDS} fields") from None
    return dict(pairs)


async def _read_upload(request: Request, given_id: str, spool: "_Spool") -> bytes:
    """Returns the file's name."""
    gateway: Gateway = request.app.state.gateway
    caller, upload_id = getattr(request.state, "caller", None), find_id(given_id)
    if caller is None or upload_id is None:
        raise UploadNotFound
    async with gateway.db.connection() as conn:
        upload = await uploads.get(conn, upload_id, caller.person.id, gateway.now())
    async for chunk in uploads.use(gateway.db, gateway.blobs, upload, gateway.now()):
        spool.write(chunk)
    return upload.file_name


class _Spool:
    """Takes a file to disk, within its limit. A form with no file touches no disk."""

    def __init__(self, stack: ExitStack, modality: Modality | None, max_bytes: int | None) -> None:
        self.size_bytes = 0
        self._stack = stack
        self._modality = modality
        self._max_bytes = max_bytes
        self._head = b""
        self._digest = hashlib.sha256()

    @cached_property
    def _file(self) -> IO[bytes]:
        return self._stack.enter_context(_scratch_file())

    def write(self, chunk: bytes) -> None:
        if self._modality is Modality.TEXT:
            raise Invalid("This takes no file. Send the work in the form field `text`.")
        self._head += chunk[: HEAD_BYTES - len(self._head)]
        self.size_bytes += len(chunk)
        if self._max_bytes is None:
            by_bytes = Modality.IMAGE if is_picture(self._head) else Modality.VIDEO
            check_size(self._modality or by_bytes, self.size_bytes)
        elif self.size_bytes > self._max_bytes:
            raise TooLarge(f"The file is over the limit of {self._max_bytes // MEGABYTE} MB")
        self._digest.update(chunk)
        self._file.write(chunk)

    def finish(self, name: bytes) -> ReceivedFile:
        self._file.flush()
        path, sha256 = Path(self._file.name), self._digest.hexdigest()
        return ReceivedFile(path, sha256, is_picture(self._head), _base_name(name))


def _base_name(given: bytes) -> str:
    name = re.split(r"[/\\]", given.decode(errors="replace").replace("\x00", ""))[-1]
    return one_line(name)[-_MAX_NAME_CHARACTERS:]
