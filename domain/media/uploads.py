"""A file that arrives in pieces, and waits until a form names it."""

import binascii
import re
from base64 import b64decode
from datetime import datetime, timedelta
from typing import Self
from uuid import UUID

from domain.errors import Invalid, TooLarge, TooManyUploads, UploadUnfinished, WrongOffset
from domain.ids import new_id
from domain.media.media import MAX_UPLOAD_BYTES, MEGABYTE
from domain.model import Model

PIECES = "uploads"  # their folder in blob storage
LIFE = timedelta(hours=24)
LIFE_ONCE_USED = timedelta(hours=1)  # for the form to be sent again, if its answer was lost
MAX_BYTES = max(MAX_UPLOAD_BYTES.values())
MAX_HELD_BYTES = 4 * MAX_BYTES
MAX_HELD_UPLOADS = 1000
MAX_PIECES = 5000
MAX_METADATA_CHARACTERS = 4096

_PAIR = re.compile(r" *([!-~]+)(?: ([!-~]*))? *")


class Upload(Model):
    id: UUID
    owner_id: UUID
    size_bytes: int
    received_bytes: int = 0
    piece_ids: tuple[UUID, ...] = ()
    metadata: str  # tus's Upload-Metadata, as it was sent
    expires_at: datetime

    @classmethod
    def begin(cls, owner_id: UUID, size_bytes: int, metadata: str, now: datetime) -> Self:
        if size_bytes > MAX_BYTES:
            raise TooLarge(f"The file is over the limit of {MAX_BYTES // MEGABYTE} MB")
        read_metadata(metadata)
        return cls(
            id=new_id(),
            owner_id=owner_id,
            size_bytes=size_bytes,
            metadata=metadata,
            expires_at=now + LIFE,
        )

    @property
    def file_name(self) -> bytes:
        return read_metadata(self.metadata).get("filename", b"")

    @property
    def piece_keys(self) -> list[str]:
        return [piece_key(piece_id) for piece_id in self.piece_ids]

    def check_fits_beside(self, held_uploads: int, held_bytes: int) -> None:
        """An upload counts at its whole size from the start, so one that has begun can finish."""
        if held_uploads >= MAX_HELD_UPLOADS or held_bytes + self.size_bytes > MAX_HELD_BYTES:
            raise TooManyUploads(
                f"You can hold {MAX_HELD_UPLOADS} uploads at once, of {MAX_HELD_BYTES // MEGABYTE} "
                "MB in all. Delete some, or wait until they expire.",
                retry_after_seconds=int(LIFE_ONCE_USED.total_seconds()),
            )

    def check_is_at(self, offset: int) -> None:
        if offset != self.received_bytes:
            raise WrongOffset(f"This upload goes on from byte {self.received_bytes}, not {offset}")

    def check_takes(self, more_bytes: int) -> None:
        if self.received_bytes + more_bytes > self.size_bytes:
            raise TooLarge(f"That is more than the {self.size_bytes} bytes of this upload")
        if more_bytes and len(self.piece_ids) >= MAX_PIECES:
            raise TooLarge(f"An upload has at most {MAX_PIECES} pieces. Start again with larger.")

    def check_is_whole(self) -> None:
        if self.received_bytes < self.size_bytes:
            raise UploadUnfinished(
                f"Only {self.received_bytes} of this upload's {self.size_bytes} bytes have arrived"
            )


def piece_key(piece_id: UUID) -> str:
    """Like a file in quarantine, a piece is never served."""
    return f"{PIECES}/{piece_id}"


def read_metadata(header: str) -> dict[str, bytes]:
    if len(header) > MAX_METADATA_CHARACTERS:
        raise Invalid(f"Upload-Metadata can be up to {MAX_METADATA_CHARACTERS} characters")
    values: dict[str, bytes] = {}
    for text in header.split(",") if header else ():
        if (pair := _PAIR.fullmatch(text)) is None or pair[1] in values:
            raise Invalid("Upload-Metadata must be pairs of a key and a value, with each key once")
        try:
            values[pair[1]] = b64decode(pair[2] or "", validate=True)
        except binascii.Error:
            raise Invalid("The values in Upload-Metadata must be Base64") from None
    return values
