"""When a submission repeats an earlier one, or the job's own example."""

import hashlib
from collections.abc import Iterable
from datetime import timedelta

from domain.errors import Duplicate
from domain.model import Model
from domain.text import gist

NO_MODEL = "none"
WINDOW = timedelta(hours=24)

MAX_PHASH_DISTANCE = 6
MIN_COSINE = 0.96
MIN_WAVEFORM_CORRELATION = 0.9
ONE_WORD_SECONDS = 1.5  # a sound this short must also agree in phase
MIN_PHASE_AGREEMENT = 0.86
_MIN_DETAIL = 0.3

OF_EXAMPLE = "This is the job's own example. Send something that you made."
OF_OWN_WORK = "You have already sent this to this job"
OF_THE_SAME_FILE = "This job has had this very file already"
OF_WITHDRAWN_WORK = "This work was paid for and then withdrawn, so it cannot be sent again"
OF_OTHERS_WORK = "Someone else has already sent this very file to this job"


def describe(model: str | None) -> str:
    if model in (None, NO_MODEL):
        return "hashes and geometry only: there is no embedding model"
    return f"hashes, geometry and {model} embeddings"


class Overlay(Model):
    """How two pictures agree, once one is laid over the other as well as it can be."""

    correlation: float = 0  # of their fine detail, over all that they share
    shared: float = 0  # how much of the picture that is
    changed: float = 1  # the share of their detailed patches that show different things

    @property
    def is_copy(self) -> bool:
        """A new object before the same background changes a few patches. An edit changes none."""
        return self.correlation >= 0.8 and self.shared >= 0.4 and self.changed <= 0.025

    @property
    def is_same_view(self) -> bool:
        return self.correlation >= 0.5 and self.shared >= 0.4 and self.changed <= 0.1


class Likeness(Model):
    """All the evidence that two pictures are one."""

    overlay: Overlay
    phash_distance: int
    detail: float  # the share of the plainer picture that has any
    cosine: float | None = None
    is_cosine_decisive: bool = False  # a threshold belongs to its model

    @property
    def is_repeat(self) -> bool:
        if self.overlay.is_copy:
            return True
        if self.detail < _MIN_DETAIL:  # all plain pictures have much the same hash and vector
            return False
        looks_alike = self.cosine is not None and self.cosine >= MIN_COSINE
        if looks_alike and self.is_cosine_decisive:
            return True
        is_suspect = looks_alike or self.phash_distance <= MAX_PHASH_DISTANCE
        return is_suspect and self.overlay.is_same_view


def digest_of(text: str) -> str:
    """The same for texts that count as one."""
    return hashlib.sha256(gist(text).encode()).hexdigest()


def check_text_is_new(text: str, example: str | None, earlier: Iterable[str]) -> None:
    """A change of case, of spacing or of what cannot be seen makes nothing new."""
    new = gist(text)
    if example is not None and new == gist(example):
        raise Duplicate(OF_EXAMPLE)
    if new in map(gist, earlier):
        raise Duplicate(OF_OWN_WORK)
