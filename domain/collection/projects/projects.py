"""A project: its terms, where it stands, and how much of its buyer's money it may spend."""

from datetime import datetime
from enum import StrEnum
from typing import Annotated, Literal, Self
from uuid import UUID

from pydantic import Field, model_validator

from domain.accounts.consent import (
    PEOPLE_MEANS,
    USE_MEANS,
    ConsentRequest,
    PermittedUse,
    ShowsPeople,
)
from domain.collection.jobs import (
    MAX_TARGET,
    Countries,
    Job,
    Visibility,
    new_share_token,
)
from domain.collection.projects.forms import MAX_SHOWN, Form, Line, modality_of
from domain.collection.projects.items import MAX_OVERLAP
from domain.collection.projects.quality.terms import Adaptive, Check, Gold, Overlap, Pay
from domain.errors import Conflict, Forbidden, NoItems
from domain.events.events import Event
from domain.events.types import EventType
from domain.media.licenses import License
from domain.media.media import Modality
from domain.model import Model
from domain.moderation.moderator import Wording, Work, moderate
from domain.text import Text

MAX_TITLE_CHARACTERS = 200
MAX_PAGE_SIZE = 100
MAX_GUIDELINES_CHARACTERS = 50_000
MAX_INVITED = 10_000
_CLASS_WORDS = 3  # an option this short only names a class, such as "nudity"
MAX_COST_MICROS = 10**15  # a billion dollars, which leaves sums far from overflowing


class ProjectStatus(StrEnum):
    DRAFT = "draft"
    RUNNING = "running"
    STOPPED = "stopped"
    DONE = "done"


class ProjectTerms(Form):
    """They cannot change, since people agree to them."""

    title: Annotated[Line, Field(max_length=MAX_TITLE_CHARACTERS)]
    guidelines: Annotated[Text, Field(max_length=MAX_GUIDELINES_CHARACTERS)] = ""
    pay_micros: Pay = Field(description="For one answer, with the fee")
    overlap: Overlap = Field(1, description="Answers for each item")
    page_size: int = Field(10, ge=1, le=MAX_PAGE_SIZE)
    per_person: int = Field(1, ge=1, le=MAX_OVERLAP, description="Answers to one item")
    max_per_person: int | None = Field(None, ge=1, le=10**9, description="In the whole project")
    review: Literal["manual", "auto"] = Field("manual", description="auto: gold and checks decide")
    gold: Gold | None = Field(None, description="Mix in the items that have a gold value")
    check: Check | None = Field(None, description="Others vote on what is captured or written")
    language: str | None = Field(
        None, pattern=r"^[A-Za-z]{2,3}(-[A-Za-z0-9]{2,8}){0,3}$", description="Such as sw or pt-BR"
    )
    license: License = License.PROPRIETARY
    permitted_use: PermittedUse | None = Field(None, description=USE_MEANS)
    shows_people: ShowsPeople | None = Field(None, description=PEOPLE_MEANS)
    visibility: Visibility = Visibility.PUBLIC
    geo_restriction: Countries | None = None
    invite: tuple[UUID, ...] | None = Field(
        None, min_length=1, max_length=MAX_INVITED, description="Only these contributor_ids"
    )

    @property
    def consent_request(self) -> ConsentRequest:
        takes = [modality_of(question) for question in self.captures.values()]
        return ConsentRequest.of(self.license, self.permitted_use, takes, self.shows_people)

    @property
    def is_auto(self) -> bool:
        return self.review == "auto"

    @property
    def asks_model(self) -> bool:
        return self.check is not None and self.check.model

    @property
    def least_overlap(self) -> int:
        return self.overlap.min if isinstance(self.overlap, Adaptive) else self.overlap

    @property
    def most_overlap(self) -> int:
        return self.overlap.max if isinstance(self.overlap, Adaptive) else self.overlap

    @model_validator(mode="after")
    def _can_be_judged(self) -> Self:
        if isinstance(self.overlap, Adaptive) and not self.comparable:
            raise ValueError("Files add up to no result, so their overlap must be a number")
        if self.gold and len(self.captures) == len(self.ask):
            raise ValueError("A file has no gold value. Use check to have files judged.")
        if self.check and not self.contents:
            raise ValueError("check is for photos, recordings, videos and texts. Use gold.")
        if self.check and len(self.data_types) + len(self.contents) > MAX_SHOWN:
            raise ValueError(f"A checker can be shown {MAX_SHOWN} parts of an item and its answer")
        is_played = any(
            kind is not Modality.IMAGE
            for kind in (*self.file_types.values(), *map(modality_of, self.captures.values()))
        )
        if self.asks_model and is_played:
            raise ValueError("A language model can check only texts and pictures")
        return self

    @property
    def wording(self) -> Wording:
        is_writing = len(self.contents) == len(self.ask)
        work = Work.CAPTURING if self.captures else Work.WRITING if is_writing else Work.LABELLING
        questions = (*self.ask, *self.about_you)
        labels = (*(one.title for one in questions), *(one.label for one in self.show))
        options = (option for one in questions for option in getattr(one, "options", ()))
        sentences = tuple(option for option in options if len(option.split()) > _CLASS_WORDS)
        briefs = (self.title, self.guidelines, self.permitted_use, *labels)
        return Wording(briefs=briefs, samples=sentences, work=work)

    def moderate(self) -> None:
        moderate(self.wording)


