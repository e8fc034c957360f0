"""What has been made of a brief so far: its details, and what was doubtful or left over."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from enum import StrEnum
from typing import Any

from pydantic import ValidationError
from pydantic.alias_generators import to_camel

from domain.hiring.job_details import JobDetails
from domain.hiring.plain import Mention
from domain.model import Model
from domain.wire import Wire

MAX_UNMAPPED = 100
NOT_PLAIN = "This is not a plain statement of it, so it was left empty."
CONFLICT = "These disagree, so it was left empty."
LOW_END = "This is the low end of a range."
_PREVIEW_CHARACTERS = 120
_MOST_QUOTES = 3


class Method(StrEnum):
    """Which way a step that can use a language model ran."""

    MODEL = "llm"
    RULES = "rules"


class ImportFormat(StrEnum):
    TEXT = "text"
    CANONICAL = "opentrain_canonical"
    SCHEMA_ORG = "schema_org_job_posting"
    INDEED_XML = "indeed_xml"
    HR_XML = "hr_xml"


class Source(Model):
    format: ImportFormat
    text: str
    title: str | None = None
    external_id: str | None = None
    idempotency_key: str | None = None


class Doubt(Wire):
    path: str
    reason: str


class Leftover(Doubt):
    value_preview: str


class ImportReport(Model):
    method: Method
    parsed_count: int
    doubts: tuple[Doubt, ...]
    leftovers: tuple[Leftover, ...]
    warnings: tuple[str, ...]


class Reading:
    """The first value that is offered for a field stands, so the surest reader goes first."""

    def __init__(self) -> None:
        self.details = JobDetails()
        self.doubts: list[Doubt] = []
        self.leftovers: list[Leftover] = []
        self.warnings: list[str] = []
        self.is_pay_settled = False  # even if only as something that cannot be offered here
        # By field, the statements that the rules read and did not take.
        self.passed_over: defaultdict[str, set[str]] = defaultdict(set)

    def offer(self, name: str, value: Any, doubt: str | None = None, path: str = "") -> None:
        if not value or name in self.details.model_fields_set:
            return
        try:
            patch = JobDetails.model_validate({name: value})
        except ValidationError as error:
            self.leave(path or to_camel(name), error.errors()[0]["msg"], value)
            return
        self.details = self.details.patched(patch)
        if doubt is not None:
            self.doubts.append(Doubt(path=to_camel(name), reason=doubt))

    def settle(
        self,
        name: str,
        plain: Mapping[Any, Mention],
        mentions: Sequence[Mention],
        doubt: str | None = None,
    ) -> None:
        """Takes the one value that is plainly stated, or says why the field is left empty."""
        if len(plain) == 1:
            [(value, mention)] = plain.items()
            self.offer(name, value, doubt and quoting(doubt, mention.words))
        elif found := list(plain.values()) or mentions:
            self.passed_over[name].update(one.words for one in mentions)
            self.flag(name, CONFLICT if plain else NOT_PLAIN, *(one.words for one in found))

    def flag(self, name: str, reason: str, *words: str) -> None:
        """Says why a field is empty."""
        if name not in self.details.model_fields_set:
            self.doubts.append(Doubt(path=to_camel(name), reason=quoting(reason, *words)))

    def leave(self, path: str, reason: str, value: Any) -> None:
        if len(self.leftovers) < MAX_UNMAPPED:
            shown = (_printable(text) for text in (path, str(value)))
            self.leftovers.append(
                Leftover(path=next(shown), reason=reason, value_preview=next(shown))
            )

    def report(self, method: Method) -> ImportReport:
        return ImportReport(
            method=method,
            parsed_count=len(self.details.model_fields_set),
            doubts=self.doubts,
            leftovers=self.leftovers,
            warnings=self.warnings,
        )


def quoting(reason: str, *words: str) -> str:
    quotes = [f'"{_printable(one, 500)}"' for one in list(dict.fromkeys(words))[:_MOST_QUOTES]]
    return f"{reason} From {' and '.join(quotes)}"


def _printable(text: str, length: int = _PREVIEW_CHARACTERS) -> str:
    return "".join(c if c.isprintable() else " " for c in text[:length])
