"""Numbers as people write them in English: 20k, 1.5 million, 50,000, five, a dozen."""

import re
from decimal import Decimal

from text_to_num import alpha2digit

NUMBER = (
    r"(?<![\d.,])(?:\d{1,3}(?:[,\u00a0\u202f]\d{3}){1,4}(?!\d)(?:\.\d{1,6})?|\d{1,12}(?:[.,]\d{1,6})?|\.\d{1,6})"
    r"(?:\s?(?:k|m|thousand|million)\b)?(?!\d)"
)
_FACTORS = {"k": 10**3, "thousand": 10**3, "m": 10**6, "million": 10**6, "": 1}
_IDIOMS = {
    "half a dozen": "6",
    "a dozen": "12",
    "two dozen": "24",
    "a couple of": "2",
    "a single": "1",
    "half a million": "500000",
    "a hundred": "one hundred",
    "a thousand": "one thousand",
    "a million": "one million",
}
_IDIOM = re.compile(rf"\b(?:{'|'.join(_IDIOMS)})\b", re.IGNORECASE)
_SCALED = re.compile(r"(?<=\d) (thousand|million)\b", re.IGNORECASE)


def with_digits(text: str) -> str:
    plain = _IDIOM.sub(lambda idiom: _IDIOMS[idiom[0].lower()], text)
    plain = _SCALED.sub(lambda scale: "m" if scale[1].lower() == "million" else "k", plain)
    return "\n".join(alpha2digit(line, "en", threshold=0) for line in plain.split("\n"))


def value_of(written: str) -> Decimal:
    """Of something that NUMBER matched. A comma before three digits groups; any other is a point."""
    digits = written.lower().rstrip("abcdefghijklmnopqrstuvwxyz")
    grouped = digits if digits.startswith("0,") else re.sub(r",(?=\d{3}(?!\d))", "", digits)
    plain = "".join(grouped.split()).replace(",", ".")
    return Decimal(plain) * _FACTORS[written.lower().removeprefix(digits)]


def values_in(text: str) -> list[Decimal]:
    return [value_of(match[0]) for match in re.finditer(NUMBER, with_digits(text), re.IGNORECASE)]
