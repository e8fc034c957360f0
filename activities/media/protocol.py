"""What a worker and its decoder processes say to each other, as lines of JSON."""

from pathlib import Path
from typing import NamedTuple

from domain.errors import RefusalRecord
from domain.media.appraisals import KEYFRAME_SHARES
from domain.media.media import Embedding, Measurements, Screening
from domain.model import Model

SKETCH_SIDE = 480  # a picture's sketch is a JPEG with this longer side
SKETCH_SAMPLE_RATE = 22050  # a sound's is its first seconds, as 8-bit mono samples
SKETCH_SECONDS = 15
SKETCH_FRAMES = 6  # a video's is a JPEG of this many square frames, with its length as comment
FRAME_SIDE = 224  # of those frames, and of the ones that are embedded


class Specimen(NamedTuple):
    """What one file is compared with another by."""

    sketch: bytes
    embedding: Embedding | None


class Conversion(Model):
    """A scratch folder that holds the original, and receives what is made of it."""

    folder: Path
    screening: Screening

    @property
    def original(self) -> Path:
        return self.folder / "original"

    @property
    def clean(self) -> Path:
        return self.folder / "clean"

    @property
    def preview(self) -> Path:
        return self.folder / "preview"

    @property
    def sketch(self) -> Path:
        return self.folder / "sketch"

    @property
    def frames(self) -> Path:
        """Raw RGB frames, for the embedding of a video example."""
        return self.folder / "frames"

    @property
    def appraisal(self) -> Path:
        return self.folder / "appraisal"

    @property
    def glimpse(self) -> Path:
        return self.folder / "glimpse"

    @property
    def speech(self) -> Path:
        return self.folder / "speech"

    @property
    def keyframes(self) -> list[Path]:
        return [self.folder / f"keyframe-{share}" for share in KEYFRAME_SHARES]


class Reply(Model):
    """A picture's sketch is announced first, to be studied while the picture is encoded."""

    is_sketched: bool = False
    measurements: Measurements | None = None
    refusal: RefusalRecord | None = None
