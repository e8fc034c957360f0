"""A project and its pages, as contributors see them."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any, Self
from uuid import UUID

from pydantic import BaseModel, Field

from api.projects.answers import file_urls
from api.projects.guidelines import as_html
from domain.accounts.consent import Subject
from domain.collection.projects.forms import (
    Compare,
    DataType,
    Form,
    PersonalQuestion,
    Question,
    Shown,
)
from domain.collection.projects.items import Data, Item, Values
from domain.collection.projects.pages import answers_on_offer, sides_for
from domain.collection.projects.projects import Project
from domain.media.licenses import License
from domain.money.card_money import WaitSeconds
from domain.settings import Settings

MAX_MARKDOWN_ON_A_PAGE = 1_000_000  # characters. What is over its share is shown as it was typed


class ProjectCard(BaseModel):
    id: UUID
    title: str
    language: str | None
    license: License
    permitted_use: str = Field(description="What the work may be used for")
    needs_consent_to: tuple[Subject, ...]
    net_pay_micros: int = Field(description="To you, for each answer")
    page_size: int
    answers_left: int = Field(description="It is rounded up in some projects")
    earnings_wait_seconds: WaitSeconds
    posted_by_agent: bool
    is_invited: bool = Field(description="Only the people whom its buyer chose can see it")

    @classmethod
    def of(cls, project: Project, settings: Settings) -> Self:
        job = project.job
        return cls(
            **project.terms.model_dump(include={"title", "language", "license", "page_size"}),
            id=project.id,
            permitted_use=project.terms.consent_request.permitted_use,
            needs_consent_to=project.terms.consent_request.subjects,
            net_pay_micros=job.net_pay_micros(settings),
            answers_left=answers_on_offer(project),
            earnings_wait_seconds=job.funding.wait_seconds,
            posted_by_agent=job.is_by_agent,
            is_invited=project.terms.invite is not None,
        )


class PageItem(BaseModel):
    id: UUID
    data: Data = Field(description="Only what the form names. Media is a URL")
    types: dict[str, DataType]
    html: dict[str, str] = Field(description="Of what is Markdown, made safe")
    sizes: dict[str, tuple[int, int]] = Field(description="Each picture's width and height")
    sides: dict[str, tuple[str, str]] = Field(description="Left and right, in each comparison")

    @classmethod
    def of(
        cls, item: Item, form: Form, person_id: UUID, settings: Settings, page_size: int = 1
    ) -> Self:
        types, urls = form.data_types, file_urls(item, settings)
        sides = {q.name: sides_for(q, item, person_id) for q in form.ask if isinstance(q, Compare)}
        longest = MAX_MARKDOWN_ON_A_PAGE // (page_size * max(1, len(types)))
        compared = [name for pair in sides.values() for name in pair]
        names = [*(name for name in types if name not in compared), *compared]
        return cls(
            id=item.id,
            data={name: _shown(types[name], item.data.get(name), urls.get(name)) for name in names},
            types=types,
            html={
                name: str(as_html(str(item.data.get(name)), longest=longest))
                for name, kind in types.items()
                if kind is DataType.MARKDOWN
            },
            sizes={
                name: (file.width, file.height)
                for name, file in item.files.items()
                if file.width and file.height
            },
            sides=sides,
        )


class PracticeItem(PageItem):
    right: Values = Field(description="The right answer, by question")
    why: str


def practice_of(
    items: Sequence[Item], form: Form, person_id: UUID, settings: Settings
) -> list[PracticeItem]:
    return [
        PracticeItem(
            **dict(PageItem.of(item, form, person_id, settings, len(items))),
            right=item.gold or {},
            why=item.why or "",
        )
        for item in items
    ]


class ProjectTask(ProjectCard):
    guidelines: str
    guidelines_html: str
    show: tuple[Shown, ...]
    ask: tuple[Question, ...]
    about_you: tuple[PersonalQuestion, ...]
    practice: list[PracticeItem] = Field(description="Examples to try. No answer to them is sent")


class PageResponse(BaseModel):
    id: UUID
    expires_at: datetime | None
    net_pay_micros: int = Field(description="To you, for each answer")
    about_you: tuple[PersonalQuestion, ...] = Field(description="Empty once you have been asked")
    items: list[PageItem]


def _shown(kind: DataType, value: Any, url: str | None) -> Any:
    """A chat's turns often say more than is to be shown, such as which model wrote them."""
    if kind is DataType.CHAT and value:
        return [{"role": turn["role"], "content": turn["content"]} for turn in value]
    return url if kind.modality else value
