"""What a brief says plainly. Nothing less may set money or shut people out.

A value is plain when its clause has one of its field's few forms, when no hedge governs it, and
when no other plain statement gives another value. Wording that no form knows is never plain.
"""

import re
from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate, islice
from typing import NamedTuple

from domain.hiring.numbers import with_digits
from domain.hiring.vocabulary import PERSON, rule

MAX_MENTIONS = 500  # of one field

# The parts that forms are made of.
_REQUIREMENTS = r"^(?:\w+ )?(?:requirements?|qualifications|required|eligibility|note|important|must[- ]haves?|who \w+ \w+|about you): "
START = rf"(?:^|{_REQUIREMENTS})"
SEEKING = (
    r"(?:(?:^|: |\band )(?:(?:we|i|hey|hi|now|\w+ly|also|will|would|(?:this|the|our) (?:project|team|job)) )*"
    r"|\b(?:is|are|am|we're|i'm) (?:now |\w+ly )?)"
    r"(?:(?:need|want|looking|like) to )?(?:needs?|hiring|hire|seek(?:s|ing)?|looking for|want(?:ed)?|recruit(?:ing)?|requires?):? "
)
_LINK = r"of|to|for|by|in|on|at|with|and|or|per|from|who|that|an?|the|our|their|each|most|many|some|other|all|\w*[^su\W]s"
QUALITIES = rf"(?:(?!(?:{_LINK})\b(?!-))(?:[a-z]|[23]d\b)[\w'./-]{{0,30}},? (?:(?:and|or) (?=(?-i:[A-Z])))?){{0,4}}?"
PEOPLE = rf"(?:(?:{PERSON})s?|people|folks|individuals|residents)\b"
WHO = rf"(?:an? |\d+ )?{QUALITIES}{PEOPLE}"
MUST = rf"(?:{START}|\band )(?:you |(?:all |the )?{WHO} )?(?:(?:must|should|(?:will )?(?:need|have) to|are required to) (?:[\w ]+ and )?)"
GOES_ON = r"(?: only)?(?:$|:| (?:to|for|who|with|at|needed|wanted|required|(?:is|are) (?:needed|wanted|required|enough))\b)"

_NEGATION = r"no|not|non|never|nor|neither|cannot|\w+n't|except|exclud\w+|outside|without|ineligible|unable|other than"
_SOFTENING = (
    r"prefer\w*|ideal\w*|option\w*|desir\w+|nice|good to have|a (?:\w+ )?plus|bonus|advantage\w*|asset|helpful|priority"
    r"|if|unless|might|could|maybe|perhaps|most(?:ly)?(?<!at most)|mainly|primarily|typical\w*|usually|average"
    r"|^(?:example|sample)s?(?: \w+)?(?=:|$)|examples?(?=:|$)|^about (?:us|the company)$|^who we are|for (?:example|instance)|e\.g|such as|previous(?:ly| \w+:)|formerly|last (?:time|year|round)"
)
_HEDGE = rule(rf"\b(?:{_NEGATION}|{_SOFTENING})\b")
# A clause that hedges the rest of its sentence, and one that hedges the clause before it.
_CONDITION = rule(
    rf"\s*(?:(?:{_SOFTENING})\W*$|(?:if|unless|when|once|after|during|e\.g|(?:for )?example|for {QUALITIES}{PEOPLE})\b)"
)
_AFTERTHOUGHT = rule(
    rf"\s*(?:but |though )?(?:(?:\w+ly )?(?:{_SOFTENING})(?: but .*)?\W*$|(?:if|unless|except|excluding|not (?:required|needed|necessary|essential))\b)"
)
_SENTENCE_END = re.compile(
    r"(?<=[.!?;])(?<!\b[ei]\.[ge]\.)(?<![Aa]pprox\.)(?<!\bRs\.)(?:(?<!U\.[SK]\.) | (?=[A-Z$\d]))"
)
_CLAUSE_END = re.compile(
    r",(?!\d)|[|\u2022\u00b7\u2014]| [-\u2013] |[.!?;]$| (?:and|but) (?=we |you |are )|\((?![^()]*\): )|\)(?!: )"
)
_NEXT_POINT = rule(r"(?<! a) (?:plus|with|and|but|who|anywhere|to(?<!nice to)|\+) ")
_BULLET = re.compile(r"(?:[^\w\s$£¥\u20a0-\u20bf~(.#]{1,3} |[*\u2022]|-(?![\d$])|\d\d?[.)] ) ?")
_TITLE = rule(r"(?!no )[^\d:]{1,50}[^\d:.!?]")
_MARKS = str.maketrans("\u2010\u2011\u2012\u2212\u2019", "----'", "*")
_REACH = 200  # characters on each side of a value


