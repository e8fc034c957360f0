"""An item: one thing to be answered."""

from datetime import datetime
from enum import StrEnum
from typing import Any
from uuid import UUID

from domain.media.media import Media
from domain.model import Model

MAX_ITEMS = 10_000_000  # in a project
MAX_OVERLAP = 10_000
MAX_PRACTICE_ITEMS = 20
MAX_WHY_CHARACTERS = 2000

Data = dict[str, Any]
Values = dict[str, Any]  # by the names of questions


class Role(StrEnum):
    """Only work waits in the queue. Any other item has as many places as have been taken."""

    WORK = "work"
    GOLD = "gold"
    PRACTICE = "practice"
    CLOSED = "closed"  # a check that needs no more votes


class Item(Model):
    number: int  # from 1, in the order in which they were added
    id: UUID  # random, so that it tells a contributor nothing
    key: str
    data: Data  # as the buyer gave it
    files: dict[str, Media]  # for the names in its data that the form shows as media
    gold: Values | None = None
    guess: Values | None = None
    role: Role = Role.WORK
    why: str | None = None  # a practice item's gold is right
    flagged_at: datetime | None = None  # since when its gold has been in doubt
    answer_id: UUID | None = None  # what it is a check of
    is_unweighed: bool = False  # it has its answers, but may yet be asked again
    overlap: int
    taken: int  # on a page, waiting for review, or paid for
    answered: int  # the last two

    @property
    def is_done(self) -> bool:
        return self.role is not Role.WORK or (
            self.answered >= self.overlap and not self.is_unweighed
        )

    @property
    def truth(self) -> Values | None:
        return None if self.flagged_at else self.gold
