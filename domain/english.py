"""Whether a few words are English, and whether they give an order.

A language detector takes "a piano" for Italian and "a llama" for Quechua, so this goes by a
dictionary. When it is in doubt it says no, since nothing is then refused or added.
"""

from collections.abc import Mapping
from functools import cache

import regex
from spellchecker import SpellChecker

from domain.words import words_in

_COMMON = 2000  # uses, by the dictionary's count
_COMMON_IF_SHORT = 100_000
_ONLY_ENGLISH = frozenset(["the", "of", "and", "at", "you", "your", "with", "without", "from"])
# The dictionary's sources quote other languages, so it has their commonest words.
_BORROWED = regex.compile(r"al|del?|d[iu]|e[ln]?|een|il|l[ae]s?|o|que|[st]u|um|una?|y")
_LATIN = regex.compile(r"\p{Latin}")
_WIDE = regex.compile(r"[\p{Han}\p{Hiragana}\p{Katakana}\p{Line_Break=Complex_Context}]")
_BRITISH = ((r"our", "or"), (r"re(?=s?$)", "er"), (r"is(?=e|ing|ation)", "iz"))


def is_english(text: str, *, is_expected: bool = True) -> bool:
    """If another language is expected, it takes twice the evidence."""
    words = words_in(text.lower() if text.isupper() else text)
    weights = [_weight(word, is_first=not place) for place, word in enumerate(words)]
    pro, contra = sum(w for w in weights if w > 0), -sum(w for w in weights if w < 0)
    return (pro > contra or not contra) if is_expected else pro > 2 * contra


def can_be_verb(word: str) -> bool:
    word = word.lower()
    stems = (word, word.removesuffix("e"), word + word[-1])
    return any(f"{stem}ing" in _dictionary() for stem in stems) and word in _dictionary()


def _weight(word: str, *, is_first: bool) -> float:
    """How far it speaks for English, or below zero, against."""
    if not _LATIN.match(word):
        return -max(1, len(_WIDE.findall(word)) / 2)  # with no spaces, it is many words
    plain = word.lower().replace("\u2019", "'").removesuffix("'s")
    if plain in _ONLY_ENGLISH or (is_first and plain in ("a", "an")):
        return 1.5
    if _BORROWED.fullmatch(plain):
        return -1.5 if word.islower() else -0.5 if is_first else 0
    spellings = [plain, *(regex.sub(theirs, ours, plain) for theirs, ours in _BRITISH)]
    uses = max(_dictionary().get(one, 0) for one in spellings)
    if not uses:  # with a capital, it may be a name
        return -1 if word[0].islower() else -0.5 if is_first else 0
    if len(plain) <= 3:
        return 0.5 if uses >= _COMMON_IF_SHORT and len(plain) == 3 else 0
    return 1 if uses >= _COMMON else 0.25


@cache
def _dictionary() -> Mapping[str, int]:
    counts: Mapping[str, int] = SpellChecker().word_frequency.dictionary
    return counts
