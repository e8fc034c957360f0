"""What becomes of a file whose relevance no model judges, and how its buyer is told."""

from collections.abc import Collection

from domain.deadlines import duration
from domain.media.media import Modality
from domain.scored.pay import estimated_pay
from domain.scored.terms import Terms
from domain.settings import Mode, Settings
from domain.work.pay import floor_warnings

FILE_KINDS = (Modality.IMAGE, Modality.AUDIO, Modality.VIDEO)


def judged_kinds(settings: Settings) -> list[Modality]:
    """A model sees pictures and videos, and knows a sound only by its transcript."""
    if settings.language_model is None:
        return []
    can_hear = settings.transcription_url is not None
    return [kind for kind in FILE_KINDS if can_hear or kind is not Modality.AUDIO]


def pays_unjudged(terms: Terms, settings: Settings) -> bool:
    """FirstHandAPI's SDK cannot approve a file, so in the sandbox its jobs need not wait."""
    return settings.mode is Mode.SANDBOX and not terms.wait_for_review


def warnings_for(terms: Terms, settings: Settings) -> tuple[str, ...]:
    return (
        *warnings_about(terms.modalities, settings, pays_at_once=pays_unjudged(terms, settings)),
        *floor_warnings(estimated_pay(terms, settings), settings),
    )


def warnings_about(
    kinds: Collection[Modality], settings: Settings, *, pays_at_once: bool
) -> tuple[str, ...]:
    judged = judged_kinds(settings)
    if all(kind in judged for kind in kinds):
        return ()
    what, lacking = ("an audio file", "transcriber") if judged else ("a file", "language model")
    window = duration(settings.review_window)
    outcome = (
        "In this sandbox, a file with enough stars is paid for at once. To decide each one "
        "yourself, post the job with wait_for_review set to true."
        if pays_at_once
        else f"A file with enough stars waits for you, and is paid for after {window} "
        "unless you reject it."
    )
    return (
        f"Nothing judges whether {what} is what you asked for, since this server has no {lacking}. "
        f"Its stars measure only technical quality, so the wrong subject can get 5. {outcome}",
    )
