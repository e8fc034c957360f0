"""What an item's answers add up to, and how sure that is."""

from collections.abc import Mapping, Sequence
from typing import Any

from domain.collection.projects.aggregation.crowds import GUESS, Crowd
from domain.collection.projects.aggregation.marks import fuse_boxes, fuse_spans
from domain.collection.projects.aggregation.numbers import middle_number, middle_step
from domain.collection.projects.aggregation.overlap import wants_another
from domain.collection.projects.aggregation.texts import merge_texts
from domain.collection.projects.aggregation.weighing import Ballot, sureness, weigh
from domain.collection.projects.answers import Answer, Answered
from domain.collection.projects.forms import (
    Boxes,
    Capture,
    Choice,
    Compare,
    Form,
    Number,
    Question,
    Scale,
    Spans,
    Writing,
)
from domain.collection.projects.items import Role, Values
from domain.collection.projects.quality.terms import Adaptive
from domain.model import Model

Said = tuple[str, Any]  # a voter, and their value
Crowds = Mapping[str, Crowd]  # what has been learnt of the voters, by question


class Result(Model):
    values: Values
    confidence: dict[str, float]  # from 0 to 1


def result_for(form: Form, answered: Answered, crowds: Crowds) -> Result:
    """A gold or practice item's is its gold, for as long as that is not in doubt."""
    item = answered.item
    result = result_of(form, answered.answers, crowds, item.guess)
    if item.role is Role.WORK or not (truth := item.truth):
        return result
    certain = dict.fromkeys(truth, 1.0)
    return Result(values=result.values | truth, confidence=result.confidence | certain)


def result_of(
    form: Form, answers: Sequence[Answer], crowds: Crowds | None = None, guess: Values | None = None
) -> Result:
    values, confidence = {}, {}
    for question in form.ask:
        name = question.name
        said = [
            (str(one.contributor_id), one.values[name]) for one in answers if name in one.values
        ]
        if said and not isinstance(question, Capture):
            guessed = [(GUESS, guess[name])] if guess and name in guess else []
            values[name], sure = _added_up(question, said, guessed, (crowds or {}).get(name))
            confidence[name] = round(sure, 4)
    return Result(values=values, confidence=confidence)


def is_unsure(form: Form, overlap: Adaptive, answered: Answered, crowds: Crowds) -> bool:
    """Whether it needs another answer, for the question on which it is least sure."""
    result = result_for(form.but(ask=form.comparable), answered, crowds)
    confidence = min(result.confidence.values(), default=0)
    count = len(answered.answers)
    return wants_another(count, confidence, overlap.min, overlap.max, overlap.confidence)


def is_slow_to_add_up(form: Form) -> bool:
    return any(isinstance(question, Writing | Spans | Boxes) for question in form.comparable)


def ticks_on(option: str, said: Sequence[Said]) -> list[Ballot]:
    """Those who ticked it come first, so a draw keeps it."""
    return sorted(((voter, int(option in value)) for voter, value in said), key=lambda b: -b[1])


def _added_up(
    question: Question, said: list[Said], guessed: list[Said], crowd: Crowd | None
) -> tuple[Any, float]:
    """The guess counts only where a voter's record can be learnt, to say what it is worth."""
    given = [value for _, value in said]
    match question:
        case Choice(multiple=True):
            return _ticked(question.options, said + guessed, crowd or Crowd.unknown(2))
        case Choice() | Compare():
            options = question.options
            ballots = [(voter, options.index(value)) for voter, value in said + guessed]
            verdict = weigh(crowd or Crowd.unknown(len(options)), ballots)
            return options[verdict.option], verdict.confidence
        case Scale():
            return middle_step(given)
        case Number():
            return middle_number(given)
        case Spans():
            return fuse_spans(given)
        case Boxes():
            return fuse_boxes(given)
    return merge_texts(said + guessed, crowd)


def _ticked(options: Sequence[str], said: list[Said], crowd: Crowd) -> tuple[list[str], float]:
    """It is as sure as the least sure of the options that anyone ticked."""
    anyones = {option for _, value in said for option in value}
    verdicts = {one: weigh(crowd, ticks_on(one, said)) for one in options if one in anyones}
    sure = min((verdict.confidence for verdict in verdicts.values()), default=sureness(len(said)))
    return [option for option, verdict in verdicts.items() if verdict.option], sure
