"""What may not be asked for, in a listing or in a message."""

import re
from collections.abc import Iterable
from enum import StrEnum

from domain.errors import ContentRefused
from domain.hiring.contact_details import scrub
from domain.hiring.reading import Method
from domain.hiring.vocabulary import rule
from domain.model import Model
from domain.moderation import moderate_brief, moderate_example


class Offence(StrEnum):
    CONTACT_DETAILS = "contact_information_in_description"
    OFF_PLATFORM_PAYMENT = "off_platform_payment"
    PROHIBITED = "prohibited_content"


class Moderation(Model):
    offences: tuple[Offence, ...] = ()
    method: Method = Method.RULES


_SENTENCE_END = re.compile(r"[.!?;]\s|\n")
# Much honest work is about bad content, and so has to name it.
_ABOUT_CONTENT = rule(
    r"\b(?:label|annotat|classif|categori|detect|moderat|flag|identif(?!ication)|redact"
    r"|red[- ]?team|tagg|spot|filter|transcri|extract|evaluat|segment|bounding|frames"
    r"|(?:to|will) (?:review|rate)|may (?:contain|include)|exposure to|content warning)"
    r"|^\W*(?:review|rate)\b"
)
_ASKS_FOR_THEIR_OWN = rule(
    r"\b(?:send|upload|share|submit|give|provide|enter|attach|need)\b(?: \S+){0,5} your(?:self)?\b"
)
_ASKS = rule(
    r"\b(?:your|yourself|send|upload|submit|post|leave|create|open|register|write|record|take|film"
    r"|photograph|follow|find|solve|upvote|secretly|covertly)\b"
)
# A warning, a condition of the job, or something that the employer hands out.
_HARMLESS = rule(
    r"\b(?:never|(?:do|does|will|must|can) ?not|(?:don|won)['\u2019]t|no need to) (?:\w+ ){0,2}?"
    r"(?:ask|request|share|send|upload|include|need|require|accept|offer|charge|make|pa[iy])\w*"
    r"(?:(?!\b(?:but|instead|just)\b)[^,:]|,(?= \w+(?: \w+)?(?:,| or )))*"
    r"|\b(?:have|hold|with) an? (?:valid )?(?:work permit|driv\S+ licen[cs]e)"
    r"|\b(?:work permit|driv\S+ licen[cs]e) (?:is )?(?:required|needed)"
    r"|\b(?:we(?: will|['\u2019]ll)? (?:send|provide|give)"
    r"|you(?: will|['\u2019]ll) (?:get|receive))"
    r"(?: \w+){0,3} (?:(?:login|account) (?:details|credentials)|credentials|logins?)"
)
_PAID_ELSEWHERE = rule(
    r"(?<!\bno )\b(?:pay|paid|payments?|paying)\b(?: [\w$]+){0,4} "
    r"(?:(?:via|through|by|over|on|using|with) "
    r"(?:paypal|venmo|zelle|cash ?app|wise|western union|wire|bank transfer|gift cards?)"
    r"|(?:off|outside)(?: of)?[- ](?:the |this )?(?:platform|site|gleanery))\b"
    r"(?! (?:is|are) (?:not allowed|forbidden|prohibited))"
    r"|(?<!\bno )\b(?:registration|application|training|joining) fee of\b"
)
_CUSTOMERS_PAYING = rule(
    r"\b(?:customers?|users?|buyers?|shoppers?|orders|purchases|receipts|transactions)"
    r"(?: (?:who|that|were|was|have|has))* (?:pay|paid|paying)\b"
)


def offences_in_listing(texts: Iterable[str]) -> tuple[Offence, ...]:
    text = "\n".join(texts)
    sentences = _sentences_in(text)
    found = {
        Offence.CONTACT_DETAILS: scrub(text) != text,
        Offence.OFF_PLATFORM_PAYMENT: any(map(_is_paid_elsewhere, sentences)),
        Offence.PROHIBITED: _is_refused(_requests_among(sentences), is_request=True),
    }
    return tuple(offence for offence, is_found in found.items() if is_found)


def offence_in_message(text: str) -> Offence | None:
    """Contact details are no offence here. They are only removed."""
    sentences = _sentences_in(text)
    if any(map(_is_paid_elsewhere, sentences)):
        return Offence.OFF_PLATFORM_PAYMENT
    return Offence.PROHIBITED if _is_refused(_requests_among(sentences), is_request=False) else None


def _sentences_in(text: str) -> list[str]:
    return [_HARMLESS.sub(" ", sentence) for sentence in _SENTENCE_END.split(text)]


def _is_paid_elsewhere(sentence: str) -> bool:
    return bool(_PAID_ELSEWHERE.search(_CUSTOMERS_PAYING.sub("", sentence)))


def _requests_among(sentences: list[str]) -> list[str]:
    """Once the work is known to be about content, a list of its kinds asks for nothing."""
    others = [one for one in sentences if not _ABOUT_CONTENT.search(one)]
    if len(others) < len(sentences):
        others = [one for one in others if _ASKS.search(one)]
    return others + [one for one in sentences if _ASKS_FOR_THEIR_OWN.search(one)]


def _is_refused(sentences: Iterable[str], *, is_request: bool) -> bool:
    try:
        for sentence in sentences:
            (moderate_brief if is_request else moderate_example)(sentence)
    except ContentRefused:
        return True
    return False
