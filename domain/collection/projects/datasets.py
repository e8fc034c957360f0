"""A project's paid answers as a dataset, and how they fall into splits."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from typing import NamedTuple

from domain.collection.projects.answers import Answer, Answered
from domain.collection.projects.dataset_tables import Row, Table, Tables
from domain.collection.projects.forms import Boxes, Form, unknown_name
from domain.collection.projects.items import Item
from domain.collection.projects.projects import ProjectTerms
from domain.collection.projects.results import Crowds, Result, result_for
from domain.errors import Invalid
from domain.media.datasets import Sound, Splits

BY_ITEM = "item"
BY_CONTRIBUTOR = "contributor"
BY_DATA = "data."


class ProjectLayout(StrEnum):
    HUGGING_FACE = "huggingface"
    WEBDATASET = "webdataset"
    CSV = "csv"
    COCO = "coco"

    def check_fits(self, form: Form) -> None:
        if self is ProjectLayout.COCO and not any(isinstance(one, Boxes) for one in form.ask):
            raise Invalid(
                "coco holds boxes, and this project asks for none. "
                "Choose huggingface, webdataset or csv."
            )


class Part(NamedTuple):
    """An item, with those of its answers that are in one split, and what they add up to."""

    split: str
    item: Item
    answers: Sequence[Answer]
    result: Result
    sounds: Mapping[str, Sound]  # by key, of its files and others


@dataclass(frozen=True)
class ProjectDataset:
    terms: ProjectTerms
    tables: Tables
    layout: ProjectLayout
    splits: Splits
    split_by: str
    until: datetime  # it has what was paid for by then
    site: str
    crowds: Crowds = field(default_factory=dict)  # learnt from that

    def parts_of(self, batch: Sequence[Answered], sounds: Mapping[str, Sound]) -> list[Part]:
        return [
            Part(
                split,
                one.item,
                answers,
                result_for(self.terms, one.but(answers=answers), self.crowds),
                sounds,
            )
            for one in batch
            for split, answers in self._by_split(one).items()
        ]

    def rows_of(self, parts: Sequence[Part]) -> dict[tuple[Table, str], list[Row]]:
        """By their table and their split."""
        rows, tables = defaultdict[tuple[Table, str], list[Row]](list), self.tables
        for split, item, answers, result, sounds in parts:
            summed = tables.result_row(item, result, len(answers))
            rows[Table.RESULTS, split].append(tables.with_sounds(summed, sounds))
            given = (tables.answer_row(item, one) for one in answers)
            rows[Table.ANSWERS, split] += (tables.with_sounds(row, sounds) for row in given)
        return rows

    def _by_split(self, answered: Answered) -> dict[str, Sequence[Answer]]:
        if self.split_by != BY_CONTRIBUTOR:
            return {self._split_of(self._group_of(answered.item)): answered.answers}
        found = defaultdict[str, list[Answer]](list)
        for answer in answered.answers:
            found[self._split_of(str(answer.contributor_id))].append(answer)
        return dict(found)

    def _group_of(self, item: Item) -> str:
        name = self.split_by.removeprefix(BY_DATA)
        value = None if self.split_by == BY_ITEM else item.data.get(name)
        if value is None or isinstance(value, str):
            return value or item.key
        return json.dumps(value, sort_keys=True)

    def _split_of(self, group: str) -> str:
        return self.splits.of(hashlib.sha256(group.encode()).hexdigest())


def read_split_by(typed: str | None, form: Form, data_names: Collection[str]) -> str:
    """A voice or a camera that is on both sides would flatter a model."""
    if not typed:
        return BY_CONTRIBUTOR if form.captures else BY_ITEM
    known = [BY_ITEM, BY_CONTRIBUTOR, *(BY_DATA + name for name in data_names)]
    if typed not in known:
        advice = "split_by is item, contributor, or data.NAME for a name in the items' data."
        raise Invalid(f"{advice} {unknown_name(typed, known, 'choice')}")
    return typed
