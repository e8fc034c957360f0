"""Refuses a job that plainly asks for a forbidden thing, and says what is doubtful in the rest."""

import hashlib
from collections.abc import Iterator, Sequence
from enum import StrEnum
from itertools import chain

from domain.errors import ContentRefused
from domain.model import Model
from domain.moderation import grammar
from domain.moderation.asking import Setting
from domain.moderation.mentions import mentions_in, sentences_in, tokens_of
from domain.moderation.stance import Stance, stance_of
from domain.moderation.subjects import FORBIDDEN, Subject

MAX_MENTIONS = 300  # that are judged in one job. Any more are doubtful
MAX_PASSAGES = 10
# What a language model is told of the same rule.
FORBIDDEN_REQUESTS = (
    "it asks workers for their credentials or identity documents, for fake accounts or reviews, "
    "for sexual content, to track a person, or for anything illegal. Work that only labels or "
    "moderates such content is allowed, and so is warning against it, quoting it or discussing it."
)


class Work(StrEnum):
    """What people do for the job."""

    CAPTURING = "capturing"
    WRITING = "writing"
    LABELLING = "labelling"


class Wording(Model):
    """All of a job's own words, whatever its kind."""

    briefs: tuple[str | None, ...] = ()  # titles, instructions, guidelines and questions
    samples: tuple[str | None, ...] = ()  # examples and options
    work: Work = Work.CAPTURING

    @property
    def digest(self) -> bytes:
        return hashlib.sha256(self.model_dump_json().encode()).digest()


class Passage(Model):
    subject: str
    words: str
    sentence: str
    is_request: bool = False


def moderate(wording: Wording) -> bool:
    """Refuses a plain request, and returns whether anything is doubtful.

    The refusal never says which rule matched: that would teach the way around it.
    """
    passages = list(passages_in(wording))
    if any(passage.is_request for passage in passages):
        raise ContentRefused
    return bool(passages)


def doubts_in(wording: Wording, subjects: Sequence[Subject] = FORBIDDEN) -> list[Passage]:
    """For a job that has been let through. A sentence is given once."""
    by_sentence: dict[str, Passage] = {}
    for passage in passages_in(wording, subjects):
        by_sentence.setdefault(passage.sentence, passage)
        if len(by_sentence) == MAX_PASSAGES:
            break
    return list(by_sentence.values())


def passages_in(wording: Wording, subjects: Sequence[Subject] = FORBIDDEN) -> Iterator[Passage]:
    """Those that ask for one of the subjects, or may."""
    briefs, samples = list(filter(None, wording.briefs)), filter(None, wording.samples)
    is_labelling = wording.work is Work.LABELLING or any(map(_asks_for_labels, briefs))
    mentions = (
        (mention, Setting(is_sample, wording.work is Work.WRITING, is_labelling))
        for text, is_sample in chain(
            ((one, False) for one in briefs), ((one, True) for one in samples)
        )
        for mention in mentions_in(text, subjects)
    )
    for count, (mention, setting) in enumerate(mentions):
        stance = stance_of(mention, setting) if count < MAX_MENTIONS else Stance.DOUBTFUL
        if stance is not Stance.HARMLESS:
            yield Passage(
                subject=mention.subject.name,
                words=mention.words.strip()[:100],
                sentence=mention.sentence,
                is_request=stance is Stance.REQUEST,
            )
        if count == MAX_MENTIONS:
            return


def _asks_for_labels(text: str) -> bool:
    sentences = (" ".join([*tokens_of(sentence), ""]) for sentence in sentences_in(text))
    return any(map(grammar.ASKS_FOR_LABELS.search, sentences))
