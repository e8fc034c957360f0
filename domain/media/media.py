"""Media files: what the gate is asked to check, and what it keeps."""

import re
from datetime import timedelta
from enum import StrEnum
from uuid import UUID, uuid4

from domain.errors import TooLarge, TooLong, TooSmall, WrongOrientation
from domain.model import Model

MEGABYTE = 1024 * 1024
QUARANTINE = "quarantine"

MAX_PICTURE_PIXELS = 210_000_000
MAX_VIDEO_PIXELS = 8192 * 4352
MAX_SECONDS = 3600
LOGO_SIDE = 256  # every page shows it, so a larger one is reduced
# A recorder that is stopped at the limit still writes out the block that it has begun.
LENGTH_GRACE_MS = 250
UNUSED_EXAMPLE_KEPT_FOR = timedelta(days=7)


class Modality(StrEnum):
    TEXT = "text"
    AUDIO = "audio"
    IMAGE = "image"
    VIDEO = "video"


class Orientation(StrEnum):
    ANY = "any"
    HORIZONTAL = "horizontal"
    VERTICAL = "vertical"


class Purpose(StrEnum):
    """What a file is for. The value is its folder in blob storage."""

    EXAMPLE = "examples"
    SUBMISSION = "submissions"
    SEARCH = "searches"  # looked at, and never stored
    SCORED = "scored"
    ATTACHMENT = "attachments"
    ITEM = "items"  # a buyer's own, in a project
    ANSWER = "answers"  # captured for a project
    LOGO = "logos"  # the marketplace's own


class Format(StrEnum):
    """Those that the gate can write."""

    JPEG = "image/jpeg"
    PNG = "image/png"
    WEBP = "image/webp"
    GIF = "image/gif"
    MP3 = "audio/mpeg"
    WAV = "audio/wav"
    FLAC = "audio/flac"
    M4A = "audio/x-m4a"
    MP4_AUDIO = "audio/mp4"
    MP4 = "video/mp4"
    MOV = "video/quicktime"

    @classmethod
    def of_key(cls, key: str) -> "Format":
        return cls[key.rpartition(".")[2].upper()]

    @property
    def modality(self) -> Modality:
        return Modality(self.partition("/")[0])

    @property
    def extension(self) -> str:
        return "m4a" if self is Format.MP4_AUDIO else self.name.lower()


MAX_UPLOAD_BYTES = {
    Modality.IMAGE: 25 * MEGABYTE,
    Modality.AUDIO: 100 * MEGABYTE,
    Modality.VIDEO: 500 * MEGABYTE,
}
MAX_FETCH_BYTES = {
    Modality.IMAGE: 25 * MEGABYTE,
    Modality.AUDIO: 50 * MEGABYTE,
    Modality.VIDEO: 200 * MEGABYTE,
}
USUAL_FORMATS = {
    Modality.IMAGE: Format.WEBP,
    Modality.AUDIO: Format.MP3,
    Modality.VIDEO: Format.MP4,
}

HEAD_BYTES = 16
_PICTURE_HEAD = re.compile(
    rb"\xff\xd8\xff|\x89PNG|GIF8|RIFF....WEBP|II\*\x00|MM\x00\*|BM....\x00\x00"
    rb"|....ftyp(?:hei[cmsx]|hev[cx]|mif[12]|msf1|avi[fs])",
    re.DOTALL,
)
_JPEG_XL_HEADS = (b"\xff\x0a", b"\0\0\0\x0cJXL \r\n\x87\n")  # bare, and in its container


