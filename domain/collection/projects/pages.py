"""A page: some items, leased to one person, with their price earmarked."""

import hashlib
import hmac
from collections.abc import Sequence
from datetime import datetime
from enum import StrEnum
from typing import Self
from uuid import UUID

from domain.collection import admission
from domain.collection.admission import Applicant
from domain.collection.projects.forms import Compare
from domain.collection.projects.items import Item, Values
from domain.collection.projects.projects import Project, ProjectStatus
from domain.collection.projects.tally import RETURNED
from domain.errors import (
    Barred,
    HeldByAlias,
    JobNotFound,
    NothingLeft,
    OwnJob,
    PageEnded,
    ProjectNotFound,
)
from domain.model import Model
from domain.settings import Settings

_ROUGHLY = 100


class PageStatus(StrEnum):
    LEASED = "leased"
    HANDED_IN = "handed_in"  # it is now the submission that has its id
    SKIPPED = "skipped"  # all of it
    LAPSED = "lapsed"


class WorkPage(Model):
    id: UUID
    project_id: UUID
    buyer_id: UUID
    contributor_id: UUID
    status: PageStatus = PageStatus.LEASED
    item_numbers: tuple[int, ...]
    pay_micros: int  # for one answer, as is the fee
    fee_micros: int
    created_at: datetime
    deadline: datetime | None

    @property
    def gross_micros(self) -> int:
        return len(self.item_numbers) * self.pay_micros

    def check_leased(self) -> None:
        if self.status is PageStatus.LAPSED:
            raise PageEnded("This page's time ran out, and its items went back. Take another page.")
        if self.status is not PageStatus.LEASED:
            raise PageEnded("This page has been handed in already")

    def ended(self, status: PageStatus) -> Self:
        self.check_leased()
        return self.but(status=status, deadline=None)


class Participant(Model):
    """One person in one project."""

    project_id: UUID
    account_id: UUID
    pseudonym: UUID
    about_you: Values | None = None  # until they have been asked
    taken: int = 0  # items on their page, and all that they have answered
    has_lapsed: bool = False  # the last of their pages to end ran out
    new_turn: int = 0
    returned_turn: int = RETURNED
    gold_answered: int = 0
    gold_right: int = 0
    barred_at: datetime | None = None
    # These are not stored. They tell of their mailbox's other accounts in this project.
    alias_ids: tuple[UUID, ...] = ()
    taken_by_aliases: int = 0
    gold_by_aliases: int = 0

    @property
    def account_ids(self) -> list[UUID]:
        return [self.account_id, *self.alias_ids]

    def together_with(self, aliases: Sequence[Self]) -> Self:
        """They go on from where the furthest has come, so no item is looked at twice for them."""
        everyone = (self, *aliases)
        return self.but(
            alias_ids=tuple(one.account_id for one in aliases),
            taken_by_aliases=sum(one.taken for one in aliases),
            gold_by_aliases=sum(one.gold_answered for one in aliases),
            has_lapsed=any(one.has_lapsed for one in everyone),
            new_turn=max(one.new_turn for one in everyone),
            returned_turn=max(one.returned_turn for one in everyone),
            barred_at=max((one.barred_at for one in everyone if one.barred_at), default=None),
        )

    def having_taken(self, project: Project, turns: Sequence[int], wanted: int) -> Self:
        """A part of the queue that gave less than was wanted has been seen to its end."""
        if not wanted:
            return self
        returned = [turn for turn in turns if turn < 0]
        new = turns[len(returned) :]
        is_enough = len(returned) == wanted
        return self.but(
            returned_turn=returned[-1] if is_enough else RETURNED + project.returns,
            new_turn=new[-1] if new else self.new_turn,
        )


def pseudonym_of(secret: str, buyer_id: UUID, person_id: UUID) -> UUID:
    """Another for each buyer, so that two buyers cannot join their data on a person."""
    subject = b"contributor:" + buyer_id.bytes + person_id.bytes
    return UUID(bytes=hmac.digest(secret.encode(), subject, "sha256")[:16], version=4)


def lot_of(secret: str, person: Participant) -> bytes:
    """Random bytes for a person's next page. If it lapses, they draw the same gold again."""
    taken = person.taken + person.taken_by_aliases
    subject = b"page:" + person.project_id.bytes + person.pseudonym.bytes + str(taken).encode()
    return hmac.digest(secret.encode(), subject, "sha256")


def is_invited(project: Project, pseudonym: UUID | None) -> bool:
    return project.terms.invite is None or pseudonym in project.terms.invite


def check_visible(project: Project, applicant: Applicant, person: Participant) -> None:
    try:
        admission.check_visible(project.job, applicant)
    except JobNotFound:
        raise ProjectNotFound from None
    is_offered = project.started_at is not None and is_invited(project, person.pseudonym)
    if not (is_offered or applicant.is_buyer):
        raise ProjectNotFound


def own_among(leased: Sequence[WorkPage], person: Participant) -> WorkPage | None:
    """Given the pages that the accounts of their mailbox hold."""
    own = next((page for page in leased if page.contributor_id == person.account_id), None)
    if leased and own is None:
        raise HeldByAlias("Another account of your mailbox has a page here. Hand that in first.")
    return own


def items_wanted(
    project: Project, applicant: Applicant, person: Participant, settings: Settings
) -> int:
    """How many items this person's next page may have, if there are that many and the money."""
    check_visible(project, applicant, person)
    if applicant.is_own_job:
        raise OwnJob
    if person.barred_at is not None:
        raise Barred
    if project.status is ProjectStatus.STOPPED:
        raise NothingLeft("The buyer has stopped this project")
    admission.check_below_ceiling(applicant, settings)
    most, taken = project.terms.max_per_person, person.taken + person.taken_by_aliases
    if most is not None and taken >= most:
        raise NothingLeft(f"You have given the {most} answers that one person may give here")
    return min(project.terms.page_size, most - taken if most else project.terms.page_size)


def answers_on_offer(project: Project) -> int:
    """Gold is not counted in it, so an exact figure would tell how much of a page was gold."""
    left = 0 if project.job.is_paused else project.answers_wanted - project.answers_taken
    return -(-left // _ROUGHLY) * _ROUGHLY if project.terms.gold else left


def sides_for(question: Compare, item: Item, person_id: UUID) -> tuple[str, str]:
    """Left and right. They are the same for one person whenever the page is opened."""
    first, second = question.between
    toss = hashlib.sha256(item.id.bytes + person_id.bytes + question.name.encode()).digest()[0]
    return (second, first) if toss % 2 else (first, second)
