"""Keeps contact details, and a trainer's surname, out of what others read."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Any, Literal, TypeVar, get_origin

from pydantic import BaseModel

REMOVED = "[removed]"

Masked = TypeVar("Masked", bound=BaseModel)

_DOT = r"(?:\.| ?[(\[{<] ?(?:dot|\.) ?[)\]}>] ?|[ _-]dot[ _-]| \. )"
_AT = r"(?: {0,2}@ {0,2}| ?[(\[{<] ?(?:at|@) ?[)\]}>] ?|[_-]at[_-](?=\w{1,63}[_-]dot))"
_MAILBOX = r"(?<![\w.+-])(?:\w{1,30}(?: dot | ?[(\[]dot[)\]] ?)){0,2}[\w.+-]{1,64}"
_HOST = rf"(?:[\w-]{{1,63}}?{_DOT}){{1,4}}"
_ENDING = r"(?:com|net|org|edu|io|ai|co|dev|info|me|uk|de|fr|es|br|ru|ph|ng|ke)\b"
_PROVIDER = r"(?:g ?mail|outlook|hotmail|yahoo|proton(?:mail)?|icloud)"
_APP = r"(?:telegram|tg|whats ?app|signal|skype|discord|wechat|viber|instagram|insta|ig|snapchat|twitter|messenger)"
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
            rf"\b{_APP}(?:[ ,:=(>-]|\b(?:me|us|at|is|on|id|handle|username|name)\b){{0,8}}@(?!mentions?\b|handles?\b)[\w.]{{2,40}}\w",
            rf"\b{_APP} (?:id|handle|user ?name)(?: is |:? ?{_UNLIKE_A_WORD}|: ?)(?!required|optional|not\b){_HANDLE}",
            rf"\b{_APP}(?: ?[:=-] ?| is | me at | as ){_UNLIKE_A_WORD}{_HANDLE}",
            rf"(?<![\w@.])(?:@|{_UNLIKE_A_WORD}){_HANDLE} (?:on|via) {_APP}\b",
            r"\b(?:dm|message|ping|add|contact|find|reach) (?:me|us) (?:at |as )?@[a-z][\w.]{1,40}\w",
        )
    ),
    re.IGNORECASE,
)
_GAP = r"[ ()./*_\u00b7\u2010-\u2015-]{0,3}"
_DIGITS = re.compile(
    rf"(?<![\w$/])(?<!\d[.,:-])(?<![\da-f]{{4}}-)[+(]{{0,2}}\d(?:{_GAP}\d){{6,14}}(?:(?=x\d)|(?![\w/]|[.,:-]\d|-[\da-f]{{4}}\b))"
)
_DIGIT_NAME = r"(?:zero|oh|one|two|three|four|five|six|seven|eight|nine)"
_SPELLED = re.compile(
    rf"\b(?:{_DIGIT_NAME}|\d{{1,4}})(?:[ ,.-]{{1,2}}(?:(?:double|triple) )?(?:{_DIGIT_NAME}|\d{{1,4}})\b){{3,15}}",
    re.IGNORECASE,
)
_DATE = re.compile(
    r"\(?(?:(?:19|20)\d\d([./-])[01]?\d\1[0-3]?\d|[0-3]?\d([./-])[0-3]?\d\2(?:19|20)\d\d)\b"
)
_NOT_A_PHONE = re.compile(
    "|".join(
        (
            r"[+(]?\d{1,9}\.\d+(?:[ ()/-]+\d{1,3}\.\d+)*",  # decimals and coordinates
            r"\(?(?:[1-9]\d{0,2}|0)(?:\.\d{1,3}){3}|[1-9]\d{0,2}\.\d\.\d+(?:\.\d+)?",  # addresses and versions
            r"\(?[1-9]\d*0{5}|\(?[1-9]\d{0,2}(?:[ .]\d{3})*[ .]000",  # round counts
            r"\(?(?:[1-9][\d .]*?0[ ()/\u2010-\u2015-]+)[1-9][\d .]*00|(?:[1-9]\d*0\W+){2,}[1-9]\d*0",  # ranges and lists of them
            r"\(?(?:(?:19|20)\d\d\W*)+|(?:[01]?\d/(?:19|20)\d\d\W*)+",  # years
            r"\(?(?:0\W+)?1\W+2\W+3\W+4\b.*|97[89]-\d-.*|(?:\d{1,3}/){2,}\d{1,3}",  # scales, ISBNs and splits
            r"[1-9]\d{1,3}(?: [1-9]\d{1,2}){2} [1-9]\d\d|(?:(?:16|32|64|128|256|512|1024|2048|4096)\W*)+",  # boxes and sizes
        )
    )
)
_CALLS_IT_A_PHONE = re.compile(
    rf"\b(?:call|text|ring|reach|(?:tele)?phone|tel|mobile|cell|my number|{_APP})\b(?:\W|\b(?:me|us|at|on|is|number|no)\b)*$",
    re.IGNORECASE,
)
_CALLS_IT_AN_ID = re.compile(
    r"\b(?:id|order|invoice|ticket|ref|reference|isbn|sku|ean|barcode|seed|timestamp|build|version|batch|row|task)(?: number| no)?\W{1,3}$",
    re.IGNORECASE,
)
_PARTICLE = re.compile(r"de[lnr]?|della|d[iaou]|dos|l[ae]|v[ao]n|[ae]l|bin|mc|st|jr|sr")
_PLAIN_LETTERS = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "\u0131": "i", "æ": "ae", "œ": "oe"})
_WITHOUT_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"})
_SHORTEST_FOUND_INSIDE_A_WORD = 6
_SHORTEST_FOUND_IN_PIECES = 5
_SHORTEST_PHONE = 7
_SHORTEST_UNMARKED_PHONE = 9


def scrub(text: str) -> str:
    """Email addresses, phone numbers, and links and handles for reaching someone elsewhere."""
    plain = _undisguised(text)
    scrubbed = _DIGITS.sub(_unless_harmless, _ADDRESSES.sub(REMOVED, plain))
    scrubbed = _SPELLED.sub(_unless_counting, scrubbed)
    return text if scrubbed == plain else scrubbed


class Mask:
    """Also removes what only one person's own details give away."""

    def __init__(self, surname: str = "", phone: str = "") -> None:
        rules = [_rule_for(name) for name in sorted(_names_in(surname), key=len, reverse=True)]
        if len(digits := re.sub(r"\D", "", _folded(phone)[0])) >= _SHORTEST_PHONE:
            rules.append(r"[+\d]{0,8}" + r"[\W_]{0,3}".join(digits[-_SHORTEST_PHONE:]))
        self._private = re.compile("|".join(rules)) if rules else None

    def text(self, text: str) -> str:
        scrubbed = scrub(text)
        if self._private is None:
            return scrubbed
        plain = _undisguised(scrubbed)
        folded, places = _folded(plain)
        kept, start = [], 0
        for match in self._private.finditer(folded):
            kept.append(plain[start : places[match.start()]])
            start = places[match.end()]
        return REMOVED.join([*kept, plain[start:]]) if kept else scrubbed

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


