"""Where a brief says that people must live. Nobody elsewhere can apply, so nothing is guessed."""

import re

from domain.hiring.plain import (
    GOES_ON,
    MUST,
    PEOPLE,
    QUALITIES,
    SEEKING,
    START,
    WHO,
    Brief,
    Form,
    Mention,
)
from domain.hiring.reading import CONFLICT, Reading
from domain.hiring.vocabulary import country_codes, country_pattern, language_pattern, rule

_REGION = r"\b(?:EU|EEA|EMEA|APAC|LATAM|LatAm|European Union|Europe|(?:[A-Z][a-z]+ )?(?:America|Asia|Africa))\b"
_AND = r"(?:,? (?:or|and|and/or|&) |, | ?/ ?)"
_LIVE_IN = (
    r"(?:(?:who|must|be|are|is|currently|physically|legally|an?) )*"
    r"(?:(?:based|located|living|lives?|(?:authori[sz]ed|eligible) to work|resid\w+|citizens?) (?:in|within|of)|from|in)"
    r"(?: (?:1|one|any|either) of)?(?: (?:the following|these)(?: countries)?)?:? (?:the )?"
)
_OPEN_TO = (
    rf"(?:{START}|^(?:this|the) (?:[\w-]+ ){{0,4}}(?:role|job|position|project|post\w*|opportunity) (?:is )?)(?:only )?"
    r"(?:(?:open|available|limited|restricted) (?:only )?to|(?<=only )for|we (?:can )?only (?:accept|hire|consider)) "
)
_FROM_THERE = rf"(?:[- ]based)?(?: {PEOPLE}| citizens)?"
_WHERE = r"(?:work )?(?:locations?|countr(?:y|ies)|residency)"
_REMOTE = r"(?:remote\W+(?:(?:with)?in )?)?"
_FORMS = (
    Form(rf"(?:{MUST}|{START}(?<=: )){_LIVE_IN}", rf"{GOES_ON}| and "),
    Form(
        rf"(?:{SEEKING}|{START}(?=\d|only )|{MUST}be )(?:only )?{WHO},? {_LIVE_IN}",
        rf"{GOES_ON}| (?:(?:may|can) apply|are eligible|will be considered)",
    ),
    Form(rf"{_OPEN_TO}(?:(?:{WHO} |those )?{_LIVE_IN}|the )?", _FROM_THERE + GOES_ON),
    # A bare "Location:" is as often the employer's own.
    Form(
        rf"^(?:(?:(?:eligible|required) {_WHERE}|residency): {_REMOTE}|{_WHERE}: (?=remote){_REMOTE})(?:the )?",
        r"(?: only)?$",
    ),
    Form(rf"^{_WHERE}: {_REMOTE}(?:the )?", r" only$"),
    Form(
        rf"{START}(?:for |remote |{WHO} {_LIVE_IN})?",
        rf"{_FROM_THERE} only$| residents$| residency (?:is )?required",
    ),
    Form(
        rf"{SEEKING}(?:an? |\d+ )?|{START}(?:only |\d+ )",
        rf"[- ]based {QUALITIES}{PEOPLE}| residents",
    ),
    Form(
        rf"{MUST}be (?:an? )?|(?:{SEEKING}|^(?=\d)){WHO}, ", r"[- ](?:based|residents?|citizens?)$"
    ),
)
# After a list, only a new point may follow: anything else may be another place.
_LIST_GOES_ON = rule(
    r"[ ,(]+(?:(?:or|plus|etc|other|as well)\b|(?:and|&) (?!(?:be|are|have|hold|own|speak|able|fluent|you|we|must)\b))|, (?:the )?(?-i:[A-Z])"
)
_NOT_THE_PEOPLE = rule(r"(?:our |the |about the )?(?:offices?|company|client|data(?:set)?)")
_ELIGIBILITY = rule(
    r"(?:\w+ )?(?:requirements?|qualifications|eligibility)|eligib\w+ (?:criteria|countries|locations|applicants)|who (?:can|may) apply|open to"
)
_ELSEWHERE = rule(r"\b(?:anywhere(?! in)|(?:any|all|other) countr(?:y|ies)|worldwide|globally)\b")
_WELCOME = rule(
    r"\b(?:apply|welcome|also|too|eligible|open|considered|accept\w*|remote|work from)\b"
)
_WAIVED = rule(
    r"prefer|\bnot (?:required|necessary)|\boutside\b.*\b(?:welcome|(?:may|can) (?:\w+ )?apply)"
)


def read_countries(reading: Reading, brief: Brief) -> None:
    """A list is taken whole or not at all, since a part of it would shut the rest out."""
    place = rf"(?:{country_pattern()}|{_REGION})"
    mentions = brief.mentions(re.compile(rf"{place}(?:{_AND}(?:in )?(?:the )?{place}){{0,250}}"))
    limits = [one for one in mentions if _is_a_limit(one)]
    lists: dict[str, list[Mention]] = {}  # the lines under one heading are one list
    for one in limits:
        lists.setdefault(one.words if one.before or one.after else one.heading, []).append(one)
    allowed, taken = set(_codes_in(limits)), {one.words for one in limits}
    against = [
        one.words for one in brief.sentences if one.heading in lists and one.words[-1] not in ".:"
    ]
    against = [words for words in against if words not in taken] + [
        one.words
        for one in mentions + brief.mentions(_ELSEWHERE)
        if one not in limits and _widens(one, allowed)
    ]
    if limits and against:
        reading.passed_over["countries"].update(one.words for one in mentions)
        reading.flag("countries", CONFLICT, limits[0].words, *against)
    else:
        reading.settle("countries", {_codes_in(one): one[0] for one in lists.values()}, mentions)


def _is_a_limit(mention: Mention) -> bool:
    """A region is not a list of countries, and Georgia may be a state."""
    names = mention.match[0]
    if names == "Georgia" or re.search(_REGION, re.sub(country_pattern(), "", names)):
        return False
    if _NOT_THE_PEOPLE.fullmatch(mention.heading):
        return False
    is_bare = not mention.lead and mention.after.lower() == " residents"
    if is_bare and mention.heading and not _ELIGIBILITY.fullmatch(mention.heading):
        return False
    tail = re.sub(language_pattern(), "fluent", mention.tail)
    return mention.is_plain(*_FORMS) and not _LIST_GOES_ON.match(tail)


def _widens(mention: Mention, allowed: set[str]) -> bool:
    clause, codes = mention.before + mention.after, _codes_in([mention])
    is_elsewhere = not codes or not allowed.issuperset(codes)
    return bool(_WAIVED.search(clause) or (is_elsewhere and _WELCOME.search(clause)))


def _codes_in(mentions: list[Mention]) -> tuple[str, ...]:
    names = re.findall(country_pattern(), ", ".join(one.match[0] for one in mentions))
    return tuple(dict.fromkeys(country_codes()[name] for name in names))
