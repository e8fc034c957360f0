"""Reads the pay out of a brief. A wrong price is worse than none, since none is asked about."""

from domain.hiring.fields import PaymentType
from domain.hiring.job_details import PRICE_FIELDS
from domain.hiring.pay_offers import (
    NOT_DOLLARS,
    NOT_THE_PAY,
    UNCLEAR,
    Offer,
    kinds_named_in,
    offers_in,
)
from domain.hiring.plain import Brief
from domain.hiring.reading import CONFLICT, LOW_END, NOT_PLAIN, Reading, quoting


def read_pay(reading: Reading, brief: Brief) -> None:
    offers = offers_in(brief)
    reading.passed_over["payment_type"].update(one.words for one in offers)
    stated = [one for one in offers if one.flaw not in (NOT_PLAIN, NOT_THE_PAY, UNCLEAR)]
    if len(kinds := _kinds_of(stated, brief)) == 1 and (only := kinds.pop()):
        reading.offer("payment_type", only)
    kind = reading.details.payment_type
    alike = [one for one in offers if one.payment_type is kind and one.flaw != NOT_THE_PAY]
    taken = next((one for one in alike if not one.flaw), None)
    rivals = [one for one in alike if taken and (one.low, one.high) != (taken.low, taken.high)]
    if taken and all(
        one.flaw and one.words != taken.words for one in rivals if one.flaw != NOT_DOLLARS
    ):
        doubt = quoting("Another amount is named.", *(one.words for one in rivals))
        offer_pay(reading, taken, doubt if rivals else None)
    elif causes := stated or offers:
        reason = CONFLICT if rivals or len(kinds) > 1 else causes[0].flaw or NOT_PLAIN
        name = PRICE_FIELDS[kind] if kind else "payment_type"
        reading.flag(name, reason, *(one.words for one in causes))
        for offer in offers:
            reading.leave("pay", offer.flaw or reason, offer.words)


def _kinds_of(stated: list[Offer], brief: Brief) -> set[PaymentType | None]:
    """A total beside any other pay is only a budget."""
    rated: set[PaymentType | None] = {one.payment_type for one in stated if not one.is_budget}
    return rated - {None} or kinds_named_in(brief) or {one.payment_type for one in stated}


def offer_pay(reading: Reading, offer: Offer, doubt: str | None = None) -> None:
    assert offer.payment_type is not None
    reading.offer("payment_type", offer.payment_type)
    if own := LOW_END if offer.high else offer.doubt:
        doubt = " ".join(filter(None, (quoting(own, offer.words), doubt)))
    reading.offer(PRICE_FIELDS[offer.payment_type], offer.low, doubt)
    if offer.payment_type is PaymentType.PAY_PER_HOUR:
        reading.offer("hourly_max", offer.high)
