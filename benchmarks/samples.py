"""Real files, from the folder that GLEANERY_SAMPLES names, and synthetic ones made on the spot."""

import csv
import os
import re
import subprocess
from pathlib import Path
from typing import NamedTuple

import imageio_ffmpeg

FOLDER = Path(folder) if (folder := os.environ.get("GLEANERY_SAMPLES")) else None
MISSING = "GLEANERY_SAMPLES does not name a folder of sample media"

_AUDIO = (".mp3", ".m4a", ".amr", ".wav")
_VIDEO = (".mp4", ".mov", ".webm")


class Sample(NamedTuple):
    path: Path
    modality: str
    is_ai: bool
    size: tuple[int, int] | None
    seconds: float | None

    def is_answered_by(self, status: int, body: dict[str, object]) -> bool:
        if self.is_ai:
            return (status, body.get("code")) == (400, "ai_generated")
        size, seconds = (
            (body.get("media_width"), body.get("media_height")),
            body.get("media_duration_seconds"),
        )
        # A listed length is that of the longest track, and a video keeps only one.
        is_as_long = self.seconds is None or abs(self.seconds - float(str(seconds or 0))) < 0.2
        return status < 300 and self.size in (None, size) and is_as_long


def listed_samples() -> list[Sample]:
    """Those in provenance/ and phone/, each with what SOURCES.tsv expects of it."""
    if FOLDER is None:
        return []
    with (FOLDER / "SOURCES.tsv").open() as listing:
        rows = list(csv.DictReader(listing, delimiter="\t", quoting=csv.QUOTE_NONE))
    wanted = (row for row in rows if row["file"].startswith(("provenance/", "phone/")))
    return [_sample(FOLDER / row["file"], row["expected"]) for row in wanted]


def synthesize(target: Path, source: str, *options: str) -> Path:
    """A recording from one of ffmpeg's generators, such as `sine=440:d=2`."""
    command = [
        imageio_ffmpeg.get_ffmpeg_exe(),
        "-loglevel",
        "error",
        "-y",
        "-f",
        "lavfi",
        "-i",
        source,
    ]
    subprocess.run([*command, *options, str(target)], check=True)
    return target


def _sample(path: Path, expected: str) -> Sample:
    is_audio = path.suffix in _AUDIO or "audio only" in expected
    size, seconds = re.match(r"(\d+)x(\d+)", expected), re.search(r"decoded ([\d.]+) s", expected)
    return Sample(
        path=path,
        modality="audio" if is_audio else "video" if path.suffix in _VIDEO else "image",
        is_ai=expected.startswith("ai"),
        size=(int(size[1]), int(size[2])) if size else None,
        seconds=float(seconds[1]) if seconds else None,
    )
