"""A project's form: what people are shown of an item, and what they are asked about it."""

import difflib
from enum import StrEnum
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, ConfigDict, Field, model_validator

from domain.media.media import MAX_SECONDS, Modality, Orientation
from domain.model import Model
from domain.text import Text, is_blank, one_line

MAX_SHOWN = 20
MAX_QUESTIONS = 30
MAX_OPTIONS = 1000
MAX_ANSWER_CHARACTERS = 50_000
MAX_NAME_CHARACTERS = 100
TIE = "tie"
_BIGGEST = 10**15


def _line(text: str) -> str:
    if is_blank(text):
        raise ValueError("This cannot be blank")
    return one_line(text)


def _distinct(names: tuple[str, ...]) -> tuple[str, ...]:
    seen: set[str] = set()
    for name in names:
        if fold(name) in seen:
            raise ValueError(f"{name!r} is given twice")
        seen.add(fold(name))
    return names


def fold(name: str) -> str:
    """Two names are the same whatever their case and spacing."""
    return " ".join(name.casefold().split())


Line = Annotated[Text, Field(max_length=300), AfterValidator(_line)]
DataName = Annotated[Line, Field(max_length=MAX_NAME_CHARACTERS)]
Options = Annotated[
    tuple[Line, ...], Field(min_length=1, max_length=MAX_OPTIONS), AfterValidator(_distinct)
]
Bound = Annotated[int | float, Field(ge=-_BIGGEST, le=_BIGGEST)]
Seconds = Annotated[int, Field(ge=1, le=MAX_SECONDS)]


def unknown_name(name: str, known: list[str], noun: str = "field") -> str:
    nearest = difflib.get_close_matches(name[:100].lower(), known, n=1, cutoff=0)[0]
    return f"There is no {noun} {name[:100]!r}. The nearest is {nearest!r}."


