"""Checks: what someone captured or wrote goes to other people, as a paid yes or no.

They are a project of their own, whose items are the first one's answers. So a vote is leased,
priced, paid and appealed as any answer is.
"""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import NamedTuple
from uuid import UUID

from domain.collection.projects.forms import (
    MAX_NAME_CHARACTERS,
    Choice,
    DataType,
    Form,
    Shown,
    Writing,
    fold,
    modality_of,
)
from domain.collection.projects.items import Data, Item, Role, Values
from domain.collection.projects.projects import (
    MAX_TITLE_CHARACTERS,
    Project,
    ProjectTerms,
    open_project,
)
from domain.errors import Barred, NothingLeft
from domain.media.media import Media, Purpose

QUESTION, YES, NO = "follows", "yes", "no"
MAX_UNCHECKED = 100  # answers of one person, and as many more as they have been paid for
_LEAST_FAILURES = 10
LEAST_TO_GRADE = 3
_SHARED = {"guidelines", "language", "visibility", "geo_restriction", "invite"}


class Votes(NamedTuple):
    """On one answer. A barred checker's are left out."""

    yes: int
    no: int
    wanted: int
    is_closed: bool

    def outcome(self, *, is_final: bool = False) -> bool | None:
        """None in a draw. It waits for all the votes until time is up, and then a majority does."""
        if self.is_closed and self.yes + self.no > self.wanted / 2:
            return None if self.yes == self.no else self.yes > self.no
        is_certain = max(self.yes, self.no) > self.wanted / 2
        return self.yes > self.no if is_final and is_certain else None


def open_checks(checked: Project, now: datetime) -> Project:
    """Its id comes right after its project's, so whoever locks both does so in one order."""
    terms = checked.terms
    assert terms.check is not None
    labels = {one.source: one.label for one in terms.show}
    shown = [(name, kind, labels.get(name)) for name, kind in terms.data_types.items()]
    for question, name in zip(terms.contents, _names_of_answers(terms), strict=True):
        kind = DataType.TEXT if isinstance(question, Writing) else DataType(modality_of(question))
        shown.append((name, kind, f"Their answer to: {question.title}"[:300]))
    own_terms = ProjectTerms(
        **terms.model_dump(include=_SHARED),
        title=f"Check answers: {terms.title}"[:MAX_TITLE_CHARACTERS],
        show=tuple(Shown.model_validate({"from": n, "type": t, "label": x}) for n, t, x in shown),
        ask=(
            Choice(
                type="choice",
                name=QUESTION,
                label="Is this answer what the task and its guidelines ask for?",
                options=(YES, NO),
            ),
        ),
        pay_micros=terms.check.pay_micros,
        overlap=terms.check.votes,
        review="auto",
    )
    job, checks_id = checked.job, UUID(int=checked.id.int + 1)
    checks = open_project(checks_id, job.buyer_id, own_terms, now, is_by_agent=job.is_by_agent)
    return checks.but(job=checks.job.but(is_paused=False), started_at=now, checked_id=checked.id)


def needs_check(terms: ProjectTerms, item: Item, values: Values) -> bool:
    has_content = any(question.name in values for question in terms.contents)
    return terms.check is not None and item.role is Role.WORK and has_content


def with_checks(checks: Project, count: int) -> Project:
    votes = count * checks.terms.least_overlap
    return checks.but(
        items_total=checks.items_total + count,
        answers_planned=checks.answers_planned + votes,
        answers_wanted=checks.answers_wanted + votes,
    )


def shown_of(
    form: Form, data: Data, files: Mapping[str, str], values: Values
) -> tuple[Data, dict[str, str]]:
    """An item and its answer as a check's data, and the ids of its files."""
    names = list(zip(form.contents, _names_of_answers(form), strict=True))
    shown = {name: data.get(name) for name in form.data_types}
    shown |= {name: values.get(question.name, "") for question, name in names}
    captured = {
        name: values[question.name]
        for question, name in names
        if question.name in values and not isinstance(question, Writing)
    }
    return shown, {**files, **captured}


def as_shown(file: Media) -> Media:
    """A checker gets only a captured file's preview, or a buyer's friend could fetch it unpaid."""
    is_captured = file.key.startswith(f"{Purpose.ANSWER}/")
    return file.but(key=file.preview_key) if is_captured else file


def grades_of(votes: Sequence[str]) -> list[bool | None]:
    """A vote can be called right or wrong only where all the others agree."""
    if len(votes) < LEAST_TO_GRADE:
        return [None] * len(votes)
    others = [{*votes[:n], *votes[n + 1 :]} for n in range(len(votes))]
    return [
        vote in rest if len(rest) == 1 else None for vote, rest in zip(votes, others, strict=True)
    ]


def check_may_go_on(*, paid: int, waiting: int, rejected: int) -> None:
    """Junk is not paid for, but its checks are, so nobody may send much of it."""
    if rejected >= _LEAST_FAILURES and rejected > paid:
        raise Barred("Most of your answers here have been rejected, so you cannot give more")
    if waiting >= MAX_UNCHECKED + paid:
        raise NothingLeft("You can go on when some of your answers here have been checked")


def _names_of_answers(form: Form) -> list[str]:
    """Each is its question's, unless the item's data has that name."""
    names, used = [], {"key", *map(fold, form.data_types)}
    for question in form.contents:
        name, number = question.name, 1
        while fold(name) in used:
            name, number = f"{question.name[: MAX_NAME_CHARACTERS - 4]} {number + 1}", number + 1
        names.append(name)
        used.add(fold(name))
    return names
