"""Whether an answer is right, given its item's gold, and whether it can have been thought about."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from rapidfuzz.distance import Levenshtein

from domain.collection.projects.aggregation.marks import Mark, matches
from domain.collection.projects.aggregation.numbers import is_near
from domain.collection.projects.aggregation.texts import MAX_MERGED_WORDS
from domain.collection.projects.aggregation.words import words_of
from domain.collection.projects.estimates import seconds_for
from domain.collection.projects.forms import Boxes, Form, Number, Question, Scale, Spans, Writing
from domain.collection.projects.items import Item, Values

_SAME_WORDS = 0.8
_SAME_MARK = 0.5  # intersection over union
_SAME_MARKS = 0.5  # F1
_STEPS_FOR_A_MISS = 4  # on a scale of 1 to 5, a neighbouring step is right too
_QUICKEST_SHARE, _QUICKEST_SECONDS, _EVER_ENOUGH_SECONDS = 0.1, 0.3, 3


def is_right(form: Form, item: Item, values: Values) -> bool | None:
    """On every question that has a gold value. None if the item has none to go by."""
    if not (truth := item.truth):
        return None
    questions = form.questions
    return all(
        name in values and _agrees(questions[name], values[name], right)
        for name, right in truth.items()
    )


def is_too_fast(form: Form, answered: Sequence[Item], spent: timedelta) -> bool:
    usual = (seconds_for(form, item) * _QUICKEST_SHARE for item in answered)
    least = sum(min(max(one, _QUICKEST_SECONDS), _EVER_ENOUGH_SECONDS) for one in usual)
    return spent.total_seconds() < least


def _agrees(question: Question, given: Any, right: Any) -> bool:
    match question:
        case Scale():
            return bool(abs(given - right) <= (question.max - question.min) // _STEPS_FOR_A_MISS)
        case Number():
            return is_near(given, right)
        case Writing():
            a, b = (words_of(one).keys[:MAX_MERGED_WORDS] or [one] for one in (given, right))
            return Levenshtein.normalized_similarity(a, b) >= _SAME_WORDS
        case Spans() | Boxes():
            return 2 * _found(given, right) >= _SAME_MARKS * (len(given) + len(right))
    return bool(given == right)


def _found(given: list[Mark], right: list[Mark]) -> int:
    pairs = matches(given, right, _SAME_MARK).items()
    return sum(given[own]["label"] == right[theirs]["label"] for own, theirs in pairs)
