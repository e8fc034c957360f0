"""Numbers, countries and languages as briefs in other languages write them."""

import gettext
import re
from decimal import Decimal
from functools import cache

import pycountry
from text_to_num import alpha2digit

from domain.hiring.numbers import values_in
from domain.hiring.vocabulary import country_codes, languages_in

_SPELLED_IN = ("es", "pt", "fr", "de", "it", "nl")
_NAMED_IN = (*_SPELLED_IN, "pt_BR", "pl", "ru", "uk", "tr", "ar", "id", "vi", "zh_CN", "ja", "ko")
_THOUSANDS_POINT = re.compile(r"(?<=\d)\.(?=\d{3}(?!\d))")
_CASED = r"[A-Za-z\u00c0-\u024f\u0400-\u04ff]"  # other scripts join words to a name


def numbers_in(words: str) -> set[Decimal]:
    """Every way in which they can be read."""
    spelled = (alpha2digit(words, language, threshold=0) for language in _SPELLED_IN)
    readings = {words, _THOUSANDS_POINT.sub("", words), *spelled}
    return {value for one in readings for value in values_in(one)}


def countries_in(words: str) -> set[str]:
    codes, pattern = _countries()
    return {codes[name] for name in pattern.findall(words)}


def names_language(words: str, language: str) -> bool:
    names = (one.gettext(language).casefold() for one in _catalogues("iso639-3"))
    return language in languages_in(words) or any(name in words.casefold() for name in names)


@cache
def _countries() -> tuple[dict[str, str], re.Pattern[str]]:
    english = country_codes()
    codes = {
        one.gettext(name): code
        for one in _catalogues("iso3166-1")
        for name, code in english.items()
    } | english
    names = "|".join(map(re.escape, sorted(codes, key=len, reverse=True)))
    return codes, re.compile(rf"(?<!{_CASED})(?:{names})(?!{_CASED}|\$)")


@cache
def _catalogues(standard: str) -> list[gettext.NullTranslations]:
    return [
        gettext.translation(standard, pycountry.LOCALES_DIR, [language], fallback=True)
        for language in _NAMED_IN
    ]
