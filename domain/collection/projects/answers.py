"""An answer: one person's values for one item. It is what is paid for."""

from datetime import datetime
from uuid import UUID

from domain.accounts.consent import Consent
from domain.collection.projects.items import Item, Values
from domain.collection.projects.quality.checks import Votes
from domain.collection.submissions import PAID, Status
from domain.media.media import Media
from domain.model import Model


class Answer(Model):
    id: UUID
    item_number: int
    submission_id: UUID
    status: Status  # its submission's
    contributor_id: UUID  # a pseudonym, the same in all of one buyer's projects
    about_you: Values
    values: Values  # that of a question which takes a file is the file's id
    files: dict[str, Media]  # by the names of those questions
    created_at: datetime
    is_right: bool | None = None  # on an item that has gold
    is_too_fast: bool = False
    votes: Votes | None = None  # if it is checked
    consent: Consent | None = None  # its submission's

    @property
    def is_paid(self) -> bool:
        return self.status in PAID


class Answered(Model):
    """An item, with some of its answers, oldest first."""

    item: Item
    answers: tuple[Answer, ...]
