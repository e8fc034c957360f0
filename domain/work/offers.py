"""The feed: jobs of every kind in one list, the best paid first."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from uuid import UUID

import pycountry

from domain.media.media import Modality
from domain.model import Model
from domain.paging import Cursor
from domain.work.pay import HourlyPay

RANKED_AT_ONCE = 200  # of each sort of job


class Skill(StrEnum):
    PHOTO = "photo"
    RECORD = "record"
    FILM = "film"
    WRITE = "write"
    LABEL = "label"


SKILL_FOR = {
    Modality.IMAGE: Skill.PHOTO,
    Modality.AUDIO: Skill.RECORD,
    Modality.VIDEO: Skill.FILM,
    Modality.TEXT: Skill.WRITE,
}
_WORDLESS = {Skill.PHOTO, Skill.FILM}


@dataclass(frozen=True, kw_only=True)
class Offer:
    sort: str  # which names its card
    job: Model  # its kind's own, for that card
    id: UUID
    buyer_id: UUID
    created_at: datetime
    skills: frozenset[Skill]
    languages: tuple[str, ...] = ()
    text: str | None  # to search in. None if its kind has searched already
    hourly: HourlyPay | None
    least_seconds: float = 0  # between one person's pieces of work, if the job holds them back
    is_open: bool = True
    is_joined: bool = False  # a private job that the person has joined


class Seeker(Model):
    """Who is looking for work, and for what."""

    person_id: UUID
    now: datetime
    country: str | None = None
    words: str = ""
    skills: frozenset[Skill] = frozenset()
    language: str = ""

    def wants(self, offer: Offer) -> bool:
        """In any language."""
        if not offer.is_open or offer.buyer_id == self.person_id:
            return False
        if self.skills and not self.skills & offer.skills:
            return False
        if offer.text is None:
            return True
        text = offer.text.casefold()
        return all(word in text for word in self.words.casefold().split())

    def understands(self, offer: Offer) -> bool:
        is_wordless = not offer.languages and offer.skills <= _WORDLESS
        return not self.language or self.language in offer.languages or is_wordless


def newest_of(lists: Sequence[Sequence[Offer]]) -> tuple[list[Offer], Cursor | None]:
    """Back to where the first of the lists was cut short, and the place to go on from."""
    offers = [offer for one in lists for offer in one]
    cut = [_position(one[-1]) for one in lists if len(one) >= RANKED_AT_ONCE]
    if not cut:
        return offers, None
    created_at, last_id = end = max(cut)
    kept = [offer for offer in offers if _position(offer) >= end]
    return kept, Cursor(created_at=created_at, id=last_id)


def best_paid_first(offers: Iterable[Offer]) -> list[Offer]:
    """After the private jobs that the person has joined, which they came for."""

    def rank(offer: Offer) -> tuple[bool, int, datetime, UUID]:
        return offer.is_joined, offer.hourly.micros if offer.hourly else -1, *_position(offer)

    return sorted(offers, key=rank, reverse=True)


def language_of(tag: str | None) -> tuple[str, ...]:
    """pt-BR is pt, and swa is sw."""
    if not tag:
        return ()
    code = tag.partition("-")[0].lower()
    return (getattr(pycountry.languages.get(alpha_3=code), "alpha_2", code),)


def language_name(tag: str) -> str:
    code = tag.partition("-")[0]
    found = pycountry.languages.get(alpha_2=code) or pycountry.languages.get(alpha_3=code)
    return str(found.name).partition(" (")[0] if found else tag


def _position(offer: Offer) -> tuple[datetime, UUID]:
    return offer.created_at, offer.id
