"""A resume's jobs and studies. A name is placed by what it is, never by where it stands."""

import re
import unicodedata
import zoneinfo
from functools import cache
from itertools import groupby
from typing import Any

import pycountry
import regex

from domain.hiring.vocabulary import PERSON, country_codes, rule

BULLETS = " \t-*\u2022\u25cf\u25aa\uf0b7"
ROLE = rule(
    rf"\b(?:{PERSON}|manager|director|assistant|associate|intern|clerk|officer|lead|leader|head|chief|president|founder|owner"
    r"|representative|agent|consultant|coordinator|administrator|supervisor|operator|designer|architect|researcher|advis[eo]r"
    r"|instructor|lecturer|professor|cashier|barista|server|waiter|waitress|cook|chef|driver|secretary|executive|volunteer|fellow"
    r"|aide|trainee|apprentice|recruiter|interpreter|\w{2,20}(?:ician|keeper|writer|reader|grapher)|\w{4,20}ist|c[eotf]o|vp)(?: i{1,3}| \d)?(?:$| of | for | \()"
)
_DEGREE = re.compile(
    r"(?i:\b(?:bachelor|master|doctor|associate|diploma|degree|certificate|a[- ]levels))|\b(?:[BM]\.?(?:A|S|Sc|Ed|Eng|Tech|Com|BA|FA|SN)|Ph\.?D|LL[BM]|GED|GCSEs?)\b"
)
_INSTITUTION = rule(
    r"\b(?:universi\w+|college|school|institut\w*|academy|polytechnic|hospital|medical cent(?:er|re))\b"
)
_COMPANY = rule(
    r"\b(?:inc|ltd|llc|llp|plc|gmbh|corp|corporation|co|company|limited|group|labs?)\.?$"
)
_MONTH = r"(?:(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|spring|summer|fall|autumn|winter)[a-z]{0,6}\.?,? |\d\d?[/.])?"
_YEARS = rule(
    rf"\(?(?:since |expected |graduated )?{_MONTH}\b(?P<start>19[4-9]\d|20\d\d)\b(?:\s*(?:[-\u2013\u2014]|to)\s*{_MONTH}(?P<end>19[4-9]\d|20\d\d|present|now|current|today|ongoing|date))?\)?"
)
_APART = regex.compile(  # a campus is part of its university's name
    r"\s(?:at(?<!University(?: of(?: [A-Z]\w{1,20}){1,3})? at)|@|[-\u2013\u2014/])\s"
    r"|[|\u00b7\u2022\t()]|,(?! (?:Inc|Ltd|LLC)\b)"
)
_LABEL = rule(r"^(?:(?:job )?title|position|role|company|employer|dates?|degree|school): ")
_TERMS = rule(
    r"remote|hybrid|on-?site|(?:full|part)[- ]time|contract|freelance|internship|temporary|\D*\d.* (?:yrs?|mos?|years?|months?)|gpa.*"
)
_LONGEST_NAME = 8  # words


def entries_in(lines: list[str], *, is_education: bool) -> list[dict[str, Any]]:
    """Each has a head, of a few short lines with its names and years, and then a description.

    A head that was not understood stays in the description, for its owner to sort out.
    """
    heads: list[list[str]] = []
    bodies: list[list[str]] = []
    role = _DEGREE if is_education else ROLE
    for is_head, run in groupby(lines, _is_head):
        if is_head:
            heads += _heads_in(list(run), role)
            bodies += [[] for _ in heads[len(bodies) :]]
        elif bodies:
            bodies[-1] += (line.strip(BULLETS) for line in run)
    entries = []
    for head, body in zip(heads, bodies, strict=True):
        years = _YEARS.search("\n".join(head))
        title, place = _names_in(head, role)
        if years or (title and (place or is_education)):
            end = years and (
                years["end"] or ("" if "since" in years[0].lower() else years["start"])
            )
            entries.append(
                {
                    "kind": "education" if is_education else "work",
                    "title": title,
                    "place": place,
                    "description": "\n".join(body if title and place else head + body)[:5000],
                    "from_year": int(years["start"]) if years else None,
                    "to_year": int(end) if end and end.isdigit() else None,
                }
            )
    return entries


def is_location(name: str) -> bool:
    town = re.fullmatch(r"[\w.]+(?: \w+)?(?:, (.+)| (?!UK|US|IT)([A-Z]{2}))", name)
    return ((town[1] or town[2]) if town else name) in _regions() or name in _cities()


def _is_head(line: str) -> bool:
    parts = _parts(line)
    is_sentence = line.endswith(".") and not (
        _COMPANY.search(line) or re.search(r"\b[A-Z]\w?\.$", line)
    )
    is_prose = any(
        len(one.split()) > _LONGEST_NAME
        or (
            len(re.findall(r"\b[a-z]\w{3}", one)) > 1
            and not (ROLE.search(one) or _DEGREE.search(one))
        )
        for one in parts
    )
    return (
        line[0] not in BULLETS
        and ": " not in _YEARS.sub("", _LABEL.sub("", line)).lstrip(": ")
        and not is_sentence
        and not is_prose
    )


def _heads_in(lines: list[str], role: re.Pattern[str]) -> list[list[str]]:
    """Heads with no description between them are parted only if they all have the same shape."""
    dated = [n for n, line in enumerate(lines) if _YEARS.search(line)]
    marks = dated or [n for n, line in enumerate(lines) if role.search(line)]
    if len(marks) < 2:
        return [lines]
    size = len(lines) // len(marks)
    if len(lines) % size or marks != list(range(marks[0], len(lines), size)):
        return [[lines[n]] for n in marks]
    return [lines[n : n + size] for n in range(0, len(lines), size)]


def _parts(line: str) -> list[str]:
    names = _YEARS.sub("\t", _LABEL.sub("", line))
    parts = (one.strip(BULLETS + ":\u2013\u2014") for one in _APART.split(names))
    return [one for one in parts if one and not _TERMS.fullmatch(one)]


def _names_in(head: list[str], role: re.Pattern[str]) -> tuple[str, str]:
    """A title names a role. An employer says that it is one, or is all that is left beside a title."""
    titles, bodies, others = [], [], []
    for line in head:
        parts = _parts(line)
        for part, following in zip(parts, [*parts[1:], ""], strict=False):
            is_town = following in _regions() and f"{part}, {following}" in line
            is_named = f" at {part}" in line and not is_location(part)
            if role.search(part) and not _COMPANY.search(part):
                titles.append(part)
            elif is_named or _COMPANY.search(part) or _INSTITUTION.search(part):
                bodies.append(part)
            elif not (is_town or is_location(part)):
                others.append(part)
    is_rest_sure = len(titles) == 1 and role is ROLE
    places = bodies or (others if is_rest_sure else [])
    return (titles[0][:200] if len(titles) == 1 else ""), (
        places[0][:200] if len(places) == 1 else ""
    )


@cache
def _regions() -> set[str]:
    """What follows a town's name: a country, or a state by its name or its letters."""
    states = [one for one in pycountry.subdivisions if one.country_code in ("US", "CA", "AU", "IN")]
    names = {name for one in states for name in (_bare(one.name), one.code[3:])}
    return (names | set(country_codes())) - {"New York"}


@cache
def _cities() -> set[str]:
    """Those that have a time zone or a province named after them."""
    zones = {one.rpartition("/")[2].replace("_", " ") for one in zoneinfo.available_timezones()}
    return zones | {name for one in pycountry.subdivisions for name in (one.name, _bare(one.name))}


def _bare(name: str) -> str:
    return unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
