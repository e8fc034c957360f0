"""What may not be asked for, in a listing or in a message."""

import re
from collections.abc import Iterable
from enum import StrEnum

from domain.errors import ContentRefused
from domain.hiring.contact_details import scrub
from domain.hiring.reading import Method
from domain.model import Model
from domain.moderation import moderate_brief, moderate_example


class Offence(StrEnum):
    CONTACT_DETAILS = "contact_information_in_description"
    OFF_PLATFORM_PAYMENT = "off_platform_payment"
    PROHIBITED = "prohibited_content"


class Moderation(Model):
    offences: tuple[Offence, ...] = ()
    method: Method = Method.RULES


_SENTENCE_END = re.compile(r"[.!?]\s|\n")
# Much honest work is about bad content, and so has to name it.
_ABOUT_CONTENT = re.compile(
    r"\b(?:label|annotat|classif|detect|moderat|flag|identif|redact|red[- ]?team|tagg|spot|filter"
    r"|never ask|may (?:contain|include)|exposure to|content warning)",
    re.IGNORECASE,
)
_PAID_ELSEWHERE = re.compile(
    r"\b(?:pay|paid|payments?|paying)\b(?: \w+){0,4} (?:(?:via|through|by|over|on|using|with) "
    r"(?:paypal|venmo|zelle|cash ?app|wise|western union|wire|bank transfer|gift cards?)"
    r"|(?:off|outside)(?: of)?[- ](?:the |this )?(?:platform|site|gleanery))\b"
    r"|\b(?:registration|application|training|joining) fee of\b",
    re.IGNORECASE,
)


def offences_in_listing(texts: Iterable[str]) -> tuple[Offence, ...]:
    text = "\n".join(texts)
    sentences = [one for one in _SENTENCE_END.split(text) if not _ABOUT_CONTENT.search(one)]
    found = {
        Offence.CONTACT_DETAILS: scrub(text) != text,
        Offence.OFF_PLATFORM_PAYMENT: _PAID_ELSEWHERE.search(text),
        Offence.PROHIBITED: _is_refused(sentences, is_request=True),
    }
    return tuple(offence for offence, is_found in found.items() if is_found)


def offence_in_message(text: str) -> Offence | None:
    """Contact details are no offence here. They are only removed."""
    if _PAID_ELSEWHERE.search(text):
        return Offence.OFF_PLATFORM_PAYMENT
    sentences = [one for one in _SENTENCE_END.split(text) if not _ABOUT_CONTENT.search(one)]
    return Offence.PROHIBITED if _is_refused(sentences, is_request=False) else None


def _is_refused(sentences: Iterable[str], *, is_request: bool) -> bool:
    try:
        for sentence in sentences:
            (moderate_brief if is_request else moderate_example)(sentence)
    except ContentRefused:
        return True
    return False
