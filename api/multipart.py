"""Parses a multipart body as it arrives."""

from collections.abc import Callable

from fastapi import Request
from python_multipart import MultipartParser
from python_multipart.exceptions import FormParserError
from python_multipart.multipart import parse_options_header
from starlette.requests import ClientDisconnect

from api.guards import MAX_BODY_BYTES
from domain.errors import Invalid, InvalidText, TooLarge

FILE_FIELD = "file"
MAX_FIELDS = 250  # a profile's form has six for each of its entries


async def read_multipart(
    request: Request, write_file: Callable[[bytes], None]
) -> tuple[dict[str, str], bytes | None]:
    """Returns its fields, and the name of its file if it has one."""
    options = parse_options_header(request.headers.get("Content-Type"))[1]
    parts = _Parts(write_file)
    try:
        parser = MultipartParser(
            options.get(b"boundary", b""),
            {
                "on_header_field": parts.on_header_text,
                "on_header_value": parts.on_header_value,
                "on_header_end": parts.on_header_end,
                "on_headers_finished": parts.on_headers_finished,
                "on_part_data": parts.on_data,
                "on_end": parts.on_end,
            },
        )
        async for chunk in request.stream():
            parser.write(chunk)
    except (FormParserError, ClientDisconnect):
        parts.is_whole = False
    if not parts.is_whole:
        raise Invalid("The multipart body is malformed, or was cut short")
    return parts.fields(), parts.file_name


class _Parts:
    """Receives the parser's events."""

    def __init__(self, write_file: Callable[[bytes], None]) -> None:
        self.is_whole = False
        self.file_name: bytes | None = None
        self._write_file = write_file
        self._fields: dict[str, bytearray] = {}
        self._field_bytes = 0
        self._header, self._value = bytearray(), bytearray()
        self._next_name = self._name = ""

    def on_header_text(self, data: bytes, start: int, end: int) -> None:
        self._header += data[start:end]

    def on_header_value(self, data: bytes, start: int, end: int) -> None:
        self._value += data[start:end]

    def on_header_end(self) -> None:
        if self._header.lower() == b"content-disposition":
            options = parse_options_header(bytes(self._value))[1]
            self._next_name = options.get(b"name", b"").decode(errors="replace")
            if self._next_name == FILE_FIELD:
                self.file_name = options.get(b"filename", b"")
        self._header, self._value = bytearray(), bytearray()

    def on_headers_finished(self) -> None:
        self._name, self._next_name = self._next_name, ""
        if self._name in self._fields or len(self._fields) >= MAX_FIELDS:
            raise Invalid(f"A form has one file, and at most {MAX_FIELDS} fields, each sent once")
        self._fields[self._name] = bytearray()

    def on_data(self, data: bytes, start: int, end: int) -> None:
        chunk = data[start:end]
        if self._name == FILE_FIELD:
            self._write_file(chunk)
            return
        self._field_bytes += len(chunk)
        if self._field_bytes > MAX_BODY_BYTES:
            raise TooLarge(f"The fields are too long. Send a file in the field `{FILE_FIELD}`.")
        self._fields[self._name] += chunk

    def on_end(self) -> None:
        self.is_whole = True

    def fields(self) -> dict[str, str]:
        try:
            return {name: v.decode() for name, v in self._fields.items() if name != FILE_FIELD}
        except UnicodeDecodeError:
            raise InvalidText(
                f"A field is not valid UTF-8. Send a file in the field `{FILE_FIELD}`."
            ) from None
