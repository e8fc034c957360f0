"""Finds phone numbers among the other numbers of a text.

Nearly any ten digits are a phone number somewhere. So `phonenumbers` says which could be one, and
how its country writes it, and the words around it settle the rest.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import accumulate, pairwise

import phonenumbers
from phonenumbers import PhoneMetadata, PhoneNumber, PhoneNumberFormat, PhoneNumberType

SHORTEST = 7
SHORTEST_UNMARKED = 9
_LONGEST = 15
_MOST_PARTS = 6
# With every country, any list of numbers would be somebody's national form.
_REGIONS = (
    "US GB IN NG KE GH ZA EG PH ID PK BD VN CN JP KR BR MX AR CO DE FR ES IT PL NL RU UA TR AU"
)
_MOBILE = (PhoneNumberType.MOBILE, PhoneNumberType.FIXED_LINE_OR_MOBILE)

_GAP = r"[ ()./*_\u00b7\u2010-\u2015-]{0,3}"
_RUN = re.compile(
    rf"(?<![\da-zA-Z_$€£₹/])(?<!\d[.,:-])(?<![\da-f]{{4}}-)[+(]{{0,2}}\d(?:{_GAP}\d){{6,60}}(?:(?=x\d)|(?![\da-zA-Z_/]|[.,:-]\d|-[\da-f]{{4}}\b))"
)
_NORTH_AMERICAN = re.compile(r"(?:1[ .-]?)?(?:\(\d{3}\) ?\d{3}[ .-]?|\d{3}[./-] ?\d{3}[.-])\d{4}")
_OTHER_NOTATION = re.compile(
    "|".join(
        (
            r"\(?(?:(?:19|20)\d\d([./-])[01]?\d\1[0-3]?\d|[0-3]?\d([ ./-])[0-3]?\d\2(?:19|20)\d\d)\b.*",  # dates
            r"(?:\(?[01]?\d/(?:19|20)\d\d\W*)+",  # months
            r"[+(]?(?!1\.\d{10}$)\d{1,9}\.\d+(?:[ ()/-]+\d{1,3}\.\d+)*",  # decimals
            r"\(?(?:[1-9]\d{0,2}|0)(?:\.\d{1,3}){3}",  # network addresses
        )
    )
)
_ROUND = re.compile(r"[1-9]\d*0{5}|[1-9]\d{0,2}(?:[ .]\d{3})*[ .]000|(?:[1-9]\d*0\W+)+[1-9]\d*0")
APP = r"(?:telegram|tg|whats ?app|signal|skype|discord|wechat|viber|instagram|insta|ig|snapchat|twitter|messenger)"
_PHONE = rf"(?:call|ring|dial|sms|(?:text|reach|contact|message) (?:me|us)|(?:tele)?phone|tel|mobile|(?:my|our) (?:cell|number)|{APP})"
_CALLED_A_PHONE = re.compile(
    rf"\b(?:{_PHONE}|text|cell)\b(?:\W|\b(?:me|us|at|on|is|number|no)\b)*$", re.IGNORECASE
)
_SPEAKS_OF_A_PHONE = re.compile(rf"\b{_PHONE}\b", re.IGNORECASE)
_INVITES_A_CALL = re.compile(
    rf"\b(?:(?:{_PHONE}|text|reach|contact|message) (?:me|us)|(?:my|our) (?:cell|mobile|(?:phone )?number)|whats ?app)\b",
    re.IGNORECASE,
)
_ID = r"id|order|invoice|ticket|ref|reference|isbn|sku|ean|barcode|seed|timestamp|build|version|batch|row|task|serial|tracking|checksum|po"
_CALLED_AN_ID = re.compile(rf"\b(?:{_ID})s?(?: number| no)?\W{{1,3}}$", re.IGNORECASE)
_CALLED_DATA = re.compile(
    rf"\b(?:{_ID}|image|img|photo|picture|frame|clip|file|item|page|line|record|sample|b?box|coordinate|coord|point|pixel|size|resolution|score|rating|count|total|value|price|cost|budget|amount|(?<!any )time|epoch|created|updated|label(?:l?ed)?|answer|dataset|job(?= )|take|code|hash|range|group|shift)(?:e?s)?\b"
    r"(?:\W+(?:\d+|is|are|was|were|and|or|at|of|to|from|should|be|number|no))*\W*$|\[\W*$",
    re.IGNORECASE,
)
_UNIT = re.compile(
    r" ?(?:%|[kmg]?b|bytes?|px|pixels?|ms|seconds?|usd|dollars|euros?)(?!\w)|\.(?:jpe?g|png|wav|mp[34]|json|csv|txt)\b"
    r"|(?: [a-z]{4,})? (?:rows|tokens|words|images|frames|items|files|records|samples|values)\b",
    re.IGNORECASE,
)
_NEAR = 60


def phones_in(text: str) -> Iterator[tuple[int, int]]:
    """Where each starts and ends."""
    for run in _RUN.finditer(text):
        start, end = run.span()
        before = re.split(r"[!?\n]|(?<=\w{4})\. ", text[max(0, start - _NEAR) : start])[-1]
        is_phone = _is_phone(run[0], before, text[end : end + _NEAR])
        may_run_on = run[0].startswith("+") or not (is_phone or _CALLED_DATA.search(before))
        parts = list(_phones_within(run[0])) if may_run_on and " " in run[0] else []
        if parts:
            yield from ((start + first, start + last) for first, last in parts)
        elif is_phone:
            yield start, end


def _is_phone(written: str, before: str, after: str) -> bool:
    groups = tuple(str(int(f"1{group}"))[1:] for group in re.findall(r"\d+", written))
    digits = "".join(groups)
    if not SHORTEST <= len(digits) <= _LONGEST + 2 or _OTHER_NOTATION.fullmatch(written):
        return False
    if _CALLED_A_PHONE.search(before):
        return not (_UNIT.match(after) or _is_series(groups))
    if "+" in written:
        return _is_international(digits)
    if len(digits) < SHORTEST_UNMARKED - 1 or _UNIT.match(after):
        return False
    is_cued = bool(_INVITES_A_CALL.search(before))
    if _CALLED_AN_ID.search(before):  # "call me about order 4155550132" still names an order
        return is_cued and _is_dialled(groups)
    if _NORTH_AMERICAN.fullmatch(written):
        return True
    if _ROUND.fullmatch(written) or _is_series(groups):
        return False
    if _CALLED_DATA.search(before) and not is_cued:
        return _is_dialled(groups)
    if _SPEAKS_OF_A_PHONE.search(f"{before} {re.split(r'[.!?]', after)[0]}"):
        return any(map(phonenumbers.is_valid_number, _readings(digits)))
    return len(digits) >= SHORTEST_UNMARKED and _is_written_as_a_phone(groups)


def _phones_within(run: str) -> Iterator[tuple[int, int]]:
    """A phone may run on into another number. Only an unmistakable one is picked out."""
    parts, first = [part.span() for part in re.finditer(r"\S+", run)], 0
    while first < len(parts):
        for last in reversed(range(first, min(first + _MOST_PARTS, len(parts)))):
            start, end = parts[first][0], parts[last][1]
            if _is_unmistakable(run[start:end], is_first=first == 0):
                yield start, end
                first = last
                break
        first += 1


def _is_unmistakable(written: str, *, is_first: bool) -> bool:
    if written.startswith("+"):
        return _is_valid_abroad(re.sub(r"\D", "", written)) and _is_phone(written, "", "")
    if is_first and re.match(r"0[1-9]", written):
        return sum(map(str.isdigit, written)) > SHORTEST_UNMARKED and _is_phone(written, "", "")
    return bool(_NORTH_AMERICAN.fullmatch(written))


def _is_series(groups: tuple[str, ...]) -> bool:
    """Numbers that are close to each other, or marks on a short scale."""
    if len(groups) < 3:
        return False
    numbers = list(map(int, groups))
    steps = [later - earlier for earlier, later in pairwise(numbers)]
    is_alike = len(set(map(len, groups))) == 1 and len(groups[0]) > 2
    is_rising = all(0 < step <= 20 for step in steps) and not groups[0].startswith("0")
    return set(numbers) <= {1, 2, 3, 4, 5} or is_rising or (is_alike and max(map(abs, steps)) <= 50)


def _is_valid_abroad(digits: str) -> bool:
    number = _with_country_code(digits)
    return number is not None and phonenumbers.is_valid_number(number)


def _is_international(digits: str) -> bool:
    number = _with_country_code(digits)
    reason = number and phonenumbers.is_possible_number_with_reason(number)
    return reason == phonenumbers.ValidationResult.IS_POSSIBLE and len(digits) > SHORTEST


@lru_cache(maxsize=1024)
def _is_written_as_a_phone(groups: tuple[str, ...]) -> bool:
    digits = "".join(groups)
    if len(digits) > 11 and re.match(r"00[1-9]|011", digits):
        return _is_valid_abroad(digits)
    if re.match(r"0[1-9]", groups[0]):  # no count starts so, and it is how most countries dial
        return any(
            phonenumbers.is_valid_number(number) or len(digits) in (10, 11)
            for number in _readings(digits)
        )
    breaks = set() if len(groups) == len(digits) else _breaks(groups)
    for number in _readings(digits):
        kind = phonenumbers.number_type(number)
        if kind not in _MOBILE and not (breaks and kind == PhoneNumberType.FIXED_LINE):
            continue
        for style in (PhoneNumberFormat.NATIONAL, PhoneNumberFormat.INTERNATIONAL):
            usual = _groups_of(number, style)
            is_whole = "".join(usual) == digits or (kind in _MOBILE and len(digits) == 10)
            if is_whole and (
                breaks == _breaks(usual) or (kind in _MOBILE and _is_plain(breaks, digits))
            ):
                return True
    return False


def _is_dialled(groups: tuple[str, ...]) -> bool:
    """A mobile with its leading zero, in the very groups in which its country writes it."""
    if len(groups) < 2 or not re.match(r"0[1-9]", groups[0]):
        return False
    mobiles = (n for n in _readings("".join(groups)) if phonenumbers.number_type(n) in _MOBILE)
    return any(groups == _groups_of(one, PhoneNumberFormat.NATIONAL) for one in mobiles)


def _groups_of(number: PhoneNumber, style: int) -> tuple[str, ...]:
    return tuple(re.findall(r"\d+", phonenumbers.format_number(number, style)))


def _is_plain(breaks: set[int], digits: str) -> bool:
    """Unbroken, or in a way that people write mobiles everywhere."""
    is_timestamp = len(digits) in (10, 13) and digits.startswith("1")
    return len(digits) >= 10 and not is_timestamp and breaks in (set(), {4, 7}, {5}, {10})


def _breaks(groups: tuple[str, ...]) -> set[int]:
    """Counted from the end, so that a prefix does not move them."""
    return set(accumulate(map(len, reversed(groups[1:]))))


def _readings(digits: str) -> Iterator[PhoneNumber]:
    """As a national number of each region, and as an international one that lacks its plus."""
    for region in _REGIONS.split():
        plan = PhoneMetadata.metadata_for_region(region)
        assert plan is not None
        assert plan.general_desc is not None
        for national in {digits, digits.removeprefix(plan.national_prefix or "")}:
            if len(national) in plan.general_desc.possible_length and national[0] != "0":
                yield PhoneNumber(plan.country_code, int(national))
    if len(digits) > 10 and (number := _with_country_code(digits)):
        yield number


def _with_country_code(digits: str) -> PhoneNumber | None:
    try:
        return phonenumbers.parse("+" + re.sub("^(?:00|011)", "", digits))
    except phonenumbers.NumberParseException:
        return None
