"""A dataset's items, their splits, and where its files go."""

import hashlib
import hmac
import re
from datetime import datetime
from enum import StrEnum
from typing import NamedTuple, Self
from uuid import UUID

from domain.errors import Invalid
from domain.media.licenses import License
from domain.media.media import Modality
from domain.model import Model

Row = dict[str, str | int | float | bool]

CHECKSUMS = "SHA256SUMS"
_TYPES = {str: "string", int: "int64", float: "float64", bool: "bool"}
_SPLIT = re.compile(r"\s*(train|validation|test)\s*[=:]\s*([0-9]{1,3})\s*")


class Layout(StrEnum):
    HUGGING_FACE = "huggingface"
    WEBDATASET = "webdataset"


class Sound(NamedTuple):
    sample_rate: int
    channels: int


class Item(NamedTuple):
    id: UUID
    contributor_id: UUID
    created_at: datetime
    content: str  # its text, or the key of its blob
    extension: str
    size_bytes: int
    sha256: str
    findings: Row  # with the same names and types throughout a job, and no null

    @property
    def key(self) -> str:
        """Hexadecimal, so it has no dot for WebDataset to cut at, and cannot spell a split."""
        return self.id.hex

    def with_sound(self, sound: Sound) -> "Item":
        return self._replace(findings=self.findings | sound._asdict())


class Splits(Model):
    percentages: dict[str, int]

    @classmethod
    def read(cls, typed: str) -> Self:
        matches = [_SPLIT.fullmatch(part) for part in (typed or "train=100").split(",")]
        percentages = {match[1]: int(match[2]) for match in matches if match}
        if len(percentages) < len(matches) or sum(percentages.values()) != 100:
            raise Invalid("splits must be like train=80,validation=10,test=10, and add up to 100")
        return cls(percentages=percentages)

    def of(self, pseudonym: str) -> str:
        """It depends on nobody else, so a later export puts this contributor in the same split."""
        point = int(pseudonym, 16) % 100
        for name, percentage in sorted(self.percentages.items()):
            if (point := point - percentage) < 0:
                return name
        raise AssertionError("they add up to 100")


class Dataset(Model):
    job_id: UUID
    title: str
    description: str
    license: License
    permitted_use: str
    modality: Modality
    language: str | None = None
    until: datetime  # it has what was paid for by then
    layout: Layout
    splits: Splits
    site: str
    secret: str

    def pseudonym_of(self, item: Item) -> str:
        """It is another in each job, so that datasets cannot be joined on a person."""
        subject = b"pseudonym:" + self.job_id.bytes + item.contributor_id.bytes
        return hmac.new(self.secret.encode(), subject, hashlib.sha256).hexdigest()[:16]

    def row_of(self, item: Item) -> Row:
        """Only our own names are keys: `datasets` takes any that ends in `file_name` for media."""
        is_text, is_beside = self.modality is Modality.TEXT, self.layout is Layout.HUGGING_FACE
        content = (
            {"text": item.content} if is_text else {"file_name": name_of(item)} if is_beside else {}
        )
        return content | {
            "id": item.key,
            "contributor_id": self.pseudonym_of(item),
            "submitted_on": f"{item.created_at:%Y-%m-%d}",
            "sha256": item.sha256,
            "size_bytes": item.size_bytes,
            **({"language": self.language} if self.language else {}),
            **item.findings,
        }

    def metadata_path(self, split: str) -> str:
        if self.layout is Layout.WEBDATASET:
            return f"metadata/{split}.jsonl"
        return f"{split}/metadata.jsonl"

    def table_path(self, split: str) -> str | None:
        """Where its rows are as Parquet, if they hold people's text."""
        has_one = self.layout is Layout.HUGGING_FACE and self.modality is Modality.TEXT
        return f"parquet/{split}.parquet" if has_one else None

    def data_glob(self, split: str) -> str:
        if self.layout is Layout.WEBDATASET:
            return f"{split}/*.tar"
        return self.table_path(split) or f"{split}/*"


def types_of(row: Row) -> dict[str, str]:
    """By the names that Arrow and `datasets` have for them."""
    return {name: _TYPES[type(value)] for name, value in row.items()}


def name_of(item: Item) -> str:
    return f"{item.key}.{item.extension}"
