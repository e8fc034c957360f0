"""Reads a brief in English with no model. What it is unsure of, it leaves out or marks."""

import re
from functools import cache

from domain.hiring import vocabulary
from domain.hiring.fields import Level
from domain.hiring.numbers import NUMBER, value_of, with_digits
from domain.hiring.particulars import VolumeUnit
from domain.hiring.pay_rules import read_pay
from domain.hiring.reading import Reading
from domain.hiring.vocabulary import DATA_FOR_LABEL, DATA_TYPES, LABEL_TYPES, TOOLS


def _rule(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.IGNORECASE)


_PEOPLE = (
    r"(?:annotator|labell?er|trainer|reviewer|rater|evaluator|transcri(?:ber|ptionist)|translator"
    r"|speaker|freelancer|contractor|worker|expert|specialist|linguist|writer|moderator|tester"
    r"|candidate|applicant|developer|engineer|nurse|doctor|radiologist|lawyer|teacher|opening"
    r"|position|person)s?|people|folks"
)
_ITEMS = (
    r"(?:image|photo|picture|frame|screenshot|scan|x-ray|video|clip|recording|call|post|tweet"
    r"|sentence|review|comment|article|e-?mail|prompt|response|answer|conversation|chat|ticket"
    r"|message|document|pdf|page|invoice|receipt|form|file|item|row|record|sample|example|label"
    r"|task|pair|utterance|snippet|listing|product|question|transcript|scene|word)s|queries"
)
_LINKS = (
    r"(?:of|to|for|by|in|on|with|and|or|per|from|who|an?|each|years?|hours?|weeks?|months?|days?)"
)
_BETWEEN = rf"(?:(?!{_LINKS}\b)[a-z][\w'-]*,? ){{0,4}}?"
_COUNT = rf"(?<![$€£\w-])(?<!per )(?P<count>{NUMBER})(?:\s?(?:-|to)\s?(?P<upto>\d+))?\+?"

_HEADCOUNT = [
    _rule(rf"\b(?:team of|headcount(?: is| of|:)?|openings:|positions:)\s?{_COUNT}"),
    _rule(rf"(?<!of ){_COUNT} {_BETWEEN}(?:{_PEOPLE})\b"),
]
_ONE_PERSON = _rule(
    rf"\b(?:need|hiring|hire|seeking|looking for|want) (?:an? {_BETWEEN}(?:{_PEOPLE})|someone)\b"
)
_VOLUME = _rule(
    rf"{_COUNT} (?:(?P<hours>h(?:ou)?rs?) of (?:[\w'-]+ ){{0,3}}?(?:audio|video|speech|footage|recordings|calls|podcasts|interviews)|{_BETWEEN}(?P<items>{_ITEMS}))\b(?!\s?(?:/|per |an? |each )(?:hour|day|week))"
)
_LEVELS = {
    Level.ANY_EXPERIENCE_LEVEL: _rule(
        r"\b(?:any|all) (?:experience |skill )?levels?\b|\bno (?:prior |previous )?experience\b"
    ),
    Level.ENTRY_LEVEL: _rule(r"\b(?:entry[- ]level|beginners?|junior)\b"),
    Level.INTERMEDIATE: _rule(r"\b(?:intermediate|mid[- ]level)\b"),
    Level.EXPERT: _rule(r"\b(?:experts?|senior)\b"),
}
_YEARS = _rule(r"\b(\d{1,2})\+? (?:or more )?(?:years?|yrs)'?(?: of)? (?:[\w-]+ ){0,4}?experience")
_DURATION = _rule(
    r"\b(?:(?:runs?|lasts?|over|for|within|duration:?) (?:about |around |roughly )?(\d{1,3} (?:day|week|month)s?)|(\d{1,3}-(?:day|week|month)) (?:project|contract|job))\b"
)
_DENIAL = _rule(r"\b(?:no|not|non|except|excluding|outside|without|cannot)\b[^.;\n]{0,30}$")
_WAIVER = _rule(r" (?:is )?(?:not (?:required|needed|necessary)|optional)")
_RESIDENCE = _rule(
    r"\b(?:based|located|living|lives?|resid\w+|only|countr(?:y|ies)|location|citizens?)\b"
)
_PEOPLE_FROM = _rule(rf"\b(?:{_PEOPLE}) (?:in|from)\b")
_NOT_A_LANGUAGE = _rule(
    r" (?:america\w*|fries|food|cuisine|market|compan\w+|startup|cit(?:y|ies)|streets?|roads?|the|up)\b"
)
_TITLE = re.compile(r"\A(?:(?i:(?:job )?title):\s*(.{3,120})|#*\s*([^\n]{3,100}[^\s.!?:])[ \t]*\n)")


