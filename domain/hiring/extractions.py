"""What a language model found in a brief, and how much of that the brief bears out."""

import re
from decimal import Decimal
from typing import Any

from pydantic import Field
from pydantic.alias_generators import to_camel

from domain.english import is_english
from domain.hiring.fields import Level
from domain.hiring.foreign_words import countries_in, names_language, numbers_in
from domain.hiring.job_details import PRICE_FIELDS, Stated
from domain.hiring.numbers import values_in
from domain.hiring.pay_offers import AMOUNT, NOT_DOLLARS, names_another_currency
from domain.hiring.plain import Brief
from domain.hiring.reading import NOT_PLAIN, Reading, quoting
from domain.hiring.vocabulary import rule

_KINDS = {name: kind for kind, name in PRICE_FIELDS.items()}
_PAY = (*_KINDS, "payment_type")  # a price goes first, and brings its kind of pay
_TERMS = (*_PAY, "headcount", "countries", "languages", "experience_level")
_LEVELS = {
    Level.ENTRY_LEVEL: rule(r"\b(?:entry|beginner|j[uú]nior)"),
    Level.INTERMEDIATE: rule(r"\binterm[eé]di"),
    Level.EXPERT: rule(r"\b(?:expert|s[eéê]nior)"),
}
_CENTS = rule(r"¢|\bc[eé]nt|\dc\b")
_DOLLARS = rule(r"[$¢]|usd|\b(?:d[oó]l|c[eé]nt|buck|долл)|美元|ドル|달러")
_ENOUGH_TO_TELL_A_LANGUAGE = 2000  # characters


class Extraction(Stated):
    unsure: tuple[str, ...] = Field((), description="The names of the fields that were guessed")
    quotes: dict[str, str] = Field(
        {}, description=f"The brief's exact words for each of {sorted(map(to_camel, _TERMS))}"
    )


def read_extraction(reading: Reading, brief: Brief, extraction: Extraction) -> None:
    for name in dict.fromkeys((*_TERMS, *Stated.model_fields)):
        path, value = to_camel(name), getattr(extraction, name)
        if not value or not _is_open(reading, extraction, name):
            continue
        if name in _TERMS:
            _read_term(reading, brief, name, value, extraction.quotes.get(path, ""))
        elif name == "data_volume" and value not in values_in(brief.text):
            _warn(reading, name)
        else:
            is_guess = path in extraction.unsure
            reading.offer(name, value, "The model guessed this." if is_guess else None)


def _is_open(reading: Reading, extraction: Extraction, name: str) -> bool:
    if name in reading.details.model_fields_set or (name in _PAY and reading.is_pay_settled):
        return False
    kind = reading.details.payment_type or extraction.payment_type
    if name == "payment_type":
        return not (kind and getattr(extraction, PRICE_FIELDS[kind]))
    return name not in _KINDS or kind in (None, _KINDS[name])


def _read_term(reading: Reading, brief: Brief, name: str, value: Any, quote: str) -> None:
    """It sets money or shuts people out, so it is always flagged, with the words it came from."""
    if quote:
        found = {quote: around} if (around := brief.sentences_with(quote)) else {}
    else:
        sentences = dict.fromkeys(one.words for one in brief.sentences)
        found = {words: [words] for words in sentences if _speaks_of(name, value, words)}
    if not found:
        _warn(reading, name)
        return
    # The rules read English, so their doubts about any other brief count for nothing.
    is_understood = is_english(brief.text[:_ENOUGH_TO_TELL_A_LANGUAGE])
    passed_over = reading.passed_over["payment_type" if name in _PAY else name]
    said = f"The model read {', '.join(value) if isinstance(value, tuple) else value}."
    for words, around in found.items():
        statement = " ".join(around)
        is_doubted = is_understood and any(one in statement for one in passed_over)
        if name in _KINDS and names_another_currency(statement):
            reason = NOT_DOLLARS
        elif is_doubted or not _bears_out(name, value, words, is_quoted=bool(quote)):
            reason = NOT_PLAIN
        else:
            _take(reading, name, value, quoting(said, words))
            return
    reading.flag(name, f"{said} {reason}", words)


def _take(reading: Reading, name: str, value: Any, doubt: str) -> None:
    """What the rules said of why the field is empty no longer holds."""
    paths = {to_camel(name), *(["paymentType", "pay"] if name in _KINDS else [])}
    reading.doubts = [one for one in reading.doubts if one.path not in paths]
    reading.leftovers = [one for one in reading.leftovers if one.path not in paths]
    reading.offer(name, value, doubt)
    reading.offer("payment_type", _KINDS.get(name))


def _speaks_of(name: str, value: Any, words: str) -> bool:
    if name in _KINDS:
        return Decimal(value) in (numbers := numbers_in(words)) or (
            Decimal(value) * 100 in numbers and bool(_CENTS.search(words))
        )
    if name == "headcount":
        return value in numbers_in(AMOUNT.sub(" ", words))
    if name == "countries":
        return not countries_in(words).isdisjoint(value)
    if name == "languages":
        return any(names_language(words, one) for one in value)
    return bool(re.search(_LEVELS.get(value, "(?!)"), words))


def _bears_out(name: str, value: Any, words: str, *, is_quoted: bool) -> bool:
    if name == "countries":  # a part of a list would shut the rest out
        return countries_in(words) == set(value)
    if name in _KINDS:
        return _speaks_of(name, value, words) and (is_quoted or bool(_DOLLARS.search(words)))
    return name != "headcount" or _speaks_of(name, value, words)


def _warn(reading: Reading, name: str) -> None:
    reading.warnings.append(f"The model's {to_camel(name)} is not in the brief, and was not used.")
