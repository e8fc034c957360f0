"""An import: the items and files of one request, which are staged, and then added all at once."""

from enum import StrEnum
from uuid import UUID

from domain.collection.projects.items import MAX_ITEMS, MAX_PRACTICE_ITEMS
from domain.collection.projects.projects import MAX_COST_MICROS, Project
from domain.commands.commands import SignableOutcome
from domain.commands.messages import Ref, Verdict
from domain.errors import Conflict, InvalidItems, Refusal
from domain.media.media import Modality
from domain.model import Model
from domain.money import money

_QUOTED_CHARACTERS = 120


class Wait(StrEnum):
    """What a staged file waits for."""

    DOWNLOAD = "download"
    PICTURE_GATE = "picture gate"
    RECORDING_GATE = "recording gate"

    @classmethod
    def at_gate(cls, modality: Modality | None) -> "Wait":
        return cls.PICTURE_GATE if modality is Modality.IMAGE else cls.RECORDING_GATE


class Import(Model):
    """It has the id of the command that brought it."""

    id: UUID
    project_id: UUID
    item_count: int
    answers_wanted: int
    room: int = 0
    gold_count: int = 0
    practice_count: int = 0


class StagedFile(Model):
    number: int  # within its import
    name: str  # or its URL
    first_row: int | None  # of the table that names it
    modality: Modality | None  # None: whichever kind of recording it is
    media_id: UUID
    waits_for: Wait | None

    def refused(self, refusal: Refusal) -> Refusal:
        """The gate's refusal, saying which file it is about."""
        why = f"{quoted(self.name)} cannot be used: {refusal.detail}"
        return type(refusal)(why) if self.first_row is None else bad_row(self.first_row, why)


class Round(Ref):
    waiting_for: Wait


class Progress(Verdict):
    item_count: int = 0
    waiting: dict[Wait, int] = {}  # noqa: RUF012 - pydantic copies it


class ItemsAdded(SignableOutcome):
    added: int


class KeptFile(Model):
    name: str
    path: str


class FilesAdded(Model):
    files: tuple[KeptFile, ...]


class ProjectFile(KeptFile):
    id: UUID
    modality: Modality
    sha256: str  # of the file as it was sent, as is its size
    size_bytes: int


def check_takes_more(project: Project) -> None:
    project.check_is_its_own()
    if project.job.is_blocked:
        raise Conflict("An operator has taken this project down, so nothing can be added to it")


def with_items(project: Project, staged: Import) -> tuple[Project, int]:
    """The project with these items, and what they add to its commitment."""
    check_takes_more(project)
    after = project.but(
        items_total=project.items_total + staged.item_count,
        items_done=project.items_done + staged.gold_count + staged.practice_count,
        gold_count=project.gold_count + staged.gold_count,
        practice_count=project.practice_count + staged.practice_count,
        answers_planned=project.answers_planned + staged.answers_wanted + staged.room,
        answers_wanted=project.answers_wanted + staged.answers_wanted,
        room=project.room + staged.room,
    )
    if after.practice_count > MAX_PRACTICE_ITEMS:
        raise InvalidItems(
            f"Practice is unpaid, so a project has at most {MAX_PRACTICE_ITEMS} such items"
        )
    if after.items_total > MAX_ITEMS:
        raise InvalidItems(
            f"A project holds at most {MAX_ITEMS:,} items, and this one would have "
            f"{after.items_total:,}"
        )
    if after.max_cost_micros > MAX_COST_MICROS:
        raise InvalidItems(
            f"A project may cost at most {money.dollars(MAX_COST_MICROS)}, and this one could "
            f"cost {money.dollars(after.max_cost_micros)}"
        )
    return project.becoming(after)


def bad_row(row: int, why: str) -> InvalidItems:
    return InvalidItems(f"Row {row}: {why}")


def quoted(text: str) -> str:
    """A buyer's words in a message: short, and with nothing unprintable."""
    half = _QUOTED_CHARACTERS // 2
    return repr(text if len(text) <= _QUOTED_CHARACTERS else f"{text[:half]}...{text[-half:]}")
