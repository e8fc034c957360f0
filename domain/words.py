"""Words and quotations, in any script."""

import regex

# A vowel sign, an accent or a joiner belongs to its word. Where a script has no spaces, a word runs
# to the next punctuation: only a dictionary could cut it without cutting through one.
_LETTERS = r"(?:\p{Latin}[\p{Latin}\p{M}]*+|(?:(?!\p{Latin})\p{L}[\p{M}\u200c\u200d]*+)++)"
_WORD = regex.compile(rf"{_LETTERS}(?:['\u2019\u02bc\u00b7\u05f3\u05f4]{_LETTERS})*")

# Languages disagree on which mark opens, so any of a family closes any other.
_FAMILIES = (
    '"\u201c\u201d\u201e\u201f\u2e42\uff02',
    "\u00ab\u00bb",
    "\u2039\u203a",
    "\u300c\u300d\uff62\uff63\ufe41\ufe42",
    "\u300e\u300f\ufe43\ufe44",
    "\u300a\u300b",
    "\u3008\u3009",
    "\u301d\u301e\u301f",
)
_SINGLE = "'\u2018\u2019\u201a\u201b\uff07"  # which are also apostrophes
_QUOTED = regex.compile(
    "|".join(rf"(?<!\d)[{marks}][^{marks}]*[{marks}]" for marks in _FAMILIES)  # 5" is inches
    + rf"|(?<!\w)[{_SINGLE}].*?[{_SINGLE}](?!\w)"
)


def words_in(text: str) -> list[str]:
    return _WORD.findall(text)


def without_quotations(text: str) -> str:
    """Each leaves an empty pair of marks in its place."""
    return _QUOTED.sub('""', text)
