"""Narrowing the work that a buyer has to review."""

from datetime import timedelta
from enum import StrEnum
from uuid import UUID

from domain.model import Model

MAX_WORDS_CHARACTERS = 200
SOON = timedelta(hours=12)


class Only(StrEnum):
    ANY = ""
    DUE_SOON = "due_soon"
    NEWCOMERS = "newcomers"  # this buyer has paid them for nothing yet
    FLAGGED = "flagged"  # a page with an answer that was too fast, or wrong on gold
    APPEALED = "appealed"


class ReviewFilter(Model):
    only: Only = Only.ANY
    words: str = ""  # in a text
    person: UUID | None = None  # a pseudonym in a project

    @property
    def given(self) -> dict[str, str]:
        return self.model_dump(mode="json", exclude_defaults=True)
