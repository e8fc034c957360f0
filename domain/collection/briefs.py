"""A job's instructions: the rules for their wording, and the title and tags that follow."""

import re

import regex

from domain.english import can_be_verb, is_english
from domain.errors import InvalidInstructions
from domain.media.media import Modality
from domain.model import Model
from domain.text import is_blank
from domain.words import without_quotations, words_in

MAX_SUBJECT_CHARACTERS = 200
MAX_TAGS = 8

_LEADS = {
    Modality.IMAGE: "Take a picture of",
    Modality.VIDEO: "Take a video of",
    Modality.AUDIO: "Record",
    Modality.TEXT: "Write",
}
_OWN_LEAD = {
    Modality.IMAGE: r"(?:(?:take|snap|shoot) )?(?:an? )?(?:picture|photo|photograph)s? of",
    Modality.VIDEO: r"(?:(?:take|record|shoot|film) )?(?:an? )?(?:video|clip)s? of|record",
    Modality.AUDIO: r"record",
    Modality.TEXT: r"write",
}
# Instructions that open like this are a sentence or a heading already, and get no lead.
_NEEDS_NO_LEAD = re.compile(
    r"(?:describe|explain|recite|rewrite|say|sing|speak|suggest|summari[sz]e|transcribe|translate"
    r"|pronounce|imitate|introduce|imagine|narrate|pretend|read|tell|write)\b[ :,]"
    r"|(?:[\w-]+,? ){1,3}(?:photos|pictures|videos|recordings) of |.*\?$",
    re.IGNORECASE,
)
_ASIDE = re.compile(r"(?:\w+ly,?|(?:in|using|with|for|from|as) [^,]+,) ", re.IGNORECASE)
# After a verb, these start its object: "clap your hands".
_OBJECT = re.compile(r"(?:an?|the|your|yourself|us|me|this|these|something|how|why|what)\b", re.I)
# These follow a noun as often: "count to ten", but "rain on a roof".
_COMPLEMENT = re.compile(
    r"(?:about|aloud|along|around|at|back|backwards?|down|for|from|in|into|like|on|out|through|to"
    r'|up|with|one|two|three|four|five|ten|once|twice|some|each|every|\d+|\w+ly)\b|"',
    re.IGNORECASE,
)
_ASKED_OF_PEOPLE = frozenset(
    """answer ask capture clap compose cough count film give hum knock label laugh list make
    mimic name photograph play read repeat share shout show spell take talk walk whisper
    whistle""".split()  # noqa: SIM905
)
# What follows a word that could be a verb, but is a noun here: "Dog barking", "Rain on a roof".
_AFTER_A_NOUN = re.compile(r"\w+ing\b|(?:sounds?|noises?)\b")
_MAY_FOLLOW_A_NOUN = re.compile(r"\S*$|(?:on|in|at|of|from|and) |.*\b(?:sound|noise|laughter)s?\b")
# Too little to tell a language by.
_LONE_WORD = re.compile(r"(?:an? |the )?[a-z'-]+", re.IGNORECASE | re.ASCII)
_NOT_VERBS = frozenset(["down", "inside", "near", "off", "out", "over", "round", "up", "like"])
_DETERMINER = re.compile(r"(?:An?|The|Your|Yourself|Some|Any|One|Two|Three) ")

_NEGATIVE = re.compile(
    r"\b(?:no|not|never|without|avoid(?:s|ed|ing)?|except|excluding|cannot|neither|nor|dont"
    r"|\w+n['\u2019]t)\b",
    re.IGNORECASE,
)
_ORIENTATION = re.compile(r"\b(?:vertical|horizontal|landscape|portrait)\b", re.IGNORECASE)
_BRACKET = re.compile(r"[()\[\]{}<>]")
# A full stop after a word and before a capital. "St. Mary", "J. Smith" and "U.S. Route" have none.
_SENTENCE_BREAK = re.compile(r"\b(?:[a-z]{3,}(?<!approx)|[A-Z]{3,})[.!?] [A-Z]")

