"""What is learnt from a project's answers: each person's record, and how far people agree."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from domain.collection.projects.aggregation.agreement import interval_alpha, nominal_alpha
from domain.collection.projects.aggregation.crowds import GUESS, Crowd
from domain.collection.projects.aggregation.learning import Vote, learn
from domain.collection.projects.aggregation.texts import learn_writers
from domain.collection.projects.forms import Choice, Compare, Form, Number, Question, Scale, Writing
from domain.collection.projects.projects import Project
from domain.collection.projects.results import Said, ticks_on

MAX_VOTES = 200_000  # the latest, of all a form's questions together
MAX_TEXTS = 3000
MAX_TEXT_BYTES = 5000
_GROWTH = 0.1  # of its answers, after which a project is learnt from again


class Given(NamedTuple):
    """One answer to one question."""

    item_number: int
    voter: str
    value: Any
    gold: Any
    guess: Any


class Lesson(NamedTuple):
    crowd: Crowd | None
    alpha: float | None


def taught_by(form: Form) -> list[Question]:
    return [
        one
        for one in form.comparable
        if isinstance(one, Choice | Compare | Scale | Number | Writing)
    ]


def most_given(form: Form, question: Question) -> int:
    return (MAX_TEXTS if isinstance(question, Writing) else MAX_VOTES) // len(taught_by(form))


def can_teach(project: Project) -> bool:
    """An answer teaches nothing unless it is beside another, or beside gold."""
    is_compared = project.answers_planned > project.items_total or project.terms.gold is not None
    return is_compared and project.checked_id is None and bool(taught_by(project.terms))


def is_due(project: Project) -> bool:
    """All the lessons of a project then cost about ten times its last."""
    news = abs(project.answers_total - project.learnt_from)
    is_all_in = project.answers_total == project.answers_wanted
    return news > 0 and (is_all_in or news >= _GROWTH * project.learnt_from) and can_teach(project)


def outdated(project: Project) -> Project:
    """What was learnt no longer holds, so the next lesson is due at once."""
    return project.but(learnt_from=0)


def lesson_from(question: Question, given: Sequence[Given]) -> Lesson:
    items: dict[int, list[Given]] = defaultdict(list)
    for one in given:
        items[one.item_number].append(one)
    values = [[one.value for one in theirs] for theirs in items.values()]
    said = {number: _said(theirs) for number, theirs in items.items()}
    golds = {
        number: theirs[0].gold for number, theirs in items.items() if theirs[0].gold is not None
    }
    match question:
        case Choice(multiple=True):
            sets = [list(map(tuple, theirs)) for theirs in values]
            return Lesson(_learn_ticks(said, golds), nominal_alpha(sets))
        case Choice() | Compare():
            index = {option: n for n, option in enumerate(question.options)}
            votes = ((n, voter, index[value]) for n, some in said.items() for voter, value in some)
            crowd = learn(votes, len(index), {n: index[gold] for n, gold in golds.items()})
            return Lesson(crowd, nominal_alpha(values))
        case Writing():
            return Lesson(learn_writers(said.values()), None)
    return Lesson(None, interval_alpha(values))


def _said(given: Sequence[Given]) -> list[Said]:
    guess = given[0].guess
    return [(one.voter, one.value) for one in given] + [(GUESS, guess)] * (guess is not None)


def _learn_ticks(said: dict[int, list[Said]], golds: dict[int, list[str]]) -> Crowd:
    """Each option that anyone ticked is a question of its own, with a yes or a no."""
    truths: dict[Any, int] = {}

    def votes() -> Iterator[Vote]:
        for number, some in said.items():
            gold = golds.get(number)
            ticked = dict.fromkeys(option for _, value in some for option in value)
            for option in ticked | dict.fromkeys(gold or ()):
                if gold is not None:
                    truths[number, option] = int(option in gold)
                yield from (((number, option), *ballot) for ballot in ticks_on(option, some))

    return learn(list(votes()), 2, truths)
