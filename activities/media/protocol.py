"""What a worker and its decoder processes say to each other, as one line of JSON each way."""

from pathlib import Path

from domain.errors import RefusalRecord
from domain.media import Measurements, Screening
from domain.model import Model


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


class Reply(Model):
    measurements: Measurements | None = None
    refusal: RefusalRecord | None = None
