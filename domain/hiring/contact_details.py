"""Keeps contact details, and a trainer's surname, out of what others read."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Any, Literal, TypeVar, get_origin

from pydantic import BaseModel

from domain.hiring import phones
from domain.hiring.phones import APP
from domain.hiring.surnames import Surname, folded
from domain.text import in_form

REMOVED = "[removed]"

Masked = TypeVar("Masked", bound=BaseModel)

_DOT = r"(?:\.| ?[(\[{<] ?(?:dot|\.) ?[)\]}>] ?|[ _-]dot[ _-]| \. )"
_AT = r"(?: {0,2}@ {0,2}| ?[(\[{<] ?(?:at|@) ?[)\]}>] ?|[_-]at[_-](?=\w{1,63}[_-]dot))"
_MAILBOX = r"(?<![\w.+-])(?:\w{1,30}(?: dot | ?[(\[]dot[)\]] ?)){0,2}[\w.+-]{1,64}"
_HOST = rf"(?:[\w-]{{1,63}}?{_DOT}){{1,4}}"
_ENDING = r"(?:com|net|org|edu|io|ai|co|dev|info|me|uk|de|fr|es|br|ru|ph|ng|ke)\b"
_PROVIDER = r"(?:g ?mail|outlook|hotmail|yahoo|proton(?:mail)?|icloud)"
_HANDLE = r"[a-z][\w.:#-]{1,40}\w"
_UNLIKE_A_WORD = r"(?=[a-z]{1,30}(?:\d|[_.:#]\w))"
_ADDRESSES = re.compile(
    "|".join(
        (
            rf"{_MAILBOX}(?:@{_HOST}(?!(?:png|jpe?g|svg|webp|gif)\b)[^\W\d]{{2,24}}|{_AT}{_HOST}{_ENDING}|{_AT}{_PROVIDER}\b(?:[ ,]{_ENDING})?"
            rf"| at (?:[\w-]{{1,63}}(?!\.\w){_DOT}){{1,3}}{_ENDING}| at {_PROVIDER}(?:{_DOT}| ){_ENDING})(?:\.[a-z]{{2}}\b)?",
            rf"\b(?:e-?mail|contact|reach|write to)(?: me| us)?(?: is| at|:)? (?!us |me )[\w.+-]{{1,64}} at {_HOST}{_ENDING}",
            r"(?:https?://)?\b(?:\w{2,4}\.)?(?:linkedin\.com|t\.me|telegram\.me|wa\.me|whatsapp\.com|m\.me|line\.me|facebook\.com|fb\.com"
            r"|instagram\.com|x\.com|twitter\.com|discord\.gg|discord\.com|skype\.com|calendly\.com|signal\.me)/\S*[^\s.,)]",
            rf"\b{APP}(?:[ ,:=(>-]|\b(?:me|us|at|is|on|id|handle|username|name)\b){{0,8}}@(?!mentions?\b|handles?\b)[\w.]{{2,40}}\w",
            rf"\b{APP} (?:id|handle|user ?name)(?: is |:? ?{_UNLIKE_A_WORD}|: ?)(?!required|optional|not\b){_HANDLE}",
            rf"\b{APP}(?: ?[:=-] ?| is | me at | as ){_UNLIKE_A_WORD}{_HANDLE}",
            rf"(?<![\w@.])(?:@|{_UNLIKE_A_WORD}){_HANDLE} (?:on|via) {APP}\b",
            r"\b(?:dm|message|ping|add|contact|find|reach) (?:me|us) (?:at |as )?@[a-z][\w.]{1,40}\w",
        )
    ),
    re.IGNORECASE,
)
_DIGIT_NAME = r"(?:zero|oh|one|two|three|four|five|six|seven|eight|nine)"
_SPELLED = re.compile(
    rf"\b(?:{_DIGIT_NAME}|\d{{1,4}})(?:[ ,.-]{{1,2}}(?:(?:double|triple) )?(?:{_DIGIT_NAME}|\d{{1,4}})\b){{3,15}}",
    re.IGNORECASE,
)


def scrub(text: str) -> str:
    """Email addresses, phone numbers, and links and handles for reaching someone elsewhere."""
    plain = _undisguised(text)
    scrubbed = _ADDRESSES.sub(REMOVED, plain)
    scrubbed = _SPELLED.sub(_unless_counting, _without(scrubbed, phones.phones_in(scrubbed)))
    return text if scrubbed == plain else scrubbed


class Mask:
    """Also removes what only one person's own details give away."""

    def __init__(self, surname: str = "", phone: str = "", first_name: str = "") -> None:
        self._surname = Surname(surname, first_name)
        ending = re.sub(r"\D", "", folded(phone)[0])[-phones.SHORTEST :]
        rule = r"[+\d]{0,8}" + r"[\W_]{0,3}".join(ending)
        self._phone = re.compile(rule) if len(ending) == phones.SHORTEST else None

    def text(self, text: str) -> str:
        scrubbed = scrub(text)
        plain = _undisguised(scrubbed)
        spans = list(self._surname.uses_in(plain))
        if self._phone is not None:
            bare, places = folded(plain)
            spans += [
                (places[one.start()], places[one.end()]) for one in self._phone.finditer(bare)
            ]
        return _without(plain, spans) if spans else scrubbed

    def over(self, model: Masked) -> Masked:
        """Every text in it, however deep. So a field that is added later is covered too."""
        fields = type(model).model_fields
        free = ((n, value) for n, value in model if get_origin(fields[n].annotation) is not Literal)
        return model.model_copy(update={name: self._value(value) for name, value in free})

    def _value(self, value: Any) -> Any:
        if type(value) is str:
            return self.text(value)
        if isinstance(value, BaseModel):
            return self.over(value)
        is_list = isinstance(value, Sequence) and not isinstance(value, str)
        return tuple(map(self._value, value)) if is_list else value


def _without(text: str, spans: Iterable[tuple[int, int]]) -> str:
    kept, start = [], 0
    for first, last in sorted(spans):
        if first >= start:
            kept.append(text[start:first])
        start = max(start, last)
    return REMOVED.join([*kept, text[start:]])


def _unless_counting(number: re.Match[str]) -> str:
    names = re.findall(_DIGIT_NAME, number[0].lower())
    length = len(names) + sum(map(str.isdigit, number[0]))
    is_counting = "one two three four" in " ".join(names)
    is_phone = len(names) > 1 and length >= phones.SHORTEST_UNMARKED and not is_counting
    return REMOVED if is_phone else number[0]


def _undisguised(text: str) -> str:
    if text.isascii():
        return text
    return "".join(c for c in in_form("NFKC", text) if unicodedata.category(c) != "Cf")
