"""The query parameters that narrow a review, of a job or of a project."""

from typing import Annotated
from uuid import UUID

from fastapi import Depends

from domain.collection.filters import MAX_WORDS_CHARACTERS, Only, ReviewFilter
from domain.errors import Invalid
from domain.text import normalize


async def _filter(
    only: Only = Only.ANY, words: str = "", person: UUID | None = None
) -> ReviewFilter:
    if len(words) > MAX_WORDS_CHARACTERS or "\0" in words:
        raise Invalid(f"Search for plain text, of up to {MAX_WORDS_CHARACTERS} characters")
    return ReviewFilter(only=only, words=normalize(words).strip(), person=person)


RequestedFilter = Annotated[ReviewFilter, Depends(_filter)]
