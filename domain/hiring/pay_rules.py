"""Reads the pay out of a brief."""

import re
from decimal import Decimal
from typing import NamedTuple

from domain.hiring.fields import PaymentType
from domain.hiring.numbers import NUMBER, value_of
from domain.hiring.particulars import PRICE_FIELDS
from domain.hiring.reading import Reading

_FOREIGN = r"[€£₹¥]|\b(?:ca?|au?|nz|r|hk|s|mx)\$|\b(?:eur|gbp|inr|cad|aud|brl|mxn|euros?|pounds|rupees|pesos)\b"
_AMOUNT = re.compile(
    rf"(?P<before>{_FOREIGN}|(?:\bus)?\$|\busdc?)?\s?(?P<low>{NUMBER})"
    rf"(?:\s?(?:[-\u2013\u2014]|to|and)\s?\$?(?P<high>{NUMBER}))?"
    rf"\s?(?P<after>{_FOREIGN}|\$(?!\d)|¢|(?:usdc?|(?:us )?dollars?|bucks|cents?|c)\b)?",
    re.IGNORECASE,
)
_PER = r"\s?(?:/\s?|per |an? |for each |for every |each )"
_HOUR = re.compile(rf"{_PER}(?:hour|hr|h)\b|\s?(?:hourly|p/?h)\b", re.IGNORECASE)
_PERIOD = re.compile(
    rf"{_PER}(?:day|week|wk|month|mo|year|yr|annum|(?:audio |video )?(?:minute|min|hour))\b|\s?(?:dai|week|month|year|annual)ly",
    re.IGNORECASE,
)
_WHOLE = re.compile(
    rf"{_PER}(?:project|person|annotator|trainer)\b|\s?(?:\w+ ){{0,3}}?(?:fixed|flat|total|in all|lump|whole|entire|budget)\b",
    re.IGNORECASE,
)
_ITEM = re.compile(rf"{_PER}(?P<batch>{NUMBER})?\s?[a-z]|\s?(?:each|apiece)\b", re.IGNORECASE)
_NAMED = {
    PaymentType.PAY_PER_HOUR: re.compile(r"\b(?:hourly|(?:per|by the) hour)\b", re.IGNORECASE),
    PaymentType.PAY_PER_LABEL: re.compile(
        r"\b(?:per[- ](?:label|item|task|image|annotation|piece)|piece[- ]?(?:rate|work))\b",
        re.IGNORECASE,
    ),
    PaymentType.FIXED_PRICE: re.compile(
        r"\b(?:fixed[- ](?:price|fee)|flat[- ](?:fee|rate)|lump sum|budget)\b", re.IGNORECASE
    ),
}
_CONTEXT_CHARACTERS = 40


class Offer(NamedTuple):
    words: str
    payment_type: PaymentType | None
    low: Decimal
    high: Decimal | None
    flaw: str | None


def read_pay(reading: Reading, text: str) -> None:
    """`text` has its numbers in digits. A rate wins over a total, which is then only a budget."""
    offers = [_offer(m, text) for m in _AMOUNT.finditer(text) if m["before"] or m["after"]]
    usable = [offer for offer in offers if offer.payment_type and not offer.flaw]
    usable.sort(key=lambda offer: offer.payment_type is PaymentType.FIXED_PRICE)
    stated_type = reading.particulars.payment_type
    fitting = [offer for offer in usable if stated_type in (None, offer.payment_type)]
    if fitting:
        rivals = {offer.low for offer in fitting if offer.payment_type is fitting[0].payment_type}
        offer_pay(reading, fitting[0], "Several amounts are named." if len(rivals) > 1 else None)
        return
    for offer in offers:
        reading.leave("pay", offer.flaw or "It is not clear what this amount is for.", offer.words)
    reading.offer("payment_type", _named_in(text))


def offer_pay(reading: Reading, offer: Offer, doubt: str | None = None) -> None:
    assert offer.payment_type is not None
    reading.offer("payment_type", offer.payment_type)
    doubt = "This is the low end of a range." if offer.high else doubt
    reading.offer(PRICE_FIELDS[offer.payment_type], offer.low, doubt)
    if offer.payment_type is PaymentType.PAY_PER_HOUR:
        reading.offer("hourly_max", offer.high)


def _offer(amount: re.Match[str], text: str) -> Offer:
    after = text[amount.end() : amount.end() + _CONTEXT_CHARACTERS]
    before = re.split(
        r"[.!?]\s|\n", text[max(0, amount.start() - _CONTEXT_CHARACTERS) : amount.start()]
    )[-1]
    currency = f"{amount['before'] or ''} {amount['after'] or ''}".lower()
    divisor = Decimal(100 if re.search(r"¢|\bc(?:ents?)?$", currency) else 1)
    flaw = "Only US dollars are paid here." if re.search(_FOREIGN, currency) else None
    if _HOUR.match(after):
        payment_type: PaymentType | None = PaymentType.PAY_PER_HOUR
    elif _PERIOD.match(after):
        payment_type, flaw = None, "Pay is by the hour of work, by the label, or a fixed price."
    elif (item := _ITEM.match(after)) and not re.match(
        rf"{_PER}(?:project|person|annotator|trainer)\b", after
    ):
        payment_type = PaymentType.PAY_PER_LABEL
        divisor *= value_of(item["batch"] or "1") or 1
    else:
        payment_type = PaymentType.FIXED_PRICE if _WHOLE.match(after) else _named_in(before)
    low, high = (value_of(amount[end] or "0") / divisor for end in ("low", "high"))
    words = (amount[0] + re.split(r"[.,;]\s|\n", after)[0]).strip()
    return Offer(words, payment_type, low, high if high > low else None, flaw)


def _named_in(text: str) -> PaymentType | None:
    return next((kind for kind, pattern in _NAMED.items() if pattern.search(text)), None)
