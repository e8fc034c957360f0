"""Whether the measurements alone pass good photos, and fail their spoilt copies."""

import io
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image, ImageEnhance, ImageFilter, ImageOps
from temporalio.client import Client

from activities.media import decoder
from activities.media.protocol import Conversion
from benchmarks import samples
from benchmarks.client import Api
from benchmarks.figure import Figure
from cli.stack.sandbox import Sandbox
from domain.errors import BlankMedia
from domain.media.appraisals import Appraisal
from domain.media.media import Format, Purpose, Screening
from domain.scored.terms import DEFAULT_MIN_STARS

_BLUR_SHARE = 0.01  # of the longer side, as a Gaussian's sigma
_BRIGHTNESS = 0.08


async def measure(api: Api, temporal: Client, sandbox: Sandbox) -> list[Figure]:
    if samples.FOLDER is None:
        print(f"skipped  {samples.MISSING}")
        return []
    paths = sorted(path for path in (samples.FOLDER / "photos").iterdir() if path.is_file())
    passed = sum(_passes(path.read_bytes()) for path in paths)
    failed = sum(not _passes(copy) for path in paths for copy in _spoilt(path))
    good, bad = len(paths), 2 * len(paths)
    return [
        Figure("Photos with 3 stars or more", passed / good, f"{passed} of {good}", 0.95),
        Figure("Blurred or dark copies with fewer", failed / bad, f"{failed} of {bad}", 0.95),
    ]


def _spoilt(path: Path) -> list[bytes]:
    photo, copies = ImageOps.exif_transpose(Image.open(path)).convert("RGB"), []
    for copy in (
        photo.filter(ImageFilter.GaussianBlur(_BLUR_SHARE * max(photo.size))),
        ImageEnhance.Brightness(photo).enhance(_BRIGHTNESS),
    ):
        copy.save(content := io.BytesIO(), "JPEG", quality=90)
        copies.append(content.getvalue())
    return copies


def _passes(content: bytes) -> bool:
    """Through the decoder's own code, in this process."""
    screening = Screening(purpose=Purpose.SCORED, formats=(Format.JPEG,))
    with TemporaryDirectory() as folder:
        conversion = Conversion(folder=Path(folder), screening=screening)
        conversion.original.write_bytes(content)
        try:
            decoder.convert(conversion)
        except BlankMedia:
            return False
        appraisal = Appraisal.model_validate_json(conversion.appraisal.read_bytes())
    return appraisal.quality >= DEFAULT_MIN_STARS
