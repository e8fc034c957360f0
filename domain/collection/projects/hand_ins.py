"""What a person hands in for a page, and the files that they capture for it."""

from collections.abc import Mapping, Sequence
from datetime import timedelta
from typing import NamedTuple
from uuid import UUID

from pydantic import Field

from domain.collection.projects.forms import (
    Audio,
    Capture,
    Form,
    Photo,
    Strict,
    modality_of,
    unknown_name,
)
from domain.collection.projects.items import Item, Values
from domain.collection.projects.projects import MAX_PAGE_SIZE
from domain.collection.projects.quality import grading
from domain.collection.projects.values import read_values
from domain.errors import Conflict, InvalidAnswer
from domain.ids import new_id
from domain.media.media import Purpose, Screening

MAX_TAKES = 20  # of one file
MAX_FILES_ON_A_PAGE = 1000

Slot = tuple[int, str]  # where a file goes: its item's number, and its question's name


class GivenAnswer(Strict):
    item_id: UUID
    values: Values


class HandIn(Strict):
    answers: tuple[GivenAnswer, ...] = Field(
        max_length=MAX_PAGE_SIZE, description="An item that is left out is skipped"
    )
    about_you: Values | None = Field(None, description="Null, where they prefer not to say")


class NewAnswer(NamedTuple):
    id: UUID
    item: Item
    values: Values
    is_right: bool | None
    is_too_fast: bool


def graded(
    form: Form, items: Sequence[Item], answered: Mapping[int, Values], spent: timedelta | None
) -> dict[int, NewAnswer]:
    """`spent` is None when the answers may have been made earlier, on a page that ran out."""
    done = [item for item in items if item.number in answered]
    is_fast = spent is not None and grading.is_too_fast(form, done, spent)
    return {
        item.number: NewAnswer(
            new_id(), item, values, grading.is_right(form, item, values), is_fast
        )
        for item, values in ((item, answered[item.number]) for item in done)
    }


def read_answers(
    form: Form, items: Sequence[Item], given: Sequence[GivenAnswer], slots: Mapping[str, Slot]
) -> dict[int, Values]:
    """By their items' numbers. `slots` has the files that were sent for this page, by their ids."""
    answers: dict[int, Values] = {}
    for answer in given:
        item = item_among(items, answer.item_id)
        sizes = {name: (one.width or 0, one.height or 0) for name, one in item.files.items()}
        try:
            if item.number in answers:
                raise InvalidAnswer("is answered twice")
            values = answers[item.number] = read_values(form.ask, answer.values, item.data, sizes)
            for name in form.captures.keys() & values.keys():
                if slots.get(values[name]) != (item.number, name):
                    raise InvalidAnswer(f"{name} must be the id of a file that was sent for it")
        except InvalidAnswer as problem:
            raise InvalidAnswer(f"Item {item.id}: {problem.detail}") from None
    return answers


def item_among(items: Sequence[Item], item_id: UUID) -> Item:
    for item in items:
        if item.id == item_id:
            return item
    raise InvalidAnswer(f"The item {item_id} is not on this page")


def capture_called(form: Form, name: str) -> Capture:
    if name in form.captures:
        return form.captures[name]
    if not form.captures:
        raise InvalidAnswer("This project asks for no file")
    raise InvalidAnswer(unknown_name(name, list(form.captures), "question that takes a file as"))


def check_may_send(sent: Mapping[str, Slot], slot: Slot) -> None:
    if len(sent) >= MAX_FILES_ON_A_PAGE or list(sent.values()).count(slot) >= MAX_TAKES:
        raise Conflict(
            f"A question takes {MAX_TAKES} tries, and a page {MAX_FILES_ON_A_PAGE} files in all"
        )


def screening_for(question: Capture) -> Screening:
    screening = Screening(purpose=Purpose.ANSWER, modality=modality_of(question))
    if isinstance(question, Photo):
        return screening.but(orientation=question.orientation, min_side=question.min_side)
    screening = screening.but(max_seconds=question.max_seconds)
    if isinstance(question, Audio):
        return screening.but(
            min_sample_rate=question.min_sample_rate, needs_speech=question.speech or None
        )
    return screening.but(orientation=question.orientation, needs_sound=question.sound)
