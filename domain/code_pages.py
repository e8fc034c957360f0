"""Which of the code pages from before Unicode some bytes are in. The detector is Firefox's."""

import re
from typing import NamedTuple

from chardetng_py.detector import EncodingDetector

WESTERN = "windows-1252"

_LATIN = re.compile(r"windows-125[02478]|iso-8859-(?:2|4|13)")
# The detector gives the web's names, which stand for what Windows writes.
_IN_PYTHON = {
    "shift_jis": "cp932",
    "euc-kr": "cp949",
    "big5": "cp950",
    "gbk": "gb18030",
    "windows-874": "cp874",
    "ibm866": "cp866",
}
_ALIKE = ("gb18030", "cp949", "cp950", "euc-jp")  # what is valid in one mostly is in the others
_LIKE_CYRILLIC = ("windows-1253", "iso-8859-7", "windows-1255", "iso-8859-8", "cp874")

_MIN_LETTERS = 3  # different ones, for a reading to be preferred to the Western one
_SURE_BYTES = 12  # beyond ASCII, in a script other than Latin
_SURE_VARIETY = 6
_SURE_CHARACTERS = 12  # different ones, in the code pages that are alike
_SURE_WORDS = 8  # different ones with accents, in Latin

_ASCII = bytes(range(128))
_KANA = re.compile("[\u3041-\u30fa]")
_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
_SMALL_ACCENTED = re.compile(rb"[\xe0-\xff]")


class CodePage(NamedTuple):
    name: str
    is_sure: bool

    @property
    def is_latin(self) -> bool:
        return _LATIN.fullmatch(self.name) is not None


def code_page_of(sample: bytes) -> CodePage:
    """The sample may end inside a character."""
    name, high = _detect(sample), sample.translate(None, _ASCII)
    if _LATIN.fullmatch(name):
        return _latin_page(sample, name, bytes(set(high)))
    letters = {one for one in sample.decode(name, errors="ignore") if not one.isascii()}
    variety = max(len(letters), len(set(high)))
    if variety < _MIN_LETTERS:
        return CodePage(WESTERN, is_sure=False)
    if name in _ALIKE and not any(map(_KANA.match, letters)):
        rows = {one.encode(name, errors="replace")[0] for one in letters}  # an alphabet has one
        return CodePage(name, len(letters) >= _SURE_CHARACTERS and len(rows) >= _SURE_VARIETY)
    enough = _SURE_BYTES * (4 if name in _LIKE_CYRILLIC else 1)
    return CodePage(name, len(high) >= enough and variety >= _SURE_VARIETY)


def _detect(sample: bytes) -> str:
    detector = EncodingDetector()
    detector.feed(sample, last=False)
    name = detector.guess(tld=None, allow_utf8=False).lower()
    return _IN_PYTHON.get(name, name)


def _latin_page(sample: bytes, name: str, high: bytes) -> CodePage:
    """These differ in only a few letters. The detector can take Icelandic's for Croatian's."""
    readings = (high.decode(one, errors="replace") for one in (name, WESTERN))
    differences = sum(own != western for own, western in zip(*readings, strict=True))
    if differences >= _MIN_LETTERS and not _is_icelandic(high):
        return CodePage(name, _has_enough_accents(sample))
    return CodePage(WESTERN, not differences and _has_enough_accents(sample))


def _is_icelandic(high: bytes) -> bool:
    letters = set(high.decode(WESTERN, errors="ignore"))
    return "ð" in letters and not letters.isdisjoint("áíóú")


def _has_enough_accents(sample: bytes) -> bool:
    """The old Mac and DOS code pages, which the detector lacks, have theirs at other bytes."""
    words = {word for word in _WORD.findall(sample) if not word.isascii()}
    accented = sum(bool(_SMALL_ACCENTED.search(word)) for word in words)
    return accented >= max(_SURE_WORDS, len(words) / 2)
