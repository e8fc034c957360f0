"""Media files: what the gate is asked to check, and what it keeps."""

from enum import StrEnum
from uuid import UUID, uuid4

from domain.errors import WrongOrientation
from domain.model import Model

MEGABYTE = 1024 * 1024
QUARANTINE = "quarantine"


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
EXTENSIONS = {Modality.IMAGE: "webp", Modality.AUDIO: "mp3", Modality.VIDEO: "mp4"}
CONTENT_TYPES = {
    Modality.IMAGE: "image/webp",
    Modality.AUDIO: "audio/mpeg",
    Modality.VIDEO: "video/mp4",
}


class Screening(Model):
    """What the gate must hold a file to."""

    purpose: Purpose
    modality: Modality | None = None  # None: whichever the bytes turn out to be
    orientation: Orientation = Orientation.ANY
    max_seconds: int | None = None

    def check_shape(self, width: int, height: int) -> None:
        """A square is neither horizontal nor vertical, and is refused for neither."""
        shape = orientation_of(width, height)
        if Orientation.ANY not in (self.orientation, shape) and shape != self.orientation:
            raise WrongOrientation(
                f"This job needs {self.orientation} media, and yours is {shape} ({width}x{height})"
            )


class Measurements(Model):
    """What the gate found out about the file that it wrote."""

    modality: Modality
    size_bytes: int
    width: int | None = None
    height: int | None = None
    duration_ms: int | None = None
    phash: str | None = None


class Media(Measurements):
    """A file that has passed the gate. It has the id of the command that brought it."""

    id: UUID
    owner_id: UUID
    key: str
    preview_key: str | None = None

    @property
    def content_type(self) -> str:
        return CONTENT_TYPES[self.modality]

    @property
    def orientation(self) -> Orientation | None:
        return orientation_of(self.width, self.height) if self.width and self.height else None


def orientation_of(width: int, height: int) -> Orientation:
    if width == height:
        return Orientation.ANY
    return Orientation.HORIZONTAL if width > height else Orientation.VERTICAL


def quarantine_key(command_id: UUID) -> str:
    """Where the original bytes wait for the gate's verdict. They are never served."""
    return f"{QUARANTINE}/{command_id}"


def new_media_key(purpose: Purpose, modality: Modality) -> str:
    """Knowing the key is the right to read the file, so it is random and unrelated to any id."""
    return f"{purpose}/{uuid4()}.{EXTENSIONS[modality]}"
