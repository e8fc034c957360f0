"""Keeps contact details, and a trainer's surname, out of what others read."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Any, TypeVar

from pydantic import BaseModel

REMOVED = "[removed]"

Masked = TypeVar("Masked", bound=BaseModel)

_DOT = r"(?:\.| ?[(\[]dot[)\]] ?| dot )"
_ADDRESSES = re.compile(
    "|".join(
        (
            rf"(?<![\w.+-])[\w.+-]{{1,64}} ?(?:@|[(\[]at[)\]]) ?(?:[\w-]{{1,63}}{_DOT}){{1,5}}[^\W\d]{{2,24}}",
            r"(?<![\w.+-])[\w.+-]{1,64} at (?:[\w-]{1,63} dot ){1,3}[a-z]{2,24}\b",
            r"(?<![\w.+-])[\w.+-]{1,64} at (?:gmail|outlook|hotmail|yahoo|proton(?:mail)?|icloud)\.[a-z.]{2,6}",
            r"(?:https?://)?\b(?:\w{2,3}\.)?(?:linkedin\.com|t\.me|wa\.me|facebook\.com|instagram\.com"
            r"|x\.com|twitter\.com|discord\.gg|calendly\.com|signal\.me)/\S+",
            r"\b(?:telegram|whatsapp|signal|skype|discord|wechat|instagram)\b[^\n@.]{0,20}@[\w.]{3,}",
        )
    ),
    re.IGNORECASE,
)
_DIGITS = re.compile(
    r"(?<![\w$.,/-])[+(]{0,2}\d(?:[ ().\u2010-\u2015-]{0,3}\d){6,14}(?![\w/]|[.,-]\d)"
)
_NOT_A_PHONE = re.compile(
    r"\d{4}-\d\d-\d\d|\d\d?[.-]\d\d?[.-]\d{4}\b|\d+\.\d+$|\d{1,3}(?:[ .]000)+$|\d+0 ?[\u2010-\u2015-] ?\d+00$"
    r"|(?:(?:19|20)\d\d\W*)+$|(?:\d\d?\W+){2,}\d$"
)
_PARTICLES = {
    "de",
    "del",
    "della",
    "di",
    "da",
    "do",
    "dos",
    "du",
    "la",
    "le",
    "van",
    "von",
    "der",
    "den",
    "al",
    "el",
    "bin",
}
_SHORTEST_FOUND_INSIDE_A_WORD = 6
_PHONE_TAIL = 7


def scrub(text: str) -> str:
    """Email addresses, phone numbers, and links and handles for reaching someone elsewhere."""
    plain = _undisguised(text)
    scrubbed = _DIGITS.sub(_unless_harmless, _ADDRESSES.sub(REMOVED, plain))
    return text if scrubbed == plain else scrubbed


class Mask:
    """Also removes what only one person's own details give away."""

    def __init__(self, surname: str = "", phone: str = "") -> None:
        parts = re.findall(r"\w{2,}", _folded(surname))
        rules = [
            re.escape(part) if _is_distinctive(part) else rf"(?<![^\W\d_]){part}(?![^\W\d_])"
            for part in [part for part in parts if part not in _PARTICLES] or parts
        ]
        if len(surname) == 1 and not surname.isascii():  # one character is a whole name in Chinese
            rules.append(re.escape(surname))
        if len(digits := re.sub(r"\D", "", phone)) >= _PHONE_TAIL:
            rules.append(r"[+\d]{0,8}" + r"\W{0,3}".join(digits[-_PHONE_TAIL:]))
        self._private = re.compile("|".join(rules)) if rules else None

    def text(self, text: str) -> str:
        scrubbed = scrub(text)
        plain = _undisguised(scrubbed)
        found = list(self._private.finditer(_folded(plain))) if self._private else []
        for match in reversed(found):
            plain = plain[: match.start()] + REMOVED + plain[match.end() :]
        return plain if found else scrubbed

    def over(self, model: Masked) -> Masked:
        """Every text in it, however deep. So a field that is added later is covered too."""
        return model.model_copy(update={name: self._value(value) for name, value in model})

    def _value(self, value: Any) -> Any:
        if type(value) is str:
            return self.text(value)
        if isinstance(value, BaseModel):
            return self.over(value)
        is_list = isinstance(value, Sequence) and not isinstance(value, str)
        return tuple(map(self._value, value)) if is_list else value


def _unless_harmless(number: re.Match[str]) -> str:
    written = number[0]
    is_long = sum(map(str.isdigit, written)) >= 9
    is_marked = written[0] == "+" or re.fullmatch(r"\d{3}-\d{4}", written)
    return REMOVED if (is_long or is_marked) and not _NOT_A_PHONE.match(written) else written


def _is_distinctive(part: str) -> bool:
    """A short name is found only as a word: Li is in "like". Some scripts have no spaces."""
    return (
        len(part) >= _SHORTEST_FOUND_INSIDE_A_WORD or unicodedata.east_asian_width(part[0]) == "W"
    )


def _undisguised(text: str) -> str:
    if text.isascii():
        return text
    return "".join(
        c for c in unicodedata.normalize("NFKC", text) if unicodedata.category(c) != "Cf"
    )


def _folded(text: str) -> str:
    """Without case or accents, and of the same length."""
    if text.isascii():
        return text.lower()
    bases = (unicodedata.normalize("NFD", c)[0] if ord(c) < 0x2000 else c for c in text)
    return "".join(base.lower()[0] for base in bases)
