"""Finds where a text names a subject, and the words on either side."""

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from domain.moderation.subjects import Subject
from domain.text import in_form

_REACH = 60  # words and marks, on either side
_LONGEST_LEAD_IN = 200
_MOST_LED_IN = 500  # lines. A lead-in is read again with each, so after these it is cut short
_SHORT_LEAD_IN = 16
_LONGEST_SHOWN = 300
_MARKS = str.maketrans(
    dict.fromkeys("\u201c\u201d\u201e\u00ab\u00bb`", '"') | dict.fromkeys("\u2018\u2019", "'")
)
_SINGLY_QUOTED = re.compile(r"(?<!\w)'(\w(?:[^'\n]|(?<=\w)'(?=\w)){0,500})'(?!\w)")
_QUOTATION_OR_END = re.compile(
    r'"[^"]{1,500}"|(?P<end>(?<!\be\.g)(?<!\bi\.e)(?<!\betc)[.!?;](?:\s|$)|(?<=[a-z])[.!?](?=[A-Z]))'
)
_WRAP = re.compile(r"(?<=[\w,]) ?\r?\n(?=[a-z]+\b[^.)])")
_BULLET = re.compile(r"\s*(?:[-*+\u2022]|\w{1,2}[.)])\s")
_DASH = re.compile(r"[\u2013\u2014]| -+ ")
_TOKEN = re.compile(r"\w+(?:['-]\w+)*(?:(?<=s)')?|[,:()\"]")
_STAND_INS = str.maketrans("013457@$", "oieastas")
_DISGUISED_WORD = re.compile(r"\b[a-z]+(?:[013457@$]+[a-z]+)+")


class Mention(NamedTuple):
    """Its three parts are in lower case, with a space after each word or mark."""

    subject: Subject
    before: str
    words: str
    after: str
    sentence: str  # as it was written, unless it is long


def mentions_in(text: str, subjects: Sequence[Subject]) -> Iterator[Mention]:
    for sentence in sentences_in(text):
        tokens = tokens_of(sentence)
        places = [place for place, token in enumerate(tokens) if token[0] not in ',:()"']
        words = " ".join(tokens[place] for place in places)
        starts = list(accumulate((len(tokens[place]) + 1 for place in places), initial=0))
        for subject in subjects:
            for match in subject.pattern.finditer(words):
                first = places[bisect_right(starts, match.start()) - 1]
                end = places[bisect_right(starts, match.end() - 1) - 1] + 1
                before = (
                    tokens[:first] if first <= _REACH else ["...", *tokens[first - _REACH : first]]
                )
                near = " ".join(tokens[max(0, first - 15) : end + 15])
                yield Mention(
                    subject,
                    _spaced(before),
                    _spaced(tokens[first:end]),
                    _spaced(tokens[end : end + _REACH]),
                    sentence if len(sentence) <= _LONGEST_SHOWN else near[:_LONGEST_SHOWN],
                )


def sentences_in(text: str) -> Iterator[str]:
    """Each item of a list is read after the words that lead into the list."""
    marked = _SINGLY_QUOTED.sub(r'"\1"', text.translate(_MARKS))
    if marked.count('"') == 2:  # quotation marks round all of it quote nobody
        marked = re.sub(r'\A\s*"(.*)"\W*\Z', r"\1", marked, flags=re.DOTALL)
    lead_in, is_bulleted = "", False
    for count, line in enumerate(filter(str.strip, _WRAP.sub(" ", marked).splitlines())):
        bullet = _BULLET.match(line)
        if not bullet and is_bulleted:
            lead_in = ""
        if count >= _MOST_LED_IN:
            lead_in = lead_in[:_SHORT_LEAD_IN]
        first, *rest = _split(line[bullet.end() :] if bullet else line)
        yield f"{lead_in} {first}".strip()
        yield from rest
        last, is_bulleted = [first, *rest][-1].strip("*_ "), bool(bullet)
        if last.endswith(":") or last.startswith("#"):
            lead_in, is_bulleted = last.strip("#: ")[-_LONGEST_LEAD_IN:] + ":", False
        elif not bullet and last.endswith("."):
            lead_in = ""


def tokens_of(sentence: str) -> list[str]:
    """Undoes the cheap disguises: accents, invisible characters, odd widths, digits for letters."""
    letters = in_form("NFKD", _DASH.sub(",", sentence).casefold())
    visible = "".join(c for c in letters if unicodedata.category(c) not in ("Mn", "Cf"))
    spelled = _DISGUISED_WORD.sub(lambda word: word[0].translate(_STAND_INS), visible)
    return _TOKEN.findall(spelled.replace("_", " "))


def _split(line: str) -> list[str]:
    ends = [
        match.end()
        for match in _QUOTATION_OR_END.finditer(line)
        if match["end"] or match[0][-2] in ".!?"
    ]
    parts = (line[start:end].strip() for start, end in zip([0, *ends], [*ends, None], strict=True))
    return [part for part in parts if part] or [""]


def _spaced(tokens: Sequence[str]) -> str:
    return "".join(f"{token} " for token in tokens)