class Sentence(NamedTuple):
    words: str  # as it was written
    text: str  # with its numbers in digits
    heading: str


class Form:
    """The words that lead up to a value in its clause, and those that follow it."""

    def __init__(self, before: str, after: str = "") -> None:
        self._before, self._after = rf"(?i)(?:{before})$", rf"(?i){after}"

    def fits(self, leads: tuple[str, ...], after: str) -> bool:
        return bool(re.match(self._after, after)) and any(
            re.search(self._before, one) for one in leads
        )


class Mention:
    """A value in its sentence."""

    def __init__(self, sentence: Sentence, match: re.Match[str]) -> None:
        self.match, self.heading = match, sentence.heading
        start = max(0, match.start() - _REACH)
        self.words = sentence.words[start : match.end() + _REACH]
        self.lead = ("\u2026" if start else "") + sentence.text[start : match.start()]
        self.tail = sentence.text[match.end() : match.end() + _REACH]
        *earlier, before = _CLAUSE_END.split(self.lead)
        after, following = [*_CLAUSE_END.split(self.tail), ""][:2]
        self.before, self.after = before.lstrip(), after.rstrip()
        self.own_words = f"{self.before} {_NEXT_POINT.split(self.after)[0]}"
        self.is_hedged = bool(
            _HEDGE.search(self.own_words)
            or _HEDGE.search(self.heading)
            or any(map(_CONDITION.match, earlier))
            or _AFTERTHOUGHT.match(following)
        )

    def is_plain(self, *forms: Form) -> bool:
        """A heading can begin the form that a line under it ends."""
        leads = (self.before, self.lead, f"{self.heading}: {self.before}")
        return not self.is_hedged and any(form.fits(leads, self.after) for form in forms)


class Brief:
    def __init__(self, text: str) -> None:
        self.text = text
        self.sentences = list(_sentences(text))

    def mentions(self, value: re.Pattern[str]) -> list[Mention]:
        found = (Mention(one, at) for one in self.sentences for at in value.finditer(one.text))
        return list(islice(found, MAX_MENTIONS))

    def sentences_with(self, quote: str) -> list[str]:
        """Those that a quotation runs over, where it first stands."""
        said = [one.words.casefold() for one in self.sentences]
        quoted = " ".join(one.words for one in _sentences(quote)).casefold()
        if not quoted or (start := " ".join(said).find(quoted)) < 0:
            return []
        ends = list(accumulate(len(one) + 1 for one in said))
        first, last = bisect_right(ends, start), bisect_right(ends, start + len(quoted) - 1)
        return [one.words for one in self.sentences[first : last + 1]]


def _sentences(text: str) -> Iterator[Sentence]:
    """A heading governs the list or the paragraph under it."""
    heading, last = "", ""
    for written in text.splitlines():
        line = " ".join(written.replace("**", "").split())
        bullet = _BULLET.match(line)
        line = line[bullet.end() if bullet else 0 :].translate(_MARKS).lstrip("# ")
        kind = "bullet" if bullet else "field" if ": " in line[:30] else "text" if line else ""
        if last != "heading" and kind != last and (last == "bullet" or kind in ("", "field")):
            heading = ""
        parts = _SENTENCE_END.split(line)
        yield from (Sentence(one, with_digits(one), heading.rstrip(":")) for one in parts if one)
        if line.endswith(":") or (not bullet and heading[-1:] != ":" and _TITLE.fullmatch(line)):
            heading, last = parts[-1][-_REACH:], "heading"
        elif line:
            last = kind
