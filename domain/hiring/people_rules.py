"""Who a brief asks for: how many, with which languages and at what level."""

import re

from domain.hiring.fields import Level
from domain.hiring.numbers import COUNT, value_of
from domain.hiring.plain import GOES_ON, MUST, PEOPLE, QUALITIES, SEEKING, START, Brief, Form
from domain.hiring.reading import Reading
from domain.hiring.vocabulary import ITEM, PERSON, language_pattern, languages_in, rule

_OPENING = rf"(?:{SEEKING}|{START})(?:an? |\d+ )?{QUALITIES}"

_HEADS = rule(
    rf"{COUNT}(?:x? {QUALITIES}(?:{PEOPLE}(?:(?<!s) {QUALITIES}{PEOPLE})?|spots|seats|vacancies)|-person(?: team)?)"
    rf"|(?:\b(?:team of|head ?count|team size|(?:number of )?(?:{PEOPLE}|vacancies|seats)(?: needed| required| available)?(?=:)))"
    r"(?: is| of|:)? (?P<stated>[1-9]\d{0,2},\d{3}|\d{1,7})(?!,?\d)(?:\.0\b)?(?P<more> ?(?:[-\u2013]|to) ?\d+)?"
)
_ROUGHLY = r"~|(?:about|around|roughly|approximately|up to|at least) "
_ABOUT = rf"(?:an? |a total of |{_ROUGHLY})?"
_HEADCOUNT_FORMS = (
    Form(rf"{SEEKING}{_ABOUT}", r"(?! (?:per|each|every|an?)\b)"),
    Form(
        rf"(?:{START}|(?:hour|hr) (?:for|to each of) ){_ABOUT}",
        rf"(?! for (?:each|every))(?: available| anywhere.*| (?:located |based )?(?:in|from)(?-i: the| or| and| [A-Z]\S++)+)?{GOES_ON}",
    ),
)
_ONE_PERSON = rule(rf"\b(?:an? {QUALITIES}(?:{PERSON})|someone|somebody)\b")

_SKILL = r"(?:speak|read|write|know|fluent|fluency|native|bilingual|proficien\w+|command|knowledge|speakers?|[bc][12])(?:[- ]level)?"
_LANGUAGE_FORMS = (
    Form(
        rf"(?:{MUST}|{_OPENING}|{PEOPLE} (?:who )?)(?:(?:be|are|have|an?|in|of|able to|ability to) )*{_SKILL} (?:in |of )?"
    ),
    Form(
        rf"(?:\b(?:{ITEM})(?:e?s)?(?: each)? (?:in|of|from|into)|\btranslat\w+(?: from| into)?|^in|^(?:required )?languages?(?: required)?:) ",
        r"(?! (?!to|for|at|and|with|only|by|using)[a-z])",
    ),
    Form(
        rf"{_OPENING}|{MUST}be an? ",
        r"[- ](?:speak(?:ers?|ing)|natives?|linguists?|trans\w+|fluency|proficiency|language|only|(?:is |are )?(?:required|essential|mandatory|a must))\b",
    ),
    Form("", rf" (?:{ITEM}|audio|speech|text)s?\b"),
)

_LEVELS = {
    Level.ANY_EXPERIENCE_LEVEL: r"(?:any|all) (?:experience |skill )?levels?|no (?:prior |previous )?experience(?: is)?(?: required| needed| necessary)?",
    Level.ENTRY_LEVEL: r"entry[- ]level|beginners?|junior",
    Level.INTERMEDIATE: r"intermediate|mid[- ]level",
    Level.EXPERT: r"experts?(?:[- ]level)?|senior",
}
_LEVEL = rule(
    rf"\b(?:{'|'.join(f'(?P<{level}>{words})' for level, words in _LEVELS.items())}"
    r"|(?P<years>\d\d?)(?:\+|-\d\d?)? (?:or more )?(?:years?|yrs)'?(?: of)? (?:[\w-]+ ){0,4}?experience)\b"
)
_LEVEL_FORMS = (
    Form(r"^(?:experience|(?:experience |skill )?level|seniority): ", r"(?: level)?$"),
    Form(
        rf"{SEEKING}(?:an? |\d+ )?{QUALITIES}|{START}(?:\d+ |this is an? |open to )?|{MUST}be an? ",
        rf" {QUALITIES}(?:{PEOPLE}(?! (?:have|has|had|are|were|will|already)\b)|role|job|work)| (?:are )?welcome|{GOES_ON}",
    ),
    Form(
        rf"(?:{MUST}have |{PEOPLE} with |{START})(?:at least |(?:a )?minimum (?:of )?)?",
        rf"{GOES_ON}| (?:in|as) ",
    ),
)


def read_people(reading: Reading, brief: Brief) -> None:
    _read_headcount(reading, brief)
    _read_languages(reading, brief)
    read_level(reading, brief)


def _read_headcount(reading: Reading, brief: Brief) -> None:
    mentions = brief.mentions(_HEADS)
    plain = [one for one in mentions if one.is_plain(*_HEADCOUNT_FORMS)]
    counts = {int(value_of(one.match["count"] or one.match["stated"])): one for one in plain}
    is_rough = any(
        one.match["upto"] or one.match["more"] or re.search(rf"(?i)(?:{_ROUGHLY})$", one.before)
        for one in plain
    )
    reading.settle("headcount", counts, mentions, "This is not exact." if is_rough else None)
    for one in [] if mentions else brief.mentions(_ONE_PERSON):
        if one.is_plain(Form(SEEKING)):
            reading.settle("headcount", {1: one}, [], "The brief speaks of one person.")


def _read_languages(reading: Reading, brief: Brief) -> None:
    """A job asks for all of its languages, so a choice among some is not taken."""
    name = language_pattern()
    mentions = brief.mentions(re.compile(rf"{name}(?:(?:,? (?:or|and|&|to|into) |, |[/-]){name})*"))
    plain = [
        one for one in mentions if " or " not in one.match[0] and one.is_plain(*_LANGUAGE_FORMS)
    ]
    names = languages_in(" ".join(one.match[0] for one in plain))
    reading.settle("languages", {names: plain[0]} if plain else {}, mentions)


def read_level(reading: Reading, brief: Brief) -> None:
    mentions = brief.mentions(_LEVEL)
    plain = [one for one in mentions if one.is_plain(*_LEVEL_FORMS)]
    named = {Level(str(one.match.lastgroup)): one for one in plain if not one.match["years"]}
    if Level.ANY_EXPERIENCE_LEVEL in named:
        named.pop(Level.ENTRY_LEVEL, None)
    implied = {} if named else {level_after(int(one.match["years"])): one for one in plain}
    doubt = "This follows from the years." if implied else None
    reading.settle("experience_level", named or implied, mentions, doubt)


def level_after(years: int) -> Level:
    return Level.EXPERT if years >= 3 else Level.INTERMEDIATE if years else Level.ENTRY_LEVEL
