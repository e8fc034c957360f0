"""The pictures that the demo submits: the user's own, or hills drawn on the spot."""

import io
import random
from pathlib import Path
from typing import NamedTuple

from PIL import Image, ImageDraw

from cli.errors import CommandError

MAX_PICTURES = 12
_SUFFIXES = {".jpg", ".jpeg", ".png", ".webp", ".heic", ".heif", ".avif", ".gif", ".mpo"}
_WIDTH, _HEIGHT = 960, 640


class Picture(NamedTuple):
    name: str
    content: bytes


def read_folder(folder: Path) -> list[Picture]:
    files = sorted(
        file
        for file in folder.iterdir()
        if file.suffix.lower() in _SUFFIXES and file.is_file() and not file.name.startswith(".")
    )
    if not files:
        raise CommandError(f"{folder} holds no photos ({', '.join(sorted(_SUFFIXES))})")
    return [Picture(file.name, file.read_bytes()) for file in files[:MAX_PICTURES]]


def draw_hills(seed: int) -> Picture:
    """The same seed gives the same scene, and different seeds give clearly different ones."""
    rng = random.Random(seed)

    def colour(low: int, high: int) -> tuple[int, int, int]:
        return rng.randint(low, high), rng.randint(low, high), rng.randint(low, high)

    scene = Image.new("RGB", (_WIDTH, _HEIGHT), colour(130, 255))
    pen = ImageDraw.Draw(scene)
    pen.circle((rng.randrange(_WIDTH), rng.randrange(200)), rng.randint(30, 90), colour(210, 255))
    for horizon in sorted(rng.sample(range(120, 560), 4)):
        ridge = [(x, horizon + rng.randint(-130, 130)) for x in range(0, _WIDTH + 1, 120)]
        pen.polygon([*ridge, (_WIDTH, _HEIGHT), (0, _HEIGHT)], colour(20, 200))
    for _ in range(40):
        x, y, height = rng.randrange(_WIDTH), rng.randint(330, _HEIGHT), rng.randint(20, 110)
        pen.polygon([(x, y - height), (x - height // 3, y), (x + height // 3, y)], colour(0, 130))
    content = io.BytesIO()
    scene.save(content, "JPEG", quality=90)
    return Picture(f"hills-{seed}.jpg", content.getvalue())