class Project(Model):
    """Its job's row holds what all collection jobs have, and its lock covers this one too."""

    job: Job
    terms: ProjectTerms
    started_at: datetime | None = None
    items_total: int = 0
    items_done: int = 0
    gold_count: int = 0  # of its items, as are the next two
    flagged_count: int = 0
    practice_count: int = 0
    answers_planned: int = 0  # the most that its items asked for when they were added
    answers_wanted: int = 0  # its items' overlaps now, summed
    answers_taken: int = 0  # on a page, waiting for review, or paid for
    answers_total: int = 0  # the last two
    answers_paid: int = 0
    room: int = 0  # by how much adaptive overlap may still raise what is wanted
    spare_used: int = 0
    answers_lost: int = 0  # barred people's, that there was no spare to replace
    committed_micros: int = 0
    returns: int = 0  # how many times an item has come back into its queue
    checks_id: UUID | None = None  # the project in which its answers are checked
    checked_id: UUID | None = None  # and the other way round
    votes_wanted: int = 0  # these two are the counts of that project of checks
    votes_paid: int = 0
    learnt_from: int = 0  # how many answers it had when it last asked to learn from them
    needs_learning: bool = False
    agreement: dict[str, float] = {}  # noqa: RUF012 - Krippendorff's alpha, by question

    @property
    def id(self) -> UUID:
        return self.job.id

    @property
    def created_at(self) -> datetime:
        return self.job.created_at

    @property
    def status(self) -> ProjectStatus:
        if self.started_at is None:
            return ProjectStatus.DRAFT
        if self.answers_paid == self.answers_wanted:
            return ProjectStatus.DONE
        return ProjectStatus.STOPPED if self.job.is_paused else ProjectStatus.RUNNING

    @property
    def origin_id(self) -> UUID:
        """The project whose members, guidelines and pictures it has."""
        return self.checked_id or self.id

    @property
    def spare_left(self) -> int:
        gold = self.terms.gold
        return gold.spare_for(self.answers_planned) - self.spare_used if gold else 0

    @property
    def most_answers(self) -> int:
        return self.answers_wanted + self.room + self.spare_left

    @property
    def most_votes(self) -> int:
        check = self.terms.check
        return max(check.most_for(self.answers_planned), self.votes_wanted) if check else 0

    @property
    def max_cost_micros(self) -> int:
        return self._price_of(self.most_answers, self.most_votes)

    @property
    def spent_micros(self) -> int:
        return self._price_of(self.answers_paid, self.votes_paid)

    @property
    def paused_for_funding(self) -> bool:
        return self.answers_taken < self.answers_wanted and self.job.paused_for_funding

    @property
    def at_stake_micros(self) -> int:
        """The most that it can come to with no further order."""
        if not self.job.is_paused:
            return self.max_cost_micros
        votes_each = self.terms.check.votes if self.terms.check else 0
        votes = self.votes_wanted + votes_each * (self.answers_taken - self.answers_total)
        return self._price_of(self.answers_taken, min(votes, self.most_votes))

    @property
    def allowed_micros(self) -> int:
        """What its buyer has agreed to. An owner who stops it in person takes back the rest.

        Checks have no commitment of their own: each is drawn from their project's.
        """
        has_no_more = self.job.is_paused_by_owner or self.checked_id is not None
        return self.at_stake_micros if has_no_more else self.committed_micros

    def becoming(self, after: Self) -> tuple[Self, int]:
        """The project with a change committed, and what that adds to the commitment."""
        added_micros = max(0, after.at_stake_micros - self.allowed_micros)
        return after.but(committed_micros=self.allowed_micros + added_micros), added_micros

    def event(self, event_type: EventType) -> Event:
        buyer_id = self.job.buyer_id
        return Event(account_id=buyer_id, type=event_type, subject_id=self.id, job_id=self.id)

    def check_is_its_own(self) -> None:
        if self.checked_id is not None:
            raise Conflict(f"These are the checks of project {self.checked_id}, and follow that")

    def _price_of(self, answers: int, votes: int) -> int:
        check = self.terms.check
        return answers * self.terms.pay_micros + (votes * check.pay_micros if check else 0)


def open_project(
    project_id: UUID, buyer_id: UUID, terms: ProjectTerms, now: datetime, *, is_by_agent: bool
) -> Project:
    job = Job(
        id=project_id,
        buyer_id=buyer_id,
        is_project=True,
        modality=Modality.TEXT,  # a page is no file, though its answers may have some
        instructions="",
        title=terms.title,
        tags=(),
        pay_micros=terms.pay_micros,
        target=MAX_TARGET,  # it counts pages. Its items are what bound a project
        countries=terms.geo_restriction,
        visibility=terms.visibility,
        license=terms.license,
        permitted_use=terms.permitted_use,
        example=None,
        share_token=new_share_token() if terms.visibility is Visibility.PRIVATE else None,
        is_by_agent=is_by_agent,
        is_paused=True,
        created_at=now,
        buyer_available_micros=0,
    )
    return Project(job=job, terms=terms)


def started(project: Project, now: datetime) -> Project:
    """A form that names no data needs no items from its buyer, and is given one."""
    project.check_is_its_own()
    if project.job.is_blocked:
        raise Forbidden("An operator has taken this project down")
    if not project.answers_planned:
        if project.items_total:
            raise NoItems("This project has only gold and practice items. Add some to be answered.")
        if project.terms.data_types:
            raise NoItems
        project = with_one_item(project)
    running = project.job.but(is_paused=False, is_paused_by_owner=False)
    return project.but(job=running, started_at=project.started_at or now)


def with_one_item(project: Project) -> Project:
    least, most = project.terms.least_overlap, project.terms.most_overlap
    return project.but(items_total=1, answers_planned=most, answers_wanted=least, room=most - least)