_SHORT_WORDS_MATTER = regex.compile(r"[\p{Han}\p{Hangul}\p{Katakana}]")
_PLAIN_WORDS = frozenset(
    """about above across after against all aloud along and any are around been before behind being
    below beside between both but can clip clips describe does down during each every few for from
    had has have her here his how image images inside into its just like made many more most much
    near off one onto other our out over own photo photos picture pictures please same she short
    showing some such take taken than that the their them then there these they this those three
    through two under using very video videos was were what when where which while who whose why
    will with you your yours yourself""".split()  # noqa: SIM905
)


class Brief(Model):
    instructions: str
    title: str
    tags: tuple[str, ...]


def write_brief(instructions: str, modality: Modality, language: str | None = None) -> Brief:
    """`language` is that of the work. Its instructions are often in English all the same."""
    if len(instructions.strip().splitlines()) > 1:
        raise InvalidInstructions("instructions must be a single sentence, with no line break")
    instructions = " ".join(instructions.split())
    request = re.sub(r"(?i)^please,? ", "", instructions)
    lead = re.match(rf"(?:{_OWN_LEAD[modality]})(?: |$)", request, re.IGNORECASE)
    subject = request[lead.end() :] if lead else request
    _check_length(subject)
    own_words = without_quotations(subject)
    if _BRACKET.search(own_words):
        raise InvalidInstructions("instructions cannot contain brackets or parentheses")
    is_expected = language in (None, "en")
    is_lone = is_expected and _LONE_WORD.fullmatch(subject)
    if not (lead or is_lone or is_english(own_words, is_expected=is_expected)):
        return Brief(instructions=instructions, title=instructions, tags=_tags(subject))
    _check_english(own_words)

    if not lead and _stands_alone(own_words, modality):
        title = subject[0].upper() + subject[1:]
    elif _DETERMINER.match(subject):
        title = f"{_LEADS[modality]} {subject[0].lower()}{subject[1:]}"
    else:
        title = f"{_LEADS[modality]} {subject}"
    return Brief(instructions=instructions, title=title, tags=_tags(subject))


def _check_length(subject: str) -> None:
    if is_blank(subject):
        raise InvalidInstructions("instructions cannot be empty: describe what you want")
    if len(subject) > MAX_SUBJECT_CHARACTERS:
        raise InvalidInstructions(
            f"instructions are {len(subject)} characters; the limit is {MAX_SUBJECT_CHARACTERS}"
        )


def _check_english(words: str) -> None:
    if word := _NEGATIVE.search(words):
        raise InvalidInstructions(
            f'instructions must be positive only: drop "{word[0]}" and describe what you want'
        )
    if word := _ORIENTATION.search(words):
        raise InvalidInstructions(
            f'instructions cannot name an orientation: drop "{word[0]}" and set media_orientation'
        )
    if _SENTENCE_BREAK.search(words):
        raise InvalidInstructions("instructions must be a single sentence")


def _stands_alone(words: str, modality: Modality) -> bool:
    aside = _ASIDE.match(words)
    return _is_order(words, modality) or bool(aside and _is_order(words[aside.end() :], modality))


def _is_order(words: str, modality: Modality) -> bool:
    if _NEEDS_NO_LEAD.match(words):
        return True
    first, _, rest = words.partition(" ")
    verb = first.lower().rstrip(":,")
    if not verb or verb in _NOT_VERBS or not can_be_verb(verb):
        return False
    is_heard_or_read = modality in (Modality.AUDIO, Modality.TEXT)
    is_a_noun = _AFTER_A_NOUN.match(rest) or (
        verb not in _ASKED_OF_PEOPLE and _MAY_FOLLOW_A_NOUN.match(rest)
    )
    if first.istitle() and is_heard_or_read and not is_a_noun:
        return True  # "Make animal noises", but not "Rain sounds"
    is_likely = verb in _ASKED_OF_PEOPLE or (first.istitle() and modality is Modality.VIDEO)
    return bool(_OBJECT.match(rest) or (is_likely and _COMPLEMENT.match(rest)))


def _tags(subject: str) -> tuple[str, ...]:
    # Case is not folded, which would respell German and Greek. A dotted I would keep its dot twice.
    lower = subject.replace("\u0130", "i").lower().replace("\u2019", "'")
    words = dict.fromkeys(word.removesuffix("'s") for word in words_in(lower))
    weighty = (word for word in words if len(word) >= 3 or _SHORT_WORDS_MATTER.match(word))
    return tuple(word for word in weighty if word not in _PLAIN_WORDS)[:MAX_TAGS]
