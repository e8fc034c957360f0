"""Reads a brief in English with no model. What it is unsure of, it leaves out or marks."""

import re
from decimal import Decimal

from domain.hiring.country_rules import read_countries
from domain.hiring.job_details import VolumeUnit
from domain.hiring.numbers import COUNT, range_of
from domain.hiring.pay_rules import read_pay
from domain.hiring.people_rules import read_people
from domain.hiring.plain import QUALITIES, Brief, Form
from domain.hiring.reading import LOW_END, Reading
from domain.hiring.vocabulary import DATA_FOR_LABEL, DATA_TYPES, ITEM, LABEL_TYPES, TOOLS, rule

_VOLUME = rule(
    rf"{COUNT} ?(?:(?P<hours>h(?:ou)?rs?|h) of (?:[\w'-]+ ){{0,3}}?(?:audio|video|speech|footage|recordings|calls|podcasts|interviews|lectures|meetings|conversations)"
    rf"|(?<= )(?!(?:usd|dollar|cent|year|hour|minute|second|week|month|day)\b)(?:{QUALITIES}|\w+s )(?P<items>(?:{ITEM})s|queries|boxes))\b"
    r"(?!\s?(?:/\s?|per |an? |each )(?:hour|hr|day|week))"
)
_DURATION = rule(r"\b\d{1,3}(?: ?(?:[-\u2013]|to) ?\d{1,3})?[ -](?:day|week|month)s?\b")
_JOB = r"(?:project|contract|job|work|role|engagement)"
_DURATION_FORMS = (
    Form(
        rf"(?:(?:^|\b{_JOB} (?:\w+ ){{0,3}})(?:runs?|lasts?|takes?|duration|length|timeline)(?::| is| of| for)?|\b{_JOB} (?:is|for|of)"
        rf"|\b(?:{ITEM}|{_JOB})s (?:over|within|for)) (?:about |around |roughly )?",
        r"(?! (?:an?|per|of|after)\b)",
    ),
    Form("", rf" {_JOB}\b"),
)
# Words that are the trade's only when they are said of data, or as what is to be done.
_EVERYDAY = rule(
    r"(?<!^)(?<!\bto )(?<!you will )(?<!you'll )(?<!: )"
    r"\b(?:classif|categor|classes|evaluat|grad|rating|collect|segment|moderat|translate|entit|intent|tag)\w*"
)
_DATA = rule(rf"\b(?:{ITEM})s\b|\b(?:model|ai|llm|dataset)s?\b")
_TITLE = re.compile(r"\A(?:(?i:(?:job )?title):\s*(.{3,120})|#*\s*([^\n]{3,100}[^\s.!?:])[ \t]*\n)")


def read_brief(reading: Reading, text: str) -> None:
    brief = Brief(text)
    read_terms(reading, brief)
    read_work(reading, brief)


def read_terms(reading: Reading, brief: Brief) -> None:
    """What sets money or shuts people out."""
    if not reading.is_pay_settled:
        read_pay(reading, brief)
    read_people(reading, brief)
    read_countries(reading, brief)


def read_work(reading: Reading, brief: Brief) -> None:
    _read_volume(reading, "\n".join(one.text for one in brief.sentences))
    _read_kinds(reading, brief)
    for duration in brief.mentions(_DURATION):
        if duration.is_plain(*_DURATION_FORMS):
            reading.offer("project_duration", duration.match[0])
    _read_title(reading, "\n".join(brief.text.replace("**", "").lstrip().splitlines()))


def _read_volume(reading: Reading, text: str) -> None:
    found = max(_VOLUME.finditer(text), key=_count_in, default=None)
    if found is None or reading.details.data_volume:
        return
    noun = (found["items"] or "hours").lower()
    unit = {"hours": VolumeUnit.HOURS, "words": VolumeUnit.WORDS}.get(noun, VolumeUnit.FILES)
    is_guess = unit is VolumeUnit.FILES and noun != "files"
    doubt = LOW_END if found["upto"] else None
    reading.offer("data_volume", _count_in(found), doubt)
    reading.offer("data_volume_unit", unit, f'"{noun}" are counted as files.' if is_guess else None)
    reading.offer("data_type", next(iter(DATA_TYPES.found_in(found[0])), None))


def _count_in(match: re.Match[str]) -> Decimal:
    return range_of(match["count"], match["upto"])[0]


def _read_kinds(reading: Reading, brief: Brief) -> None:
    text = "\n".join(
        one.words
        if one.words[-1] not in ".!?" or _DATA.search(one.words) or DATA_TYPES.found_in(one.words)
        else _EVERYDAY.sub("", one.words)
        for one in brief.sentences
    )
    reading.offer("label_types", LABEL_TYPES.found_in(text))
    reading.offer("labeling_software", next(iter(TOOLS.found_in(text)), None))
    if kinds := DATA_TYPES.found_in(text):
        doubt = f"The brief mentions {', '.join(kinds)}." if len(kinds) > 1 else None
        reading.offer("data_type", kinds[0], doubt)
    for label_type in reading.details.label_types:
        reading.offer("data_type", DATA_FOR_LABEL.get(label_type), f"It is usual for {label_type}.")


def _read_title(reading: Reading, text: str) -> None:
    if heading := _TITLE.match(text):
        reading.offer("job_title", heading[1] or heading[2])
    known = reading.details
    if known.data_type or known.label_types:
        foreign = [language for language in known.languages if language != "English"]
        work = next(iter(known.label_types), "Annotation")
        words = (*foreign[:1], known.data_type, work)
        reading.offer("job_title", " ".join(filter(None, words)), "Made up from the other fields.")
