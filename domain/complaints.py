"""What people bring to an operator: an appeal against a rejection, or a report of a job."""

from datetime import datetime
from enum import StrEnum
from uuid import UUID

from domain.errors import Conflict, InvalidText
from domain.model import Model
from domain.submissions import Status, Submission
from domain.text import is_blank, normalize

MAX_CHARACTERS = 2000


class Ruling(StrEnum):
    OPEN = "open"
    UPHELD = "upheld"
    DISMISSED = "dismissed"


class Appeal(Model):
    id: UUID  # its submission's
    author_id: UUID
    text: str
    status: Ruling = Ruling.OPEN
    created_at: datetime


class Report(Appeal):
    job_id: UUID


def statement(text: str) -> str:
    text = normalize(text).strip()
    if is_blank(text) or len(text) > MAX_CHARACTERS:
        raise InvalidText(f"Say what is wrong, in up to {MAX_CHARACTERS} characters")
    return text


def check_appealable(submission: Submission, now: datetime) -> None:
    if submission.status is not Status.REJECTED:
        raise Conflict("Only a rejection can be appealed")
    if not submission.can_be_reconsidered(now):
        raise Conflict("A rejection can be appealed for 7 days, and this one is older")
