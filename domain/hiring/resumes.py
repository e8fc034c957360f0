"""Reads a profile out of a resume's text. Its owner checks the result before anything is saved."""

import re
from collections import defaultdict
from contextlib import suppress
from typing import Any

from pydantic import ValidationError

from domain.hiring import vocabulary
from domain.hiring.brief_rules import country_pattern, languages_in, level_after
from domain.hiring.profiles import MAX_ENTRIES, Proficiency, Profile
from domain.hiring.vocabulary import DATA_TYPES, LABEL_TYPES, TOOLS

_HEADINGS = {
    "bio": r"(?:professional )?(?:summary|profile|about(?: me)?|objective|overview)",
    "work": r"(?:(?:work|professional|relevant) )?(?:experience|employment)(?: history)?|work history",
    "education": r"education(?: and training)?|academic background",
    "languages": r"languages?(?: skills)?",
    "other": r"(?:technical |key )?skills(?: (?:and|&) tools)?|tools|certifications?|interests|references|projects|awards",
}
_HEADING = re.compile(
    r"[\W_]*(?:"
    + "|".join(f"(?P<{name}>{words})" for name, words in _HEADINGS.items())
    + r")[\W_]*?(?::\s*(?P<rest>.*))?",
    re.IGNORECASE,
)
_MONTH = r"(?:(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.? |\d\d?/)?"
_YEARS = re.compile(
    rf"\(?{_MONTH}\b(?P<start>(?:19|20)\d\d)\b(?:\s*(?:[-\u2013\u2014]|to)\s*{_MONTH}(?P<end>(?:19|20)\d\d|present|now|current|today))?\)?",
    re.IGNORECASE,
)
_NAME = re.compile(
    r"(?:name:\s*)?([^\W\d_][\w'\u2019.-]*(?: [^\W\d_][\w'\u2019.-]*){1,4})", re.IGNORECASE
)
_PHONE = re.compile(r"\+?\(?\d[\d ().-]{7,17}\d")
_APART = re.compile(r"\s+(?:at|[-\u2013\u2014|\u00b7])\s+|,\s+|\t+")
_LABELING = re.compile(r"annotat|label|rlhf|ai train|transcri|\brater\b", re.IGNORECASE)
_SPOKEN = {
    Proficiency.NATIVE: r"native|mother tongue|bilingual",
    Proficiency.FLUENT: r"fluent|advanced|proficient|professional|\bc[12]\b",
    Proficiency.CONVERSATIONAL: r"conversational|intermediate|\bb[12]\b",
    Proficiency.BASIC: r"basic|beginner|elementary|\ba[12]\b",
}
_BULLETS = " \t-*\u2022\u25cf\u25aa\uf0b7"


def read_resume(text: str, this_year: int) -> Profile:
    sections = _sections(text)
    entries = (_entries(sections["work"], None) + _entries(sections["education"], "education"))[
        :MAX_ENTRIES
    ]
    starts = [one["from_year"] for one in entries if one["kind"] == "labeling"]
    found = _read_header(sections["header"]) | {
        "bio": " ".join(sections["bio"])[:5000],
        "languages": _spoken(sections["languages"]),
        "software": TOOLS.found_in(text),
        "data_types": DATA_TYPES.found_in(
            "\n".join(sections["work"] + sections["bio"] + sections["other"])
        ),
        "label_types": LABEL_TYPES.found_in(text),
        "entries": entries,
        "level": level_after(max(0, this_year - min(starts))) if starts else None,
    }
    profile = Profile()
    for name, value in found.items():
        with suppress(ValidationError):  # one field that was misread does not spoil the others
            profile = profile.but(**{name: getattr(Profile.model_validate({name: value}), name)})
    return profile


def _sections(text: str) -> dict[str, list[str]]:
    sections, current = defaultdict(list), "header"
    for line in text.split("\n"):
        line = re.sub(r"[^\S\t]+", " ", line).strip()[:1000]
        if heading := _HEADING.fullmatch(line):
            current, line = next(name for name in _HEADINGS if heading[name]), heading["rest"]
        if line:
            sections[current].append(line)
    return sections


def _read_header(lines: list[str]) -> dict[str, Any]:
    lines = [one for one in lines if not re.fullmatch(r"(?i)r[eé]sum[eé]|cv|curriculum vitae", one)]
    parts = [part.strip() for line in lines[:10] for part in re.split(r"[|\u00b7\u2022\t]", line)]
    found: dict[str, Any] = {}
    for part in parts:
        if country := country_pattern().search(part) if found else None:
            found.setdefault("country", vocabulary.country_codes()[country[0]])
            found.setdefault(
                "city", part[: country.start()].rpartition(":")[2].partition(",")[0].strip()
            )
        elif phone := _PHONE.search(part):
            found.setdefault("phone", phone[0])
        elif "first_name" not in found and (name := _NAME.fullmatch(part)):
            whole = name[1].title() if name[1].isupper() else name[1]
            found["first_name"], _, found["last_name"] = whole.partition(" ")
        elif found and part and not re.search(r"@|\w\.\w+/|\d", part):
            found.setdefault("title", part)
    return found


def _entries(lines: list[str], kind: str | None) -> list[dict[str, Any]]:
    """An entry begins at a line with its years, or at the line before one that has nothing else."""
    entries: list[dict[str, Any]] = []
    since: list[str] = []
    for line in lines:
        years = None if line[0] in _BULLETS else _YEARS.search(line)
        if years is None or not (years["end"] or kind or line.endswith(years[0])):
            since.append(line.strip(_BULLETS))
            continue
        heading = line.replace(years[0], "").strip(_BULLETS + ",|") or (
            since.pop() if since else ""
        )
        if entries:
            entries[-1]["description"] = "\n".join(since)[:5000]
        title, place, *_ = (*_APART.split(heading, maxsplit=1), "")
        end = years["end"] or years["start"]
        entries.append(
            {
                "title": title[:200],
                "place": place[:200],
                "from_year": int(years["start"]),
                "to_year": int(end) if end.isdigit() else None,
            }
        )
        since = []
    if entries:
        entries[-1]["description"] = "\n".join(since)[:5000]
    return [
        one | {"kind": kind or ("labeling" if _LABELING.search(str(one)) else "work")}
        for one in entries
    ]


def _spoken(lines: list[str]) -> list[dict[str, Any]]:
    return [
        {
            "language": language,
            "proficiency": next(
                (
                    level
                    for level, words in _SPOKEN.items()
                    if re.search(words, part, re.IGNORECASE)
                ),
                None,
            ),
        }
        for part in re.split(r"[,;|\n]", "\n".join(lines))
        for language in languages_in(part)
    ]
