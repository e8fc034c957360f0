"""What people bring to an operator: an appeal for work that was not paid, or a report."""

from datetime import datetime
from enum import StrEnum
from typing import Protocol
from uuid import UUID

from domain.errors import Conflict, InvalidText
from domain.model import Model
from domain.text import is_blank, normalize

MAX_CHARACTERS = 2000
ALREADY_SETTLED = "This work has been paid for, or deleted"
RULED_ALREADY = "Someone has ruled on this already"
VOIDED = "An operator voided this work."


class Ruling(StrEnum):
    OPEN = "open"
    UPHELD = "upheld"
    PAID = "paid"  # by its buyer: on an operator's ruling, or by overturning
    DISMISSED = "dismissed"


class Appealable(Protocol):
    """Work whose contributor can ask an operator to look again."""

    @property
    def buyer_id(self) -> UUID: ...
    @property
    def contributor_id(self) -> UUID: ...
    @property
    def gross_micros(self) -> int: ...
    def can_be_reconsidered(self, now: datetime) -> bool: ...


class Complaint(Model):
    id: UUID
    author_id: UUID
    text: str
    status: Ruling = Ruling.OPEN
    created_at: datetime


class Appeal(Complaint):
    """It has the id of the work that it is about."""

    buyer_id: UUID
    price_micros: int  # its buyer cannot withdraw this much while it is open


class Report(Complaint):
    subject_id: UUID  # a job of any kind, or a piece of work on it
    job_id: UUID


def statement(text: str) -> str:
    text = normalize(text).strip()
    if is_blank(text) or len(text) > MAX_CHARACTERS:
        raise InvalidText(f"Say what is wrong, in up to {MAX_CHARACTERS} characters")
    return text


def check_appealable(is_in_time: bool) -> None:
    if not is_in_time:
        raise Conflict(
            "Only work that was rejected, expired or cancelled can be appealed, and only for 7 days"
        )
