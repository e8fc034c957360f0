"""Reads the terms of a project as they are typed, and names each mistake where it is."""

from typing import Any, Self

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from api.web import wording
from domain.collection.projects.forms import Form
from domain.collection.projects.projects import ProjectTerms
from domain.collection.projects.quality.terms import MAX_PAY_MICROS, MIN_PAY_MICROS
from domain.errors import ContentRefused, Invalid
from domain.model import Model
from domain.money import money

_MOST_MISTAKES = 20
_WORDS = {
    "missing": "This is needed",
    "too_short": "Give at least one",
    "too_long": "There can be at most {max_length:,}",
    "string_too_long": "This can be up to {max_length:,} characters",
    "int_parsing": "This must be a whole number",
    "float_parsing": "This must be a number, such as 0.8",
    "greater_than_equal": "This must be at least {ge:,}",
    "less_than_equal": "This can be at most {le:,}",
    "uuid_parsing": "One of these is not a contributor's id",
    "country_alpha2": "One of these is not a country's code",
}
_PATTERNS = {
    "name": "Use only letters, digits, _ and -",
    "language": "This must be a code such as sw or pt-BR",
}
_MODERATED = (
    "Content moderation refuses the title, the guidelines or a question. A project cannot ask for "
    "credentials, identity documents, fake accounts or reviews, sexual content, or tracking."
)


class Mistake(Model):
    path: tuple[str | int, ...]  # such as ("ask", 0, "options")
    text: str
    is_missing: bool = False  # which is no mistake until they try to save

    @classmethod
    def of(cls, error: ErrorDetails) -> Self:
        path = error["loc"]
        if path[:1] in (("ask",), ("about_you",)):
            path = (*path[:2], *path[3:4])  # without the question's type
        words = _WORDS.get(error["type"], "").format(**error.get("ctx", {}))
        if error["type"] == "string_pattern_mismatch":
            words = _PATTERNS.get(str(path[-1]), "")
        return cls(
            path=path[:3],
            text=words or wording.for_people(error["msg"].removeprefix("Value error, ")),
            is_missing=error["type"] == "missing" and len(path) == 1,
        )


def as_typed(terms: ProjectTerms) -> dict[str, Any]:
    shown = terms.model_dump(mode="json", exclude_defaults=True, exclude={"pay_micros"})
    counts = terms.model_dump(
        include={"overlap", "per_person", "page_size", "gold", "check"}, exclude_none=True
    )
    if check := counts.get("check"):
        check["pay"] = wording.typed_dollars(check.pop("pay_micros"))
    return shown | counts | {"pay": wording.typed_dollars(terms.pay_micros)}


def read_terms(typed: dict[str, Any]) -> tuple[ProjectTerms | None, list[Mistake]]:
    """The terms, or else what is wrong with them."""
    given, mistakes = _priced(typed, "pay")
    if isinstance(check := typed.get("check"), dict):
        given["check"], of_check = _priced(check, "check", "pay")
        mistakes += of_check
    try:
        terms = ProjectTerms.model_validate(given)
        terms.moderate()
    except ValidationError as error:
        return None, _one_for_each_field(error) + mistakes
    except ContentRefused:
        return None, [Mistake(path=(), text=_MODERATED), *mistakes]
    return None if mistakes else terms, mistakes


def read_form(typed: dict[str, Any]) -> Form | None:
    """It can be previewed whatever is wrong with the rest."""
    try:
        return Form.model_validate({name: typed.get(name) for name in Form.model_fields})
    except ValidationError:
        return None


def _priced(typed: dict[str, Any], *path: str) -> tuple[dict[str, Any], list[Mistake]]:
    """With its `pay` in dollars as `pay_micros`."""
    rest = {name: value for name, value in typed.items() if name != "pay"}
    try:
        return rest | {"pay_micros": _pay_in(str(typed.get("pay", "")))}, []
    except Invalid as refusal:
        return rest | {"pay_micros": MIN_PAY_MICROS}, [Mistake(path=path, text=refusal.detail)]


def _pay_in(typed: str) -> int:
    pay_micros = money.from_dollars(wording.decimal(typed, "The pay"))
    if not MIN_PAY_MICROS <= pay_micros <= MAX_PAY_MICROS:
        least, most = money.dollars(MIN_PAY_MICROS), money.dollars(MAX_PAY_MICROS)
        raise Invalid(f"The pay must be from {least} to {most}")
    return pay_micros


def _one_for_each_field(error: ValidationError) -> list[Mistake]:
    """A list whose only entry is wrong would be called too short as well."""
    mistakes: list[Mistake] = []
    for mistake in map(Mistake.of, error.errors()):
        if not any(one.path[: len(mistake.path)] == mistake.path for one in mistakes):
            mistakes.append(mistake)
        if len(mistakes) == _MOST_MISTAKES:
            break
    return mistakes
