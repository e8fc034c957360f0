"""What a project will cost, and a guess at what it pays by the hour.

The times are rules of thumb for a practised person on a phone. Nothing is measured.
"""

import math
from collections.abc import Sequence
from statistics import mean
from typing import Any
from uuid import UUID

from domain.collection.projects.forms import (
    Audio,
    Boxes,
    Choice,
    Compare,
    DataType,
    Form,
    Number,
    Photo,
    Question,
    Scale,
    Spans,
    Video,
    Writing,
)
from domain.collection.projects.items import Item
from domain.collection.projects.projects import Project, with_one_item
from domain.model import Model
from domain.money import money
from domain.settings import Settings
from domain.work import pay
from domain.work.pay import HourlyPay

LOW_HOURLY_MICROS = money.from_cents(800)

# Characters in a second.
_READ, _SPOKEN, _TYPED = 15, 13, 3
_USUAL_ANSWER_CHARACTERS = 80
_USUAL_ITEM_CHARACTERS = 150
_CHARACTERS_FOR_A_SPAN = 30
# Seconds.
_TAP, _LOOK, _SPAN, _BOXES, _FIND_A_SUBJECT, _USUAL_CLIP = 1.5, 1.5, 4, 35, 75, 10


class Estimate(Model):
    answers: int
    pay_micros: int  # for one answer, as are the fee and the seconds
    fee_micros: int
    seconds: float
    votes: int = 0
    vote_micros: int = 0  # for one, as is its fee
    vote_fee_micros: int = 0

    @property
    def net_micros(self) -> int:
        return self.pay_micros - self.fee_micros

    @property
    def total_micros(self) -> int:
        return self.answers * self.pay_micros + self.votes * self.vote_micros

    @property
    def total_fee_micros(self) -> int:
        return self.answers * self.fee_micros + self.votes * self.vote_fee_micros

    @property
    def hourly_micros(self) -> int:
        """To the nearest ten cents, which is more than is known."""
        dime = money.from_cents(10)
        return round(self.net_micros * 3600 / self.seconds / dime) * dime

    @property
    def is_low(self) -> bool:
        return self.hourly_micros < LOW_HOURLY_MICROS


def estimate_of(project: Project, samples: Sequence[Item], settings: Settings) -> Estimate:
    """For all of its items, or for one if it has none yet, and then with no gold or reserve."""
    terms = project.terms
    is_one_of_many = not project.answers_planned and bool(terms.data_types)
    if not project.answers_planned:
        project = with_one_item(project)
    votes_each, vote_micros = (terms.check.votes, terms.check.pay_micros) if terms.check else (0, 0)
    return Estimate(
        answers=terms.most_overlap if is_one_of_many else project.most_answers,
        votes=terms.most_overlap * votes_each if is_one_of_many else project.most_votes,
        vote_micros=vote_micros,
        vote_fee_micros=project.job.but(pay_micros=vote_micros).fee_micros(settings),
        pay_micros=terms.pay_micros,
        fee_micros=project.job.fee_micros(settings),
        seconds=mean(seconds_for(terms, item) for item in samples),
    )


def estimated_pay(project: Project, settings: Settings, samples: Sequence[Item] = ()) -> HourlyPay:
    """With no samples, for an item of a usual length."""
    items = samples or [_usual_item(project.terms)]
    seconds = mean(seconds_for(project.terms, item) for item in items)
    return pay.estimated(project.job.net_pay_micros(settings), seconds)


def seconds_for(form: Form, item: Item) -> float:
    types = form.data_types
    characters = sum(_length(item.data.get(name)) for name in types if not types[name].modality)
    played = sum(
        _seconds_of(item, name) for name in types if types[name] in (DataType.AUDIO, DataType.VIDEO)
    )
    taking_in = characters / _READ + played + _LOOK * list(types.values()).count(DataType.IMAGE)
    return taking_in + sum(
        _TAP + _answering(question, characters, played) / (2 if question.optional else 1)
        for question in form.ask
    )


def _usual_item(form: Form) -> Item:
    data = dict.fromkeys(form.data_types, "x" * _USUAL_ITEM_CHARACTERS)
    return Item(
        number=0, id=UUID(int=0), key="", data=data, files={}, overlap=1, taken=0, answered=0
    )


def _answering(question: Question, characters: int, played: float) -> float:
    match question:
        case Choice():
            return math.log2(len(question.options)) * (1 if question.multiple else 0.5)
        case Scale() | Number():
            return _TAP
        case Compare():
            return _TAP + characters / _READ / 2 + played / 2  # a second look at one side
        case Writing():
            usual = played * _SPOKEN or _USUAL_ANSWER_CHARACTERS  # a transcript, or a sentence
            return min(max(usual, question.min_characters), question.max_characters) / _TYPED
        case Spans():
            return _SPAN * (1 + characters / _CHARACTERS_FOR_A_SPAN)
        case Boxes():
            return _BOXES
        case Photo():
            return _FIND_A_SUBJECT
        case Audio():
            usual = characters / _SPOKEN if question.speech and characters else _USUAL_CLIP * 3
            return 2 * _TAP + min(usual, question.max_seconds)
        case Video():
            return _FIND_A_SUBJECT + 2 * min(_USUAL_CLIP * 3, question.max_seconds)


def _seconds_of(item: Item, name: str) -> float:
    file = item.files.get(name)
    return file.duration_ms / 1000 if file and file.duration_ms else _USUAL_CLIP


def _length(value: Any) -> int:
    if isinstance(value, list):  # a chat
        return sum(_length(turn["content"]) for turn in value)
    return len(str(value or ""))
