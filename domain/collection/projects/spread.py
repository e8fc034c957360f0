"""How a project's answers are spread, and the items on which people disagree."""

from collections import Counter
from collections.abc import Sequence
from statistics import median
from typing import Any

from domain.collection.projects.answers import Answered
from domain.collection.projects.forms import (
    Boxes,
    Choice,
    Compare,
    Form,
    Number,
    Question,
    Scale,
    Spans,
    Writing,
)
from domain.collection.projects.results import result_of
from domain.model import Model

LATEST_ANSWERS = 2000
MAX_BARS = 12
MAX_DISPUTED = 10
_RANGES = 8
_QUOTES = 3
# Boxes and transcripts are hardly ever the same to the pixel or the comma.
_AS_GOOD_AS_AGREED = 0.9


class Bar(Model):
    label: str
    count: int


class Spread(Model):
    question: Question
    answers: int  # that have a value for it
    bars: tuple[Bar, ...] = ()
    rest: int = 0  # what the bars leave out
    median: float | None = None
    quotes: tuple[str, ...] = ()  # the latest that were written

    @property
    def whole(self) -> int:
        """What a bar is a share of."""
        if isinstance(self.question, Spans | Boxes):
            return sum(bar.count for bar in self.bars) + self.rest
        return self.answers


class Disputed(Model):
    answered: Answered
    agreement: float  # on the question where it is least


def spreads_of(form: Form, items: Sequence[Answered]) -> list[Spread]:
    answers = sorted((one for item in items for one in item.answers), key=lambda one: one.id)
    return [
        _spread(question, [a.values[question.name] for a in answers if question.name in a.values])
        for question in form.ask
    ]


def disputed_among(form: Form, items: Sequence[Answered]) -> list[Disputed]:
    """Least agreed first."""
    form, disputed = form.but(ask=form.comparable), []
    for item in (item for item in items if len(item.answers) > 1):
        scores = _agreement_of(form, item)
        if low := [score for name, score in scores.items() if _is_low(score, form.questions[name])]:
            disputed.append(Disputed(answered=item, agreement=min(low)))
    return sorted(disputed, key=lambda one: (one.agreement, one.answered.item.number))


def _agreement_of(form: Form, item: Answered) -> dict[str, float]:
    """How sure each result is, beside how sure it would be if all these people had given it."""
    result = result_of(form, item.answers)
    unanimous = [
        one.but(values={name: result.values[name] for name in result.values.keys() & one.values})
        for one in item.answers
    ]
    best = result_of(form, unanimous).confidence
    return {
        name: sure / best[name] if best[name] else 1 for name, sure in result.confidence.items()
    }


def _is_low(agreement: float, question: Question) -> bool:
    return agreement < (1 if isinstance(question, Choice | Compare) else _AS_GOOD_AS_AGREED)


def _spread(question: Question, values: list[Any]) -> Spread:
    spread = Spread(question=question, answers=len(values))
    match question:
        case _ if not values:
            return spread
        case Choice(multiple=True):
            return _counted(spread, question.options, [one for some in values for one in some])
        case Choice() | Compare():
            return _counted(spread, question.options, values)
        case Spans() | Boxes():
            labels = [mark["label"] for marks in values for mark in marks]
            return _counted(spread, question.options, labels)
        case Scale() if question.max - question.min < MAX_BARS:
            steps = [str(step) for step in range(question.min, question.max + 1)]
            return _counted(spread, steps, list(map(str, values))).but(median=median(values))
        case Scale() | Number():
            return spread.but(bars=_in_ranges(values), median=median(values))
        case Writing():
            return spread.but(quotes=tuple(reversed(values[-_QUOTES:])))
    return spread


def _counted(spread: Spread, options: Sequence[str], chosen: list[str]) -> Spread:
    """A few options keep their order. Of many, the commonest are shown."""
    counts = Counter(chosen)
    shown = options if len(options) <= MAX_BARS else list(dict(counts.most_common(MAX_BARS)))
    bars = tuple(Bar(label=option, count=counts[option]) for option in shown)
    return spread.but(bars=bars, rest=len(chosen) - sum(bar.count for bar in bars))


def _in_ranges(numbers: list[float]) -> tuple[Bar, ...]:
    counts = Counter(numbers)
    if len(counts) <= MAX_BARS:
        return tuple(Bar(label=f"{one:,.15g}", count=counts[one]) for one in sorted(counts))
    least, span = min(counts), max(counts) - min(counts)
    ranges: dict[int, list[float]] = {}
    for number in sorted(numbers):
        place = min(int((number - least) / span * _RANGES), _RANGES - 1)
        ranges.setdefault(place, []).append(number)
    return tuple(
        Bar(
            label=" to ".join(f"{end:,.15g}" for end in sorted({some[0], some[-1]})),
            count=len(some),
        )
        for some in ranges.values()
    )