def read_brief(reading: Reading, text: str) -> None:
    plain = with_digits(text)
    if not reading.is_pay_settled:
        read_pay(reading, plain)
    _read_headcount(reading, plain)
    _read_volume(reading, plain)
    read_level(reading, plain)
    _read_kinds(reading, text)
    reading.offer("languages", languages_in(text))
    reading.offer("countries", _countries_in(reading, text))
    if duration := _DURATION.search(plain):
        reading.offer("project_duration", duration[1] or duration[2])
    _read_title(reading, text)


def languages_in(text: str) -> list[str]:
    return [
        vocabulary.language_name(match[0])
        for match in _language_pattern().finditer(text)
        if not _is_denied(text, match) and not _NOT_A_LANGUAGE.match(text, match.end())
    ]


@cache
def country_pattern() -> re.Pattern[str]:
    """With its capitals, which tell the US from us."""
    names = sorted(vocabulary.country_codes(), key=len, reverse=True)
    return re.compile(rf"(?<!New )\b(?:{'|'.join(map(re.escape, names))})(?![\w$])(?! dollar)")


@cache
def _language_pattern() -> re.Pattern[str]:
    """Names that are also words, or are short, count only with their capital."""
    names = sorted(set(vocabulary.language_names().values()), key=len, reverse=True)
    forms = (n if len(n) < 5 or n == "Polish" else f"(?i:{re.escape(n)})" for n in names)
    return re.compile(rf"\b(?:{'|'.join(forms)})\b")


def _read_headcount(reading: Reading, text: str) -> None:
    for rule in _HEADCOUNT:
        if match := rule.search(text):
            doubt = "This is the low end of a range." if match["upto"] else None
            reading.offer("headcount", int(value_of(match["count"])), doubt)
    if _ONE_PERSON.search(text):
        reading.offer("headcount", 1, "The brief speaks of one person.")


def _read_volume(reading: Reading, text: str) -> None:
    found = max(_VOLUME.finditer(text), key=lambda match: value_of(match["count"]), default=None)
    if found is None or reading.particulars.data_volume:
        return
    noun = (found["items"] or "hours").lower()
    unit = {"hours": VolumeUnit.HOURS, "words": VolumeUnit.WORDS}.get(noun, VolumeUnit.FILES)
    is_guess = unit is VolumeUnit.FILES and noun != "files"
    reading.offer("data_volume", value_of(found["count"]))
    reading.offer("data_volume_unit", unit, f'"{noun}" are counted as files.' if is_guess else None)
    reading.offer("data_type", next(iter(DATA_TYPES.found_in(found[0])[-1:]), None))


def read_level(reading: Reading, text: str) -> None:
    for level, rule in _LEVELS.items():
        if (match := rule.search(text)) and not _is_denied(text, match):
            reading.offer("experience_level", level)
    if years := _YEARS.search(text):
        reading.offer("experience_level", level_after(int(years[1])), f'From "{years[0]}".')


def level_after(years: int) -> Level:
    return Level.EXPERT if years >= 3 else Level.INTERMEDIATE if years else Level.ENTRY_LEVEL


def _read_kinds(reading: Reading, text: str) -> None:
    reading.offer("label_types", LABEL_TYPES.found_in(text))
    reading.offer("labeling_software", next(iter(TOOLS.found_in(text)), None))
    if kinds := DATA_TYPES.found_in(text):
        doubt = f"The brief mentions {', '.join(kinds)}." if len(kinds) > 1 else None
        reading.offer("data_type", kinds[0], doubt)
    for label_type in reading.particulars.label_types:
        reading.offer("data_type", DATA_FOR_LABEL.get(label_type), f"It is usual for {label_type}.")


def _countries_in(reading: Reading, text: str) -> list[str]:
    """Only where it is about the people. "Photos from India" keeps nobody out."""
    codes = []
    for sentence in re.split(r"(?<!U\.[SK])[.!?;]\s|\n", text):
        if _RESIDENCE.search(sentence) or _PEOPLE_FROM.search(sentence):
            for match in country_pattern().finditer(sentence):
                if _is_denied(sentence, match):
                    reading.leave(
                        "countries", "A country can be required, not ruled out.", match[0]
                    )
                else:
                    codes.append(vocabulary.country_codes()[match[0]])
    return codes


def _read_title(reading: Reading, text: str) -> None:
    if heading := _TITLE.match(text.lstrip()):
        reading.offer("job_title", heading[1] or heading[2])
    known = reading.particulars
    if known.data_type or known.label_types:
        foreign = [language for language in known.languages if language != "English"]
        work = next(iter(known.label_types), "Annotation")
        words = (*foreign[:1], known.data_type, work)
        reading.offer("job_title", " ".join(filter(None, words)), "Made up from the other fields.")


def _is_denied(text: str, match: re.Match[str]) -> bool:
    before = text[max(0, match.start() - 45) : match.start()].rpartition(", but")[2]
    is_waived = _WAIVER.match(text, match.end())
    return bool(is_waived or _DENIAL.search(re.sub(r"(?i)no (?:prior )?experience", "", before)))
