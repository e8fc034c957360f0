"""Projects and their results as the API shows them."""

from typing import Self
from uuid import UUID

from pydantic import BaseModel, Field

from api import links
from api.opendojo.views import Timestamp
from api.projects.answers import Findings, file_urls, findings_on, values_of
from domain.collection.projects.answers import Answered
from domain.collection.projects.forms import Form
from domain.collection.projects.items import Data, Role, Values
from domain.collection.projects.projects import Project, ProjectStatus, ProjectTerms
from domain.collection.projects.quality.warnings import warnings_of
from domain.collection.projects.results import Crowds, result_for
from domain.collection.submissions import Status
from domain.settings import Settings

_COUNTS = {
    "items_total",
    "items_done",
    "answers_total",
    "answers_wanted",
    "gold_count",
    "flagged_count",
    "practice_count",
    "checks_id",
}


class ProjectResponse(ProjectTerms):
    id: UUID
    status: ProjectStatus = Field(description="It is done when all its answers are paid for")
    items_total: int
    items_done: int = Field(description="Those that have all their answers, reviewed or not")
    answers_total: int = Field(description="Those that are paid for, or wait for review")
    answers_wanted: int = Field(description="So far. Gold and adaptive overlap add to it")
    gold_count: int = Field(description="Of its items, as are the next two")
    flagged_count: int = Field(description="Gold that good people keep failing")
    practice_count: int
    krippendorff_alpha: dict[str, float] = Field(description="How far people agree, by question")
    checks_id: UUID | None = Field(
        None, description="The project whose answers are the votes on these"
    )
    warnings: list[str]
    pending_count: int = Field(description="Pages that wait for review")
    spent_micros: int
    max_cost_micros: int
    net_pay_micros: int = Field(description="What a contributor gets for an answer")
    paused_for_funding: bool
    share_url: str
    share_token: str | None = None
    created_at: Timestamp

    @classmethod
    def of(cls, project: Project, settings: Settings) -> Self:
        job = project.job
        return cls(
            **dict(project.terms),
            **project.model_dump(include=_COUNTS),
            id=project.id,
            status=project.status,
            krippendorff_alpha=project.agreement,
            warnings=warnings_of(project, settings),
            pending_count=job.pending_count,
            spent_micros=project.spent_micros,
            max_cost_micros=project.max_cost_micros,
            net_pay_micros=job.net_pay_micros(settings),
            paused_for_funding=project.paused_for_funding,
            share_url=links.share_url(settings, job),
            share_token=job.share_token,
            created_at=job.created_at,
        )


class AnswerResponse(Findings):
    contributor_id: UUID = Field(description="A pseudonym, the same in all of your projects")
    submission_id: UUID
    status: Status
    values: Values
    about_you: Values


class ResultResponse(BaseModel):
    item_id: UUID
    key: str
    data: Data
    files: dict[str, str] = Field(description="The URLs of the item's media")
    role: Role = Field(description="Gold and practice items need no answers, so they are done")
    is_flagged: bool = Field(description="Good people keep failing its gold")
    is_done: bool
    values: Values = Field(description="What its answers add up to")
    confidence: dict[str, float] = Field(description="How sure each value is, from 0 to 1")
    answers: list[AnswerResponse]

    @classmethod
    def of(cls, answered: Answered, form: Form, crowds: Crowds, settings: Settings) -> Self:
        """Files add up to nothing, so of those the first stands for the item, a paid one if any."""
        item, result = answered.item, result_for(form, answered, crowds)
        shown = {answer.id: values_of(answer, settings) for answer in answered.answers}
        files: Values = {}
        for answer in sorted(answered.answers, key=lambda answer: not answer.is_paid):
            files = {name: shown[answer.id][name] for name in answer.files} | files
        return cls(
            item_id=item.id,
            key=item.key,
            data=item.data,
            files=file_urls(item, settings),
            role=item.role,
            is_flagged=item.flagged_at is not None,
            is_done=item.is_done,
            values=result.values | files,
            confidence=result.confidence,
            answers=[
                AnswerResponse(**dict(answer) | findings_on(answer) | {"values": shown[answer.id]})
                for answer in answered.answers
            ],
        )