def _unless_harmless(number: re.Match[str]) -> str:
    written, before = number[0], number.string[max(0, number.start() - 30) : number.start()]
    if _DATE.match(written):
        return written
    if _CALLS_IT_A_PHONE.search(before):
        return REMOVED
    is_long = sum(map(str.isdigit, written)) >= _SHORTEST_UNMARKED_PHONE
    is_harmless = _NOT_A_PHONE.fullmatch(written) or _CALLS_IT_AN_ID.search(before)
    return REMOVED if (is_long or written[0] == "+") and not is_harmless else written


def _unless_counting(number: re.Match[str]) -> str:
    names = re.findall(_DIGIT_NAME, number[0].lower())
    length = len(names) + sum(map(str.isdigit, number[0]))
    is_counting = "one two three four" in " ".join(names)
    is_phone = len(names) > 1 and length >= _SHORTEST_UNMARKED_PHONE and not is_counting
    return REMOVED if is_phone else number[0]


def _names_in(surname: str) -> set[str]:
    """The whole of it and each part, with Müller also as Mueller."""
    lower = unicodedata.normalize("NFKC", surname).lower()
    names = set()
    for spelling in (lower, lower.translate(_WITHOUT_UMLAUTS)):
        parts = re.findall(r"[^\W_]+", _folded(spelling)[0])
        names |= {"".join(parts), *(part for part in parts if not _PARTICLE.fullmatch(part))}
    return {name for name in names if len(name) > 1 or (name and _is_unspaced(name))}


def _rule_for(name: str) -> str:
    """A short name is found only as a word, since Li is in "like", and "I to" is not Ito."""
    if _is_unspaced(name):
        return " ?".join(name)
    is_long = len(name) >= _SHORTEST_FOUND_INSIDE_A_WORD
    spaced = (r"[\W_]{0,3}" if len(name) >= _SHORTEST_FOUND_IN_PIECES else r"[\W_]{1,3}").join(name)
    as_word = rf"(?<![^\W\d_])(?:{name}|{spaced})(?![^\W\d_])"
    return f"{as_word}|{name}" if is_long else as_word


def _is_unspaced(name: str) -> bool:
    """In such a script, one character can be a whole name."""
    return unicodedata.east_asian_width(name[0]) == "W"


def _undisguised(text: str) -> str:
    if text.isascii():
        return text
    return "".join(
        c for c in unicodedata.normalize("NFKC", text) if unicodedata.category(c) != "Cf"
    )


def _folded(text: str) -> tuple[str, Sequence[int]]:
    """Without case or accents, and where in the text each character of that, and its end, is."""
    if text.isascii():
        return text.lower(), range(len(text) + 1)
    letters = [(place, letter) for place, c in enumerate(text) for letter in _bare(c)]
    return "".join(letter for _, letter in letters), [*(place for place, _ in letters), len(text)]


def _bare(character: str) -> str:
    if character.isdecimal():
        return str(int(character))
    if _is_unspaced(character):
        return character
    parts = unicodedata.normalize("NFD", character.casefold()).translate(_PLAIN_LETTERS)
    return "".join(c for c in parts if unicodedata.category(c)[0] != "M")
