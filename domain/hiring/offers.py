"""What a listing asks of a person, and pays them by the hour."""

from functools import cache

from domain.hiring.fields import PaymentType
from domain.hiring.job_details import JobDetails
from domain.hiring.vocabulary import language_names
from domain.work.offers import Skill
from domain.work.pay import Basis, HourlyPay

_COLLECTING = "Data Collection"
_COLLECTED_BY = {"Image": Skill.PHOTO, "Audio": Skill.RECORD, "Video": Skill.FILM}
_WRITTEN = {"Transcription", "Translation", "Summarization", "Captioning", "Fine-tuning"}


def stated_pay(details: JobDetails) -> HourlyPay | None:
    """Nothing says how long a label or a whole contract takes."""
    if details.payment_type is not PaymentType.PAY_PER_HOUR or details.price is None:
        return None
    return HourlyPay(micros=details.price_micros, basis=Basis.STATED)


def skills_for(details: JobDetails) -> frozenset[Skill]:
    def skill_for(label_type: str) -> Skill:
        if label_type == _COLLECTING:
            return _COLLECTED_BY.get(details.data_type or "", Skill.WRITE)
        return Skill.WRITE if label_type in _WRITTEN else Skill.LABEL

    return frozenset(map(skill_for, details.label_types)) or frozenset({Skill.LABEL})


def languages_of(details: JobDetails) -> tuple[str, ...]:
    """As codes. One that has no code keeps its name."""
    return tuple(_codes().get(name, name) for name in details.languages)


@cache
def _codes() -> dict[str, str]:
    return {name: key for key, name in language_names().items() if len(key) == len("en")}
