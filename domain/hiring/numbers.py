"""Numbers as people write them in English: 20k, 1.5 million, 50,000, five, a dozen."""

import re
from decimal import Decimal

from text_to_num import alpha2digit

NUMBER = (
    r"(?<![\d.,])(?:[1-9]\d{0,2}(?:(?:[,'\u00a0\u202f]\d{3}){1,4}|(?: \d{3}){1,3}(?![%-]))(?!\d)(?:\.\d{1,6})?"
    r"|[1-9]\d?(?:,\d\d){1,3},\d{3}|\d{1,12}(?:[.,]\d{1,6})?|\.\d{1,6})"
    r"(?: ?(?a:k|m|thousand|million)\b)?(?!\d)"
)
COUNT = (
    rf"(?<![$€£\w-])(?<!per )(?P<count>{NUMBER})(?:\s?(?:[-\u2013]|to|or)\s?(?P<upto>{NUMBER}))?\+?"
)
_FACTORS = {"k": 10**3, "thousand": 10**3, "m": 10**6, "million": 10**6, "": 1}
_IDIOMS = {
    "half a dozen": "6",
    "a dozen": "12",
    "two dozen": "24",
    "three dozen": "36",
    "a couple of": "2",
    "a single": "1",
    "half a million": "500000",
    "half a cent": "0.5 cents",
    "half a dollar": "50 cents",
    "a cent": "1 cent",
    "a penny": "1 cent",
    "a dollar": "1 dollar",
    "a hundred": "one hundred",
    "a thousand": "one thousand",
    "a million": "one million",
    "per hundred": "per one hundred",
    "per thousand": "per one thousand",
}
_IDIOM = re.compile(rf"\b(?a:{'|'.join(_IDIOMS)})\b", re.IGNORECASE)
_SCALED = re.compile(r"(?<=\d) (thousand|grand|million)\b", re.IGNORECASE)
_HUNDREDS = re.compile(r"(?<![\d.,])(\d\d?) hundred\b", re.IGNORECASE)
_HYPHENATED = re.compile(
    r"\b(?:one|two|three|four|five|six|eight|ten|twelve)(?=-(?:day|week|month|person)\b)",
    re.IGNORECASE,
)
_HALF = re.compile(r"(?<=\d)(?: and a half\b| ?½| 1/2\b)", re.IGNORECASE)
_DOLLARS_AND_CENTS = re.compile(
    r"(?<=\d) dollars? (?:(?:and )?(\d\d?) cents?\b|(\d\d)(?= (?:an?|per|each)\b))", re.IGNORECASE
)


def with_digits(text: str) -> str:
    plain = _IDIOM.sub(lambda idiom: _IDIOMS[idiom[0].lower()], text)
    plain = _SCALED.sub(lambda scale: "m" if scale[1].lower() == "million" else "k", plain)
    plain = _HUNDREDS.sub(r"\g<1>00", plain)
    plain = "\n".join(alpha2digit(line, "en", threshold=0) for line in plain.split("\n"))
    plain = _HYPHENATED.sub(lambda word: alpha2digit(word[0], "en", threshold=0), plain)
    plain = _HALF.sub(".5", plain)
    return _DOLLARS_AND_CENTS.sub(lambda cents: f".{cents[1] or cents[2]:0>2} dollars", plain)


def value_of(written: str) -> Decimal:
    """Of something that NUMBER matched. A comma before three digits groups; any other is a point."""
    digits = written.lower().rstrip("abcdefghijklmnopqrstuvwxyz")
    grouped = (
        digits if digits.startswith("0") else re.sub(r",(?=(?:\d\d,)*\d{3}(?!\d))", "", digits)
    )
    plain = "".join(grouped.split()).replace("'", "").replace(",", ".")
    return Decimal(plain) * _FACTORS[written.lower().removeprefix(digits)]


def range_of(low: str, high: str | None) -> tuple[Decimal, Decimal]:
    """In "5-10k" the k is for both ends. Without a high end, that is zero."""
    least, most = value_of(low), value_of(high or "0")
    shares_scale = (high or "").lower().endswith("k") and least * 1000 <= most
    return least * 1000 if shares_scale else least, most


def values_in(text: str) -> list[Decimal]:
    return [value_of(match[0]) for match in re.finditer(NUMBER, with_digits(text), re.IGNORECASE)]
