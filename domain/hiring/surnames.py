"""Finds a surname where it is used as a name, since many are also words: Do, White, Archer."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import cache

from english_words import get_english_words_set

from domain.english import is_english

_PARTICLE = re.compile(r"de[lnr]?|della|d[iaou]|dos|l[ae]|v[ao]n|[ae]l|bin|mc|st|jr|sr")
_PLAIN_LETTERS = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "\u0131": "i", "æ": "ae", "œ": "oe"})
_WITHOUT_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"})
_SHORTEST_FOUND_IN_PIECES = 5
_SHORTEST_FOUND_INSIDE_A_WORD = 6
_LONGEST_ALWAYS_A_WORD = 3  # in some language
_NEAR = 40
_LETTER = r"[^\W\d_]"

_INTRODUCED = re.compile(
    r"\b(?:mrs?|ms|miss|mx|dr|prof|sra?|herr|frau|(?:sur|last |family |my |full )name(?:'s| is)?"
    r"|(?:regards|sincerely|signed)|(?:search for|google|look up|ask for)(?! (?:an?|the) ))\W{1,3}$"
)
_HONORIFIC = re.compile(
    r" ?(?:先生|女士|小姐|老[师師]|さん|さま|様|氏|君|くん|ちゃん|씨(?!앗)|님|선생)"
)
_CLAIMED = re.compile(r" is my (?:sur|last |family )?name")
_STARTS_A_SENTENCE = re.compile(r"(?:^|[.!?:\n])[\s\"'(*\u2022-]*$")
# At the start of a sentence a capital says nothing, so what follows has to suit a person.
_ACTS = re.compile(
    r"['\u2019]s\b|\s*$| (?:here|speaking|and i|has|had|did|does|was|always|never|works|delivers|is (?:an?|very|great|excellent)|worked|delivered|finished|completed|labell?ed)\b"
)
_IN_A_LIST = re.compile(r"\w [A-Z][a-z]+(?:,| or| and) $|[.?!] [A-Z][a-z]+ or $")
# These make up sentences, so a capital makes one a name only at the end of a phrase.
_GRAMMAR = {"an", "as", "be", "by", "can", "do", "go", "he", "her", "in", "is", "may", "me", "my", "no", "oh", "on", "or", "she", "so", "the", "to", "will", "you"}  # fmt: skip
_NOT_OF_A_PERSON = re.compile(
    r"\b(?:an?|the|in|on|of|until|since|early|late|next|last|as|class|label|colou?r|select|choose|pick|click|press|\d+(?:st|nd|rd|th)?) $|[\"'\u201c]$"
)


class Surname:
    def __init__(self, surname: str, first_name: str) -> None:
        self._spellings = _spellings_of(surname)
        rules = map(_rule_for, sorted(self._spellings, key=len, reverse=True))
        self._rule = re.compile("|".join(rules)) if self._spellings else None
        given = "|".join(_parts_of(first_name)) or "(?!)"
        self._after_first_name = re.compile(rf"(?<!{_LETTER})(?:{given})(?: \w\.?)?[ ._-]?$")
        self._before_first_name = re.compile(
            rf"(?:, |[ ._-]| (?:van|thi) )?(?:{given})(?!{_LETTER})"
        )
        self._ends_in_first_name = re.compile(rf"(?:{given}|姓|名字は) ?$")
        self._starts_with_first_name = re.compile(rf",? ?(?:{given})")
        self._initial = folded(first_name)[0][:1]

    def uses_in(self, text: str) -> Iterator[tuple[int, int]]:
        """Where each starts and ends."""
        plain, places = folded(text)
        for match in self._rule.finditer(plain) if self._rule else ():
            start, end = places[match.start()], places[match.end()]
            before, after = text[max(0, start - _NEAR) : start], text[end : end + _NEAR]
            if self._is_a_name(before, text[start:end], after):
                yield start, end

    def _is_a_name(self, before: str, written: str, after: str) -> bool:
        earlier, name, later = (folded(part)[0] for part in (before, written, after))
        if _is_unspaced(name):
            return len(name) > 1 or self._is_beside_a_name(earlier, later)
        if earlier[-1:].isalpha() or later[:1].isalpha():
            return self._is_in_a_handle(earlier, name, later)
        if first_name := self._after_first_name.search(earlier):
            # In "can Minh do it", only one of the two has a capital.
            is_unlike = (
                name in _GRAMMAR
                and written.islower()
                and not before[-len(first_name[0]) :].islower()
            )
            return not is_unlike
        if self._before_first_name.match(later) and (written[0].isupper() or name not in _GRAMMAR):
            return True
        if _INTRODUCED.search(earlier) and (written[0].isupper() or not _goes_on(name, later)):
            return True
        if (
            _CLAIMED.match(later)
            or re.search(r"[@_]$|\w\.\w+/$", earlier)
            or re.match(r"\d\d", later)
        ):
            return True
        if not _is_a_word(name):
            if written.islower() and name in self._spellings:
                return not _may_be_a_foreign_word(f"{before} {after}")
            return (
                written[0].isupper()
                or not all(map(_is_a_word, name.split()))
                or _is_spelled_out(name)
            )
        return written[0].isupper() and _is_capitalised_as_a_name(before, written, after)

    def _is_beside_a_name(self, earlier: str, later: str) -> bool:
        """One character is also a word, or a part of many."""
        return bool(
            self._ends_in_first_name.search(earlier)
            or self._starts_with_first_name.match(later)
            or _INTRODUCED.search(earlier)
            or _HONORIFIC.match(later)
        )

    def _is_in_a_handle(self, earlier: str, name: str, later: str) -> bool:
        """As in samarcher and sarcher92, but not in researcher."""
        start = re.split(r"[\W\d_]", earlier)[-1]
        end = re.split(r"[\W\d_]", later)[0]
        if _is_a_word(start + name + end):
            return False
        if (start and self._after_first_name.search(start)) or self._before_first_name.fullmatch(
            end
        ):
            return not end or not start or len(name) >= _SHORTEST_FOUND_IN_PIECES
        if start == self._initial and not end:
            return later[:1].isdigit() or earlier.removesuffix(start).endswith(("@", "/"))
        return len(name) >= _SHORTEST_FOUND_INSIDE_A_WORD and not _is_a_word(name)


def _goes_on(name: str, later: str) -> bool:
    """A word that other words follow, as in "search for white cars"."""
    return _is_a_word(name) and bool(re.match(r" (?!and\b|on\b)\w", later))


def _may_be_a_foreign_word(around: str) -> bool:
    """There is a dictionary only for English, so it can clear no word of another language."""
    return any(map(str.isalpha, around)) and not is_english(around, is_expected=False)


def _is_spelled_out(name: str) -> bool:
    return all(len(piece) == 1 for piece in name.split())


def _is_a_word(letters: str) -> bool:
    if not (letters.isascii() and letters.isalpha()):
        return False
    stems = {letters, letters.removesuffix("s")}
    return len(letters) <= _LONGEST_ALWAYS_A_WORD or not stems.isdisjoint(_dictionary())


@cache
def _dictionary() -> set[str]:
    """Webster's Second, in which a proper name has a capital."""
    return {word for word in get_english_words_set(["web2"]) if word.islower()}


