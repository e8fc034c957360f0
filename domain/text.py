"""What counts as text, and how it is counted.

Python's own tables are as old as its release, and know nothing of a newer emoji or script. Those of
`regex` and `unicodedata2` are current.
"""

import re
from functools import cache
from itertools import groupby
from typing import Annotated, Literal

import regex
import unicodedata2
from pydantic import AfterValidator

from domain.errors import InvalidText

_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")
UNSTORABLE_DETAIL = "Text cannot contain a NUL character or half of a surrogate pair"
_REORDERING = re.compile("[\x01-\x08\x0e-\x1b\x7f\u202a-\u202e\u2066-\u2069]")
# Unicode gives no property to a few that are drawn as nothing: the empty Braille cell, the stand-in
# for an object, the null notehead, the hieroglyphic blanks and the Khitan filler.
_DRAWN_EMPTY = r"\u2800\ufffc\U0001d159\U00013441\U00013442\U00016fe4"
_UNSEEN = r"\p{Default_Ignorable_Code_Point}\p{Cf}\p{Cc}\p{Noncharacter_Code_Point}"
_BLANK = regex.compile(rf"[\p{{White_Space}}{_UNSEEN}{_DRAWN_EMPTY}]*")
_INVISIBLE = regex.compile(rf"(?V1)[[{_UNSEEN}]--\p{{White_Space}}]")
# The flags of Scotland and Wales differ only in characters that are otherwise unseen.
_FLAG_OR_BLANK = regex.compile(
    rf"(\U0001f3f4[\U000e0061-\U000e007a]{{5}}\U000e007f)|[\p{{White_Space}}{_UNSEEN}{_DRAWN_EMPTY}]+"
)
_UNFOLDED = regex.compile(r"\p{Changes_When_Casefolded}")
_UNPRINTABLE = regex.compile(
    r"(?V1)[\p{Cc}\p{Cf}\p{Cs}\p{Z}--[ \u200c\u200d\U000e0020-\U000e007f]]"
)
_PILE_OF_MARKS = regex.compile(r"[\p{M}\uff9e\uff9f]{30,}")
_FORMULA = re.compile(r"\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|[\t\r]")
_EMAIL = re.compile(r"[^@\s<>()\[\]\\,;:\"]+@[\w-]+(\.[\w-]+)+")


def is_storable(text: str) -> bool:
    return not _UNSTORABLE.search(text)


def normalize(text: str) -> str:
    """NFC with LF line ends. A length is the number of code points in this form."""
    if not is_storable(text):
        raise InvalidText(UNSTORABLE_DETAIL)
    return in_form("NFC", text.replace("\r\n", "\n").replace("\r", "\n"))


def in_form(form: Literal["NFC", "NFKC", "NFKD"], text: str) -> str:
    """The library sorts a letter's marks in quadratic time, so a pile of them is sorted first."""

    def in_order(pile: regex.Match[str]) -> str:
        marks = "".join(unicodedata2.normalize(form.replace("C", "D"), one) for one in pile[0])
        runs = groupby(marks, lambda mark: unicodedata2.combining(mark) == 0)
        return "".join("".join(sorted(run, key=unicodedata2.combining)) for _, run in runs)

    return str(unicodedata2.normalize(form, _PILE_OF_MARKS.sub(in_order, text)))


def is_blank(text: str) -> bool:
    return _BLANK.fullmatch(text) is not None


def visible(text: str) -> str:
    """Without the characters that take up no room."""
    return _INVISIBLE.sub("", text)


def printable(text: str) -> str:
    """With a space for each character that could act on a terminal, or on the words around it."""
    return _UNPRINTABLE.sub(" ", text)


def gist(text: str) -> str:
    """Unicode's NFKC_Casefold, without spaces: the same for two texts that read the same."""
    for _ in range(2):  # each step can leave work for the others
        text = _FLAG_OR_BLANK.sub(r"\1", in_form("NFKD", text)).casefold()
        text = _UNFOLDED.sub(lambda capital: _folded(capital[0]), text)
    return in_form("NFKC", text)


@cache
def _folded(capital: str) -> str:
    """For a letter that is newer than Python. Its other case is in the same plane."""
    plane = ord(capital) & ~0xFFFF
    cases = regex.findall(f"(?i){capital}", "".join(map(chr, range(plane, plane + 0x10000))))
    return next((one for one in cases if not _UNFOLDED.match(one)), capital)


def is_like_formula(text: str) -> bool:
    """Whether a spreadsheet would run it."""
    return _FORMULA.match(text) is not None


def one_line(text: str) -> str:
    """For a name: no line breaks, and nothing that could reorder the words around it."""
    return " ".join(_REORDERING.sub("", text).split())


def _text_field(text: str) -> str:
    try:
        return normalize(text)
    except InvalidText as refusal:
        raise ValueError(refusal.detail) from None


def as_email(text: str) -> str | None:
    address = in_form("NFC", text.strip().lower())
    is_valid = len(address) <= 254 and address.isprintable() and _EMAIL.fullmatch(address)
    return address if is_valid else None


def _email_field(text: str) -> str:
    if (address := as_email(text)) is None:
        raise ValueError("This is not an email address")
    return address


Text = Annotated[str, AfterValidator(_text_field)]
Email = Annotated[Text, AfterValidator(_email_field)]
