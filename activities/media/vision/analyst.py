"""Embeds sketches and compares them. Its methods compute for a while: call them in a thread."""

import io
import math
from itertools import compress
from pathlib import Path
from uuid import UUID

import imagehash
import numpy as np
from PIL import Image

from activities.media.protocol import FRAME_SIDE, SKETCH_FRAMES, Specimen
from activities.media.vision.overlay import View, overlay, overlay_in_place
from activities.media.waveforms import is_same_sound
from domain.media.media import Embedding, Modality
from domain.media.repeats import NO_MODEL, Likeness


class Analyst:
    def __init__(self, model: str) -> None:
        self.model = model
        self._network = None
        if model != NO_MODEL:
            from activities.media.vision import models

            self._models, self._network = models, models.load(model)
        self.reads_text = self._network is not None and self._network.reads_text

    def embed_picture(self, sketch: bytes) -> Embedding | None:
        return self._embed([_picture(sketch)])

    def embed_frames(self, raw_frames: Path) -> Embedding | None:
        frames = np.fromfile(raw_frames, np.uint8).reshape(-1, FRAME_SIDE, FRAME_SIDE, 3)
        return self._embed([Image.fromarray(frame) for frame in frames])

    def embed_text(self, text: str) -> Embedding | None:
        if self._network is None or not self.reads_text:
            return None
        return Embedding(model=self.model, vector=self._models.embed_text(self._network, text))

    def find_repeat(
        self, modality: Modality, new: Specimen, old: dict[UUID, Specimen]
    ) -> UUID | None:
        """The id of the first old specimen that the new one repeats."""
        if modality is Modality.IMAGE:
            view = View(_picture(new.sketch))
            verdicts = (self._likeness(view, new, one).is_repeat for one in old.values())
        else:
            is_same = is_same_sound if modality is Modality.AUDIO else _is_same_video
            verdicts = (is_same(new.sketch, one.sketch) for one in old.values())
        return next(compress(old, verdicts), None)

    def _embed(self, pictures: list[Image.Image]) -> Embedding | None:
        if self._network is None or not pictures:
            return None
        vector = self._models.embed_pictures(self._network, pictures)
        return Embedding(model=self.model, vector=vector)

    def _likeness(self, view: View, new: Specimen, old: Specimen) -> Likeness:
        old_view, a, b = View(_picture(old.sketch)), new.embedding, old.embedding
        return Likeness(
            overlay=overlay(view, old_view),
            phash_distance=imagehash.phash(view.picture) - imagehash.phash(old_view.picture),
            detail=min(view.detail, old_view.detail),
            cosine=np.dot(a.vector, b.vector) if a and b and a.model == b.model else None,
            is_cosine_decisive=self._network is not None and self._network.is_decisive,
        )


def _is_same_video(new: bytes, old: bytes) -> bool:
    """A copy's frames may be sampled an instant off, so it is enough that most of them agree."""
    lengths = (float(Image.open(io.BytesIO(sketch)).info["comment"]) for sketch in (new, old))
    if not math.isclose(*lengths, rel_tol=0.1):
        return False
    agreeing = [
        overlay_in_place(a, b).is_copy for a, b in zip(_frames(new), _frames(old), strict=True)
    ]
    return sum(agreeing) >= SKETCH_FRAMES - 1


def _frames(sketch: bytes) -> list[View]:
    strip = np.asarray(_picture(sketch))
    return [View(Image.fromarray(frame)) for frame in np.split(strip, SKETCH_FRAMES)]


def _picture(sketch: bytes) -> Image.Image:
    return Image.open(io.BytesIO(sketch), formats=["JPEG"]).convert("RGB")