def _is_capitalised_as_a_name(before: str, written: str, after: str) -> bool:
    if written.lower() in _GRAMMAR and not re.match(r"[,.]|\s*$", after):
        return False
    if _STARTS_A_SENTENCE.search(before) and not re.search(r"\b[A-Z]\. $", before):
        return bool(_ACTS.match(after.lower())) or re.fullmatch(r"[.!]\s*", after) is not None
    is_in_a_title = re.match(r"[ -](?!I\b)[A-Z]| \d", after)  # White House, DO NOT, May 5
    is_shouted = written.isupper() and re.search(r"\b[A-Z]{2,} $", before)
    return not (
        is_in_a_title
        or is_shouted
        or _IN_A_LIST.search(before)
        or _NOT_OF_A_PERSON.search(before.lower())
    )


def _parts_of(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", folded(unicodedata.normalize("NFKC", name))[0])


def _spellings_of(surname: str) -> set[str]:
    """The whole of it and each part, with Müller also as Mueller."""
    lower = unicodedata.normalize("NFKC", surname).lower()
    names = set()
    for parts in map(_parts_of, (lower, lower.translate(_WITHOUT_UMLAUTS))):
        names |= {"".join(parts), *(part for part in parts if not _PARTICLE.fullmatch(part))}
    return {name for name in names if len(name) > 1 or (name and _is_unspaced(name))}


def _rule_for(name: str) -> str:
    """A short name is found whole or spelled out, since "I to" is not Ito."""
    if _is_unspaced(name):
        return " ?".join(name)
    spaced = (r"[\W_]{0,3}" if len(name) >= _SHORTEST_FOUND_IN_PIECES else r"[\W_]{1,3}").join(name)
    return rf"{name}|(?<!{_LETTER}){spaced}(?!{_LETTER})"


def _is_unspaced(name: str) -> bool:
    """In such a script, one character can be a whole name."""
    return bool(name) and unicodedata.east_asian_width(name[0]) == "W"


def folded(text: str) -> tuple[str, Sequence[int]]:
    """Without case or accents, and where in the text each character of that, and its end, is."""
    if text.isascii():
        return text.lower(), range(len(text) + 1)
    letters = [(place, letter) for place, c in enumerate(text) for letter in _bare(c)]
    return "".join(letter for _, letter in letters), [*(place for place, _ in letters), len(text)]


def _bare(character: str) -> str:
    if character.isdecimal():
        return str(int(character))
    if _is_unspaced(character):
        return character
    parts = unicodedata.normalize("NFD", character.casefold()).translate(_PLAIN_LETTERS)
    return "".join(c for c in parts if unicodedata.category(c)[0] != "M")
