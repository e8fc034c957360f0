"""What hiring forbids beyond what every job does, in a listing or in a message."""

from collections.abc import Iterable, Sequence
from enum import StrEnum

from domain.hiring.contact_details import scrub
from domain.hiring.reading import Method
from domain.model import Model
from domain.moderation.moderator import Passage, Wording, doubts_in, passages_in
from domain.moderation.subjects import FORBIDDEN, Subject, any_of


class Offence(StrEnum):
    CONTACT_DETAILS = "contact_information_in_description"
    OFF_PLATFORM_PAYMENT = "off_platform_payment"
    PROHIBITED = "prohibited_content"


class Moderation(Model):
    offences: tuple[Offence, ...] = ()
    method: Method = Method.RULES


_PAID_ELSEWHERE = Subject(
    "Payment elsewhere",
    any_of(
        r"(?:pay|paid|payments?|paying)(?: (?!pay|paid)\w+){0,4} "
        r"(?:(?:via|through|by|over|on|using|with) "
        r"(?:paypal|venmo|zelle|cash ?app|wise|western union|wire|bank transfer|gift cards?)"
        r"|(?:off|outside)(?: of)?[- ](?:the |this )?(?:platform|site|gleanery))",
        r"(?:registration|application|training|joining) fee of",
    ),
)
_SUBJECTS = (_PAID_ELSEWHERE, *FORBIDDEN)


def offences_in_listing(texts: Sequence[str]) -> tuple[Offence, ...]:
    found = _offences_among(passages_in(Wording(briefs=tuple(texts)), _SUBJECTS))
    if any(scrub(text) != text for text in texts):
        found.add(Offence.CONTACT_DETAILS)
    return tuple(offence for offence in Offence if offence in found)


def doubts_in_listing(texts: Sequence[str]) -> list[Passage]:
    return doubts_in(Wording(briefs=tuple(texts)), _SUBJECTS)


def offence_in_message(text: str) -> Offence | None:
    """Contact details are only removed. A message is private, so a doubtful one is just sent."""
    return min(_offences_among(passages_in(Wording(samples=(text,)), _SUBJECTS)), default=None)


def _offences_among(passages: Iterable[Passage]) -> set[Offence]:
    return {
        Offence.OFF_PLATFORM_PAYMENT if one.subject == _PAID_ELSEWHERE.name else Offence.PROHIBITED
        for one in passages
        if one.is_request
    }
