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
    "header": r"contacts?(?: (?:details|info|information|me))?|personal (?:details|information)",
    "bio": r"(?:(?:professional|career|personal) )?(?:summary|profile|about(?: me)?|objective|overview)",
    "work": r"(?:(?:work|professional|relevant) )?(?:experience|employment)(?: history)?|(?:work|career) history",
    "education": r"education(?: (?:and|&) \w+)?|academic background",
    "languages": r"(?:spoken )?languages?(?: skills| spoken)?",
    "other": r"(?:technical |key |core )?skills(?: (?:and|&) tools)?|tools|certifications?|interests|references|projects|awards|hobbies|publications|courses|volunteering",
}
_HEADING = re.compile(
    r"[\W_]{0,10}(?:"
    + "|".join(f"(?P<{name}>{words})" for name, words in _HEADINGS.items())
    + r")[\W_]{0,80}?(?:[:\t]\s*(?P<rest>.*))?",
    re.IGNORECASE,
)
_MONTH = r"(?:(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.? |\d\d?/)?"
_YEARS = re.compile(
    rf"\(?{_MONTH}\b(?P<start>19[4-9]\d|20\d\d)\b(?:\s*(?:[-\u2013\u2014]|to)\s*{_MONTH}(?P<end>19[4-9]\d|20\d\d|present|now|current|today|ongoing|date))?\)?",
    re.IGNORECASE,
)
_NAME = re.compile(
    r"(?:name:\s*)?([^\W\d_][\w'\u2019.-]*(?: [^\W\d_][\w'\u2019.-]*){1,4})(?:, ?(?:ph\.?d|m\.?d|msc|mba|rn)\.?)?",
    re.IGNORECASE,
)
_PHONE = re.compile(r"\+?\(?\d(?:[ ().-]{0,3}\d){8,14}")
_APART = re.compile(r"\s+(?:at|@|[-\u2013\u2014|\u00b7])\s+|,\s+|\t+")
_LABELING = re.compile(r"annotat|label|rlhf|ai train|transcri|\brater\b", re.IGNORECASE)
_SPOKEN = {
    Proficiency.NATIVE: r"(?<!non-)native|mother tongue|bilingual",
    Proficiency.FLUENT: r"fluent|advanced|proficient|professional|\bc[12]\b",
    Proficiency.CONVERSATIONAL: r"conversational|intermediate|\bb[12]\b",
    Proficiency.BASIC: r"basic|beginner|elementary|\ba[12]\b",
}
_BULLETS = " \t-*\u2022\u25cf\u25aa\uf0b7"
_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1b\u00ad\u200b\u200e\u200f\u2060\ufeff]")
_LONGEST_TITLE = 100


def read_resume(text: str, this_year: int) -> Profile:
    text = _INVISIBLE.sub("", text)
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
    for line in text.splitlines():
        line = re.sub(r"[^\S\t]+", " ", line).strip()[:1000]
        if heading := _HEADING.fullmatch(line):
            name, line = next(name for name in _HEADINGS if heading[name]), heading["rest"]
            if line and name in ("languages", "other"):  # "Tools: CVAT" does not end a list of jobs
                sections[name].append(line)
                continue
            current = name
        if line:
            sections[current].append(line)
    return sections


def _read_header(lines: list[str]) -> dict[str, Any]:
    lines = [one for one in lines if not re.fullmatch(r"(?i)r[eé]sum[eé]|cv|curriculum vitae", one)]
    parts = [part.strip() for line in lines[:10] for part in re.split(r"[|\u00b7\u2022\t]", line)]
    found: dict[str, Any] = {}
    for part in parts:
        if phone := _PHONE.search(part):
            found.setdefault("phone", phone[0])
            part = part.replace(phone[0], "").strip(" ,-")
        if "first_name" not in found and not phone and (name := _NAME.fullmatch(part)):
            whole = name[1].title() if name[1].isupper() else name[1]
            found["first_name"], _, found["last_name"] = whole.partition(" ")
        elif countries := list(country_pattern().finditer(part)):
            place = part[: countries[-1].start()].rpartition(":")[2]
            found.setdefault("country", vocabulary.country_codes()[countries[-1][0]])
            found.setdefault("city", place.partition(",")[0].strip())
        elif found and part and not phone and not re.search(r"@|\w\.\w+/|\d\d|:|, [A-Z]{2}$", part):
            found.setdefault("title", part)
    return found


def _entries(lines: list[str], kind: str | None) -> list[dict[str, Any]]:
    """Each has a line with its years. Its title and place are on that line, or next to it."""
    entries: list[dict[str, Any]] = []
    bodies: list[list[str]] = [[]]  # what is before the first entry, and then what is under each
    titles_come_first = False
    for line in lines:
        years = None if line[0] in _BULLETS else _YEARS.search(line)
        if years is None or not (years["end"] or kind or line.endswith(years[0])):
            bodies[-1].append(line)
            continue
        rest = line.replace(years[0], "").strip(_BULLETS + ",|:\u2013\u2014\u00b7")
        names = _APART.split(rest, maxsplit=1) if rest else []
        titles_come_first = titles_come_first if entries else bool(bodies[0])
        while titles_come_first and len(names) < 2 and bodies[-1] and _is_title(bodies[-1][-1]):
            names = _APART.split(bodies[-1].pop(), maxsplit=1) + names
        end = years["end"] or years["start"]
        to_year = int(end) if end.isdigit() else None
        entries.append({"names": names, "from_year": int(years["start"]), "to_year": to_year})
        bodies.append([])
    for entry, body in zip(entries, bodies[1:], strict=True):
        names = entry.pop("names")
        while len(names) < 2 and body and _is_title(body[0]):
            names += _APART.split(body.pop(0), maxsplit=1)
        title, place = [*names, "", ""][:2]
        description = "\n".join(line.strip(_BULLETS) for line in body)
        entry |= {"title": title[:200], "place": place[:200], "description": description[:5000]}
        entry["kind"] = kind or ("labeling" if _LABELING.search(str(entry)) else "work")
    return entries


def _is_title(line: str) -> bool:
    is_sentence = line.endswith(".") and not line.endswith(("Inc.", "Ltd.", "Co.", "S.A."))
    return line[0] not in _BULLETS and not is_sentence and len(line) <= _LONGEST_TITLE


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
        for part in re.split(r"[,;|\n\u00b7\u2022](?![^()\n]{0,40}\))|(?<=\))", "\n".join(lines))
        for language in languages_in(part)
    ]