class Screening(Model):
    """What the gate must hold a file to."""

    purpose: Purpose
    modality: Modality | None = None  # None: video if it has pictures, and otherwise audio
    orientation: Orientation = Orientation.ANY
    max_seconds: int = MAX_SECONDS
    formats: tuple[Format, ...] | None = None  # with these it is appraised, and keeps any sound
    min_side: int | None = None
    min_sample_rate: int | None = None
    needs_sound: bool | None = None  # of a video
    needs_speech: bool | None = None

    @property
    def must_be_real(self) -> bool:
        """Whether a file that is labelled as made by AI is refused."""
        return self.purpose not in (Purpose.SEARCH, Purpose.ATTACHMENT, Purpose.ITEM, Purpose.LOGO)

    @property
    def may_be_blank(self) -> bool:
        """What a buyer wants labelled is the buyer's business."""
        return self.purpose is Purpose.ITEM

    @property
    def keeps_sound(self) -> bool:
        return bool(self.formats or self.needs_sound or self.purpose is Purpose.ITEM)

    @property
    def is_previewed(self) -> bool:
        """Its buyer gets only a reduced, marked copy until it is paid for."""
        return self.purpose is Purpose.ANSWER

    def format_for(self, modality: Modality) -> Format:
        """The first that is asked for. GIF, with its 256 colours, is the last resort."""
        if modality is Modality.AUDIO and self.purpose in (Purpose.ITEM, Purpose.ANSWER):
            return Format.FLAC
        fitting = [one for one in self.formats or () if one.modality is modality]
        return min(fitting, key=lambda one: one is Format.GIF, default=USUAL_FORMATS[modality])

    def check_shape(self, width: int, height: int) -> None:
        """A square is neither horizontal nor vertical, and is refused for neither."""
        shape = orientation_of(width, height)
        if Orientation.ANY not in (self.orientation, shape) and shape != self.orientation:
            raise WrongOrientation(
                f"This job needs {self.orientation} media, and yours is {shape} ({width}x{height})"
            )
        if min(width, height) < (self.min_side or 0):
            raise TooSmall(
                f"This is {width}x{height}; its shorter side must be {self.min_side} pixels or more"
            )

    def check_sample_rate(self, hertz: int) -> None:
        if hertz < (self.min_sample_rate or 0):
            raise TooSmall(
                f"This was recorded at {hertz} Hz, and must be {self.min_sample_rate} Hz or more"
            )

    def check_length(self, duration_ms: int) -> None:
        if duration_ms > self.max_seconds * 1000 + LENGTH_GRACE_MS:
            raise TooLong(
                f"This is {duration_ms / 1000:.1f} s long; the limit is {self.max_seconds} s"
            )


class Measurements(Model):
    """What the gate found out about the file that it wrote."""

    modality: Modality
    size_bytes: int
    width: int | None = None
    height: int | None = None
    duration_ms: int | None = None


class Media(Measurements):
    """A file that has passed the gate. It has the id of the command that brought it."""

    id: UUID
    owner_id: UUID
    key: str
    preview_key: str | None = None

    @property
    def content_type(self) -> str:
        return Format.of_key(self.key)

    @property
    def orientation(self) -> Orientation | None:
        return orientation_of(self.width, self.height) if self.width and self.height else None


class Embedding(Model):
    """A unit vector. It can be compared only with others of the same model."""

    model: str
    vector: tuple[float, ...]


class Fingerprint(Model):
    """What a file is recognised by, beside its sketch."""

    original_sha256: str
    clean_sha256: str
    embedding: Embedding | None = None


def is_picture(head: bytes) -> bool:
    """By a file's first HEAD_BYTES. Its name and declared type are never believed."""
    return _PICTURE_HEAD.match(head) is not None or is_jpeg_xl(head)


def is_jpeg_xl(head: bytes) -> bool:
    return head.startswith(_JPEG_XL_HEADS)


def check_size(modality: Modality, size_bytes: int) -> None:
    if size_bytes > (limit := MAX_UPLOAD_BYTES[modality]):
        raise TooLarge(f"The file is over the limit of {limit // MEGABYTE} MB for {modality}")


def orientation_of(width: int, height: int) -> Orientation:
    if width == height:
        return Orientation.ANY
    return Orientation.HORIZONTAL if width > height else Orientation.VERTICAL


def quarantine_key(command_id: UUID) -> str:
    """Where the original bytes wait for the gate's verdict. They are never served."""
    return f"{QUARANTINE}/{command_id}"


def sketch_key(media_id: UUID) -> str:
    """A small likeness of a file, which later files are compared with."""
    return f"sketches/{media_id}"


def new_media_key(screening: Screening, modality: Modality) -> str:
    """Knowing the key is the right to read the file, so it is random and unrelated to any id."""
    return f"{screening.purpose}/{uuid4()}.{screening.format_for(modality).extension}"


def new_preview_key(screening: Screening, modality: Modality) -> str | None:
    has_one = screening.is_previewed or modality is Modality.VIDEO
    return f"previews/{uuid4()}.{USUAL_FORMATS[modality].extension}" if has_one else None
