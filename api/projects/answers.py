"""Items and answers as the API shows them."""

from typing import Any, Self
from uuid import UUID

from pydantic import BaseModel, Field

from api import links
from domain.collection.projects.answers import Answer, Answered
from domain.collection.projects.items import Data, Item, Values
from domain.media.media import Media
from domain.settings import Settings

_ABOUT_A_FILE = (
    "By the names of the questions. A file has a `url` once it is paid for, and until then only "
    "the `preview_url` of a reduced, marked copy."
)


def file_urls(item: Item, settings: Settings) -> dict[str, str]:
    return {name: links.media_root(settings) + file.key for name, file in item.files.items()}


def values_of(answer: Answer, settings: Settings, *, is_own: bool = False) -> Values:
    """Knowing a file's address is having it, so its buyer is not told that before paying."""
    files = {
        name: _file(file, settings, is_whole=answer.is_paid or is_own)
        for name, file in answer.files.items()
    }
    return answer.values | files


def _file(file: Media, settings: Settings, *, is_whole: bool) -> dict[str, Any]:
    shown = {
        "id": str(file.id),
        "url": links.media_url(settings, file.key) if is_whole else None,
        "preview_url": None if is_whole else links.media_url(settings, file.preview_key),
        "content_type": file.content_type,
        "size_bytes": file.size_bytes,
        "width": file.width,
        "height": file.height,
        "duration_seconds": file.duration_ms and file.duration_ms / 1000,
    }
    return {name: value for name, value in shown.items() if value is not None}


class CheckResponse(BaseModel):
    yes: int
    no: int
    passed: bool | None = Field(None, description="Null until the votes are in, and in a draw")


class Findings(BaseModel):
    """What a buyer is told about an answer, and its contributor is not."""

    is_right: bool | None = Field(None, description="On an item that has gold")
    is_too_fast: bool | None = Field(None, description="Its page came sooner than anyone can work")
    check: CheckResponse | None = None


def findings_on(answer: Answer) -> dict[str, Any]:
    votes = answer.votes
    check = votes and CheckResponse(yes=votes.yes, no=votes.no, passed=votes.outcome())
    return {"is_right": answer.is_right, "is_too_fast": answer.is_too_fast, "check": check}


class PageAnswer(Findings):
    """One answer on a page. Its contributor is not shown its item, but for the id."""

    item_id: UUID
    key: str | None = None
    data: Data | None = None
    files: dict[str, str] | None = Field(None, description="The URLs of the item's media")
    values: Values = Field(description=_ABOUT_A_FILE)

    @classmethod
    def of(cls, answered: Answered, settings: Settings, *, is_own: bool) -> Self:
        item, values = answered.item, values_of(answered.answers[0], settings, is_own=is_own)
        if is_own:
            return cls(item_id=item.id, values=values)
        shown = {"key": item.key, "data": item.data, "files": file_urls(item, settings)}
        return cls(item_id=item.id, values=values, **shown | findings_on(answered.answers[0]))
