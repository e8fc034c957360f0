"""What a buyer knows of the people who work for it, and how it names and invites them."""

from collections.abc import Collection, Sequence
from typing import Self
from uuid import UUID

from pydantic import Field, model_validator

from domain.collection.changes import CollectionChanges
from domain.collection.projects.forms import Strict
from domain.collection.projects.projects import MAX_INVITED, Project
from domain.collection.submissions import PAID, Status
from domain.errors import ContributorNotFound, Invalid, NotByInvitation
from domain.model import Model


class Who(Strict):
    """One person who has worked for the buyer."""

    contributor_id: UUID | None = Field(None, description="From your projects")
    submission_id: UUID | None = Field(None, description="Or else whoever sent you this")

    @model_validator(mode="after")
    def _names_one(self) -> Self:
        if (self.contributor_id is None) == (self.submission_id is None):
            raise ValueError("Give either contributor_id or submission_id")
        return self


class Contributor(Model):
    """One person's record with one buyer, summed over their aliases."""

    id: UUID  # their pseudonym
    answers_paid: int
    answers_rejected: int
    earned_micros: int
    gold_answered: int
    gold_right: int
    is_barred: bool
    is_blocked: bool
    bonus_count: int
    bonus_micros: int

    @property
    def accuracy(self) -> float | None:
        return self.gold_right / self.gold_answered if self.gold_answered else None


class Contribution(Model):
    """What is to be added to one account's totals in one project."""

    project_id: UUID
    account_id: UUID
    answers_paid: int = 0
    answers_rejected: int = 0
    earned_micros: int = 0


def contributions_in(changes: CollectionChanges) -> list[Contribution]:
    """A page that is handed in adds nothing yet, but makes its person a contributor."""
    added = [
        Contribution(project_id=page.job_id, account_id=page.contributor_id)
        for page in changes.accepted
        if page.answer_count
    ]
    for was, page in changes.decided:
        if count := page.answer_count:
            is_paid = page.status in PAID
            rejections = (page.status is Status.REJECTED) - (was is Status.REJECTED)
            added.append(
                Contribution(
                    project_id=page.job_id,
                    account_id=page.contributor_id,
                    answers_paid=count * is_paid,
                    answers_rejected=count * rejections,
                    earned_micros=page.net_micros * is_paid,
                )
            )
    return added


def invited(project: Project, wanted: Sequence[UUID], known: Collection[UUID]) -> tuple[UUID, ...]:
    """The project's list with these added. `known` are those of them who are contributors."""
    if project.terms.invite is None:
        raise NotByInvitation
    if stranger := next((one for one in wanted if one not in known), None):
        raise ContributorNotFound(f"Nobody was invited, because {stranger} has not worked for you")
    everyone = tuple(dict.fromkeys((*project.terms.invite, *wanted)))
    if len(everyone) > MAX_INVITED:
        raise Invalid(f"A project can invite at most {MAX_INVITED:,} people")
    return everyone
