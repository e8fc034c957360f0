"""What a scored job is likely to pay by the hour."""

from domain.media.media import Modality
from domain.scored.terms import Terms
from domain.settings import Settings
from domain.work import pay
from domain.work.pay import USUAL_SECONDS, HourlyPay


def estimated_pay(terms: Terms, settings: Settings) -> HourlyPay:
    """For the quickest sort of file that it takes."""
    seconds = min(
        USUAL_SECONDS[one] + (0 if one is Modality.IMAGE else terms.min_duration_seconds or 0)
        for one in terms.modalities
    )
    return pay.estimated(terms.net_micros(settings.scored_fee_bps), seconds)
