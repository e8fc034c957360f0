"""COCO: the fused boxes in one file, and every box that was drawn in another."""

import asyncio
import json
from contextlib import ExitStack
from tempfile import TemporaryFile
from typing import IO, Any

from api.projects.layouts.shards import Batches, member_of
from api.tars import Member, Members, from_disk
from domain.accounts.consent import as_columns
from domain.collection.projects.dataset_tables import File, Table
from domain.collection.projects.datasets import Part, ProjectDataset
from domain.collection.projects.forms import Boxes
from domain.collection.projects.items import Values
from store.media.blobs import Blobs

Json = dict[str, Any]


async def coco(dataset: ProjectDataset, batches: Batches, blobs: Blobs) -> Members:
    with ExitStack() as on_disk:
        documents = _Documents(dataset, on_disk)
        async for parts in batches:
            for file in await asyncio.to_thread(documents.add, parts):
                yield member_of(file, f"images/{file.name}", blobs)
            yield None
        for (table, split), document in documents.written.items():
            yield document.finished(f"{table}/{split}.json")


class _Document:
    """Its two lists grow on disk."""

    def __init__(self, head: Json, images: IO[bytes], boxes: IO[bytes]) -> None:
        self._images, self._boxes, self._image_count, self._box_count = images, boxes, 0, 0
        images.write(f'{json.dumps(head).removesuffix("}")}, "images": ['.encode())
        boxes.write(b'\n], "annotations": [')

    def add(self, image: Json, boxes: list[Json]) -> None:
        self._images.write(_element(image, self._image_count))
        self._image_count += 1
        for box in boxes:
            numbered = {"id": self._box_count + 1, "image_id": image["id"], **box}
            self._boxes.write(_element(numbered, self._box_count))
            self._box_count += 1

    def finished(self, name: str) -> Member:
        self._boxes.write(b"\n]}\n")
        return from_disk(name, self._images, self._boxes)


class _Documents:
    def __init__(self, dataset: ProjectDataset, on_disk: ExitStack) -> None:
        self._dataset, self._on_disk = dataset, on_disk
        self._questions = [one for one in dataset.terms.ask if isinstance(one, Boxes)]
        self._pictures = list(dict.fromkeys(one.on for one in self._questions))
        labels = ((one.name, label) for one in self._questions for label in one.options)
        self._categories = {label: number for number, label in enumerate(labels, start=1)}
        self.written = dict[tuple[Table, str], _Document]()

    def add(self, parts: list[Part]) -> list[File]:
        """A picture about which nobody answered is left out, or it would seem to be empty."""
        files = {}
        for part in parts:
            for index, picture in enumerate(self._pictures):
                file = self._dataset.tables.file_of(part.item, picture)
                asked = [one.name for one in self._questions if one.on == picture]
                if file and any(name in one.values for one in part.answers for name in asked):
                    image_id = (part.item.number - 1) * len(self._pictures) + index + 1
                    self._add_picture(part, image_id, file, asked)
                    files[file.name] = file
        return list(files.values())

    def _add_picture(self, part: Part, image_id: int, file: File, asked: list[str]) -> None:
        image = {"id": image_id, "file_name": file.name, "key": part.item.key}
        image |= {"width": file.media.width, "height": file.media.height, "data": part.item.data}
        sure = {"confidence": {name: part.result.confidence.get(name) for name in asked}}
        fused = self._boxes(part.result.values, asked)
        self._document(Table.RESULTS, part.split).add(image | sure, fused)

        drawn, people = list[Json](), []
        for answer in part.answers:
            who = {"answer_id": str(answer.id), "contributor_id": str(answer.contributor_id)}
            drawn += (box | who for box in self._boxes(answer.values, asked))
            people.append(who | {"about_you": answer.about_you} | as_columns(answer.consent))
        self._document(Table.ANSWERS, part.split).add(image | {"answers": people}, drawn)

    def _boxes(self, values: Values, asked: list[str]) -> list[Json]:
        return [
            {
                "category_id": self._categories[name, box["label"]],
                "bbox": [box["x"], box["y"], box["width"], box["height"]],
                "area": round(box["width"] * box["height"], 2),
                "iscrowd": 0,
            }
            for name in asked
            for box in values.get(name) or ()
        ]

    def _document(self, table: Table, split: str) -> _Document:
        if (table, split) not in self.written:
            lists = (self._on_disk.enter_context(TemporaryFile()) for _ in range(2))  # noqa: SIM115
            self.written[table, split] = _Document(self._head(), *lists)
        return self.written[table, split]

    def _head(self) -> Json:
        terms, day = self._dataset.terms, f"{self._dataset.until:%Y-%m-%d}"
        return {
            "info": {"description": terms.title, "date_created": day},
            "licenses": [{"id": 1, "name": terms.license}],
            "categories": [
                {"id": number, "name": label, "supercategory": question}
                for (question, label), number in self._categories.items()
            ],
        }


def _element(value: Json, count_before: int) -> bytes:
    return (b",\n" if count_before else b"\n") + json.dumps(value).encode()
