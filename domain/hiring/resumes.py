"""Reads a profile out of a resume's text. Its owner checks the result before anything is saved."""

import re
from collections import defaultdict
from contextlib import suppress
from typing import Any

from pydantic import ValidationError

from domain.hiring import vocabulary
from domain.hiring.fields import Line, Word
from domain.hiring.people_rules import level_after
from domain.hiring.profiles import MAX_ENTRIES, Entry, Proficiency, Profile
from domain.hiring.resume_entries import ROLE, entries_in, is_location
from domain.hiring.vocabulary import DATA_TYPES, LABEL_TYPES, TOOLS
from domain.model import Model

_HEADINGS = {
    "header": r"contacts?(?: (?:details|info|information|me))?|personal (?:details|information)",
    "bio": r"(?:(?:professional|career|personal) )?(?:summary|profile|about(?: me)?|objective|overview)",
    "work": r"(?:(?:work|professional|relevant) )?(?:experience|employment)(?: history)?|(?:work|career) history"
    # Any field may name its own, if that is all that the line says.
    r"|(?!customer|user|no\b)(?:[a-z]{2,15} (?:and|&) )?[a-z]{2,15}(?<!ed) experience(?=[\s:_*#=-]*$)",
    "education": r"education(?: (?:and|&) \w+)?|academic background",
    "languages": r"(?:spoken )?languages?(?: skills| spoken)?",
    "other": r"(?:technical |key |core )?skills(?: (?:and|&) tools)?|tools|certifications?|interests|references|projects|awards|hobbies|publications|courses|volunteering",
}
_HEADING = re.compile(
    r"[\W_]{0,10}(?:"
    + "|".join(f"(?P<{name}>{words.replace(' ', ' ?')})" for name, words in _HEADINGS.items())
    + r")[\W_]{0,80}?(?:[:\t]\s*(?P<rest>.*))?",
    re.IGNORECASE,
)
_NAME = re.compile(
    r"(?:name:\s*)?([^\W\d_][\w'\u2019.-]*(?: [^\W\d_][\w'\u2019.-]*){0,4})(?:, ?(?:ph\.?d|m\.?d|msc|mba|rn)\.?)?",
    re.IGNORECASE,
)
_PHONE = re.compile(r"\+?\(?\d(?:[ ().-]{0,3}\d){8,14}")
_LABELING = re.compile(r"annotat|label|rlhf|ai train|transcri|\brater\b", re.IGNORECASE)
_SPOKEN = {
    Proficiency.NATIVE: r"(?<!non-)native|mother tongue|bilingual",
    Proficiency.FLUENT: r"fluent|advanced|proficient|professional|\bc[12]\b",
    Proficiency.CONVERSATIONAL: r"conversational|intermediate|\bb[12]\b",
    Proficiency.BASIC: r"basic|beginner|elementary|\ba[12]\b",
}
_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1b\u00ad\u200b\u200e\u200f\u2060\ufeff]")
_SPACED_OUT = re.compile(r"(?:\S\s+){4,}\S")


class ModelReading(Model):
    """What a language model finds in a resume."""

    first_name: Word = ""
    last_name: Word = ""
    title: Line = ""
    city: Word = ""
    entries: tuple[Entry, ...] = ()


def read_resume(text: str, this_year: int, proposed: ModelReading | None = None) -> Profile:
    text = _INVISIBLE.sub("", text)
    sections = _sections(text)
    checked = _as_written(proposed, text) if proposed else {}
    entries = checked.pop("entries", None) or [
        *entries_in(sections["work"], is_education=False),
        *entries_in(sections["education"], is_education=True),
    ]
    for entry in entries:
        if entry["kind"] == "work" and _LABELING.search(str(entry)):
            entry["kind"] = "labeling"
    starts = [one["from_year"] for one in entries if one["kind"] == "labeling" and one["from_year"]]
    found = (
        _read_header(sections["header"])
        | checked
        | {
            "bio": " ".join(sections["bio"])[:5000],
            "languages": _spoken(sections["languages"]),
            "software": TOOLS.found_in(text),
            "data_types": DATA_TYPES.found_in(
                "\n".join(sections["work"] + sections["bio"] + sections["other"])
            ),
            "label_types": LABEL_TYPES.found_in(text),
            "entries": entries[:MAX_ENTRIES],
            "level": level_after(max(0, this_year - min(starts))) if starts else None,
        }
    )
    profile = Profile()
    for name, value in found.items():
        with suppress(ValidationError):  # one field that was misread does not spoil the others
            profile = profile.but(**{name: getattr(Profile.model_validate({name: value}), name)})
    return profile


def _as_written(proposed: ModelReading, text: str) -> dict[str, Any]:
    """Only the words and years that the resume has, and no town as a title or an employer."""
    written = _words(text)

    def kept(fields: dict[str, Any]) -> dict[str, Any]:
        return {name: one for name, one in fields.items() if one and _words(str(one)) in written}

    blank = {"title": "", "from_year": None}
    entries = [blank | kept(dict(one)) | {"kind": one.kind} for one in proposed.entries]
    for entry in entries:
        for name in ("title", "place"):
            if is_location(str(entry.get(name))):
                entry[name] = ""
    named = [one for one in entries if one["title"] or one.get("place")]
    return kept(proposed.model_dump(exclude={"entries"})) | {"entries": named}


def _words(text: str) -> str:
    return " ".join(["", *re.findall(r"\w+", text.casefold()), ""])


def _sections(text: str) -> dict[str, list[str]]:
    sections, current = defaultdict(list), "header"
    for line in text.splitlines():
        line = re.sub(r"[^\S\t]+", " ", line).strip()[:1000]
        closed_up = "".join(line.split()) if _SPACED_OUT.fullmatch(line) else line
        if heading := _HEADING.fullmatch(closed_up):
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
        countries = list(re.finditer(vocabulary.country_pattern(), part))
        name = None if phone or "first_name" in found else _NAME.fullmatch(part)
        if ROLE.search(part):
            found.setdefault("title", part)
        elif name and (part == parts[0] or (" " in part and not is_location(part))):
            whole = name[1].title() if name[1].isupper() else name[1]
            found["first_name"], _, found["last_name"] = whole.partition(" ")
        elif countries:
            place = part[: countries[-1].start()].rpartition(":")[2]
            found.setdefault("country", vocabulary.country_codes()[countries[-1][0]])
            found.setdefault("city", place.partition(",")[0].strip())
    return found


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
        for language in vocabulary.languages_in(part)
    ]