class Strict(Model):
    """A field that is misspelt would otherwise be paid for thousands of times."""

    model_config = ConfigDict(extra="forbid", serialize_by_alias=True)

    @model_validator(mode="before")
    @classmethod
    def _has_no_unknown_field(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        known = [field.alias or name for name, field in cls.model_fields.items()]
        for name in given:
            if name not in known:
                raise ValueError(unknown_name(str(name), known))
        return {name: value for name, value in given.items() if value is not None}


class DataType(StrEnum):
    TEXT = "text"
    MARKDOWN = "markdown"
    CHAT = "chat"  # a list of {role, content}
    IMAGE = "image"
    AUDIO = "audio"
    VIDEO = "video"

    @property
    def modality(self) -> Modality | None:
        """Of its file, if it is one."""
        is_file = self in (DataType.IMAGE, DataType.AUDIO, DataType.VIDEO)
        return Modality(self.value) if is_file else None


class Shown(Strict):
    type: DataType
    source: DataName = Field(alias="from", description="A name in each item's data")
    label: Line | None = None


class Asked(Strict):
    name: str = Field(pattern=r"^\w[\w-]*$", max_length=MAX_NAME_CHARACTERS)
    label: Line | None = None
    optional: bool = False

    @property
    def title(self) -> str:
        return self.label or self.name.replace("_", " ").capitalize()


class Choice(Asked):
    type: Literal["choice"]
    options: Options
    multiple: bool = False


class Compare(Asked):
    type: Literal["compare"]
    between: Annotated[tuple[DataName, DataName], AfterValidator(_distinct)]
    allow_tie: bool = False

    @property
    def options(self) -> tuple[str, ...]:
        return (*self.between, TIE) if self.allow_tie else self.between

    @model_validator(mode="after")
    def _has_no_side_called_tie(self) -> Self:
        if TIE in map(fold, self.between):
            raise ValueError(f"A side cannot be called {TIE!r}")
        return self


class Scale(Asked):
    """Whole steps, each with a button."""

    type: Literal["scale"]
    min: int = Field(1, ge=-1000, le=1000)
    max: int = Field(5, ge=-1000, le=1000)

    @model_validator(mode="after")
    def _has_steps(self) -> Self:
        if not 1 <= self.max - self.min <= 100:
            raise ValueError("max must be above min, by at most 100")
        return self


class Number(Asked):
    type: Literal["number"]
    min: Bound = -_BIGGEST
    max: Bound = _BIGGEST

    @model_validator(mode="after")
    def _has_room(self) -> Self:
        if self.max <= self.min:
            raise ValueError("max must be above min")
        return self


class Writing(Asked):
    type: Literal["text"]
    min_characters: int = Field(1, ge=0, le=MAX_ANSWER_CHARACTERS)
    max_characters: int = Field(MAX_ANSWER_CHARACTERS, ge=1, le=MAX_ANSWER_CHARACTERS)

    @model_validator(mode="after")
    def _has_room(self) -> Self:
        if self.max_characters < self.min_characters:
            raise ValueError("max_characters must be at least min_characters")
        return self


class Spans(Asked):
    type: Literal["spans"]
    on: DataName
    options: Options


class Boxes(Asked):
    type: Literal["boxes"]
    on: DataName
    options: Options


_ORIENTATIONS = {"landscape": Orientation.HORIZONTAL, "portrait": Orientation.VERTICAL}


class Framed(Asked):
    orientation: Orientation = Field(
        Orientation.ANY, description="landscape and portrait are understood too"
    )

    @model_validator(mode="before")
    @classmethod
    def _in_our_words(cls, given: Any) -> Any:
        said = given.get("orientation") if isinstance(given, dict) else None
        is_known = isinstance(said, str) and said in _ORIENTATIONS
        return given | {"orientation": _ORIENTATIONS[str(said)]} if is_known else given


class Photo(Framed):
    type: Literal["photo"]
    min_side: int = Field(1, ge=1, le=8192, description="In pixels, of its shorter side")


class Audio(Asked):
    type: Literal["audio"]
    max_seconds: Seconds = 60
    min_sample_rate: int = Field(8000, ge=8000, le=96_000)
    speech: bool = Field(False, description="Refuse a recording in which nobody speaks")


class Video(Framed):
    type: Literal["video"]
    max_seconds: Seconds = 60
    sound: bool = Field(False, description="It must have sound. Otherwise it is muted")


Capture = Photo | Audio | Video
Question = Annotated[
    Choice | Compare | Scale | Number | Writing | Spans | Boxes | Photo | Audio | Video,
    Field(discriminator="type"),
]
PersonalQuestion = Annotated[Choice | Scale | Number | Writing, Field(discriminator="type")]


def modality_of(question: Capture) -> Modality:
    return Modality.IMAGE if isinstance(question, Photo) else Modality(question.type)


class Form(Strict):
    show: tuple[Shown, ...] = Field((), max_length=MAX_SHOWN)
    ask: tuple[Question, ...] = Field(min_length=1, max_length=MAX_QUESTIONS)
    about_you: tuple[PersonalQuestion, ...] = Field(
        (), max_length=MAX_QUESTIONS, description="Asked once of each person, who need not say"
    )

    @property
    def questions(self) -> dict[str, Question]:
        return {question.name: question for question in self.ask}

    @property
    def captures(self) -> dict[str, Capture]:
        return {one.name: one for one in self.ask if isinstance(one, Capture)}

    @property
    def comparable(self) -> tuple[Question, ...]:
        """What people can agree on. Text counts only alone, since reasons and captions differ."""
        fixed = tuple(one for one in self.ask if not isinstance(one, Capture | Writing))
        return fixed if fixed or self.captures else self.ask

    @property
    def contents(self) -> tuple[Capture | Writing, ...]:
        """The questions to which people bring something of their own."""
        return tuple(one for one in self.ask if isinstance(one, Capture | Writing))

    @property
    def data_types(self) -> dict[str, DataType]:
        """What every item must have, which is all of it that a contributor ever sees."""
        types = {one.source: one.type for one in self.show}
        for question in self.ask:
            if isinstance(question, Compare):  # a side is text, unless `show` says otherwise
                types |= {side: types.get(side, DataType.TEXT) for side in question.between}
            elif isinstance(question, Spans | Boxes):
                types.setdefault(question.on, _drawn_on(question))
        return types

    @property
    def file_types(self) -> dict[str, Modality]:
        return {name: kind.modality for name, kind in self.data_types.items() if kind.modality}

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        types = self.data_types
        _distinct(tuple(one.source for one in self.show))
        _distinct(tuple(types))
        for questions in (self.ask, self.about_you):
            _distinct(tuple(question.name for question in questions))
        for one in self.ask:
            if isinstance(one, Spans | Boxes) and types[one.on] is not _drawn_on(one):
                raise ValueError(f"{one.type} need {one.on!r} to be {_drawn_on(one)}")
        for name in types:
            if fold(name) == "key" or fold(name).startswith(("gold.", "guess.")):
                raise ValueError(f"In a table, {name!r} is not data. Choose another name.")
        return self


def _drawn_on(question: Spans | Boxes) -> DataType:
    return DataType.TEXT if isinstance(question, Spans) else DataType.IMAGE
