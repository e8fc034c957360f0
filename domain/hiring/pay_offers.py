"""What each amount of money in a brief offers, or why it is not a price."""

import re
from decimal import Decimal
from typing import NamedTuple

from domain.hiring.fields import PaymentType
from domain.hiring.numbers import NUMBER, range_of, value_of
from domain.hiring.plain import SEEKING, Brief, Form, Mention
from domain.hiring.reading import NOT_PLAIN
from domain.hiring.vocabulary import ITEM, PERSON, country_pattern, rule

NOT_DOLLARS = "Only US dollars are paid here."
_WRONG_UNIT = "Pay is by the hour of work, by the label, or a fixed price."
NOT_THE_PAY = "This does not seem to be the job's pay."
UNCLEAR = "It is not clear what this amount is for."
_AMBIGUOUS = "This amount can be read in two ways."

_CODES = r"eur|gbp|inr|cad|cdn|aud|nzd|sgd|hkd|twd|ntd|jmd|ttd|brl|mxn|ars|clp|cop|chf|jpy|cny|rmb|krw|php|pkr|bdt|ngn|kes|ksh|zar|egp|aed|pln|sek|nok|dkk|uah|idr|vnd"
_DOLLAR_LANDS = r"canadian|australian|aussie|new zealand|singapore(?:an)?|hong kong|taiwan(?:ese)?|jamaican|mexican"
_FOREIGN_NAME = rf"(?:{_CODES}|euros?|pounds?|quid|pence|rupees?|pesos?|reais|yen|yuan|naira|rand|francs|shillings|(?:{_DOLLAR_LANDS}|nz|hk|au|ca) (?:dollars?|cents?))(?![a-z])"
_FOREIGN_SIGN = r"[£¥\u20a0-\u20bf]"
_FOREIGN_BEFORE = rf"{_FOREIGN_SIGN}|\b(?:(?:{_CODES}|rs\.?|rp)(?: ?\$)?|(?!us)[a-z]{{1,3}}\$|(?:au|nz|hk|sg|mx|(?-i:CA|R)) \$)"
_FOREIGN_AFTER = rf"{_FOREIGN_SIGN}|(?:\$ ?)?{_FOREIGN_NAME}|\$ ?(?:ca|au|nz)\b|p\b(?!/)"
AMOUNT = rule(
    rf"(?:(?P<foreign_before>{_FOREIGN_BEFORE})|(?P<before>\busdc? ?\$?|\bus ?\$|\$))?\s?(?P<low>{NUMBER})"
    r"(?:(?:\$| usd| ?(?:/ ?|per )(?:hour|hr|h)(?=[^$]{1,7}\$))?"
    r"(?:[ \u2013\u2014-]{0,3}(?:(?:up )?to|through|and(?= \$|.{0,12}(?:usd|dollars|cents)))[ \u2013\u2014-]{0,3}| ?[-\u2013\u2014~]{1,2} ?)"
    rf"(?:usd ?|(?:us)?\$ ?|{_FOREIGN_SIGN})?(?P<high>{NUMBER}))?\+?"
    rf"(?:\s?(?:(?P<foreign_after>{_FOREIGN_AFTER})|(?P<cents>¢|(?:(?:us )?cents?|c)\b)|(?P<after>\$(?!\d)|(?:usdc?|us(?= ?/| per)|(?:u\.?s\.? )?dollars?|bucks)\b|\(usd\))))?"
    r"(?(foreign_before)|(?(before)|(?(foreign_after)|(?(cents)|(?(after)|(?!))))))"  # one of these
)
_ANOTHER_CURRENCY = rule(rf"(?:{_FOREIGN_BEFORE}) ?\d|\d ?(?:{_FOREIGN_AFTER})|\d ?[円元원]")
_US = rule(r"(?<![a-z])u\.?s")
# A bare $ is not the US dollar if another is named just after it, or for the whole brief.
_OTHER_DOLLAR_AFTER = rule(
    rf"[^$\d.;,\n]{{0,25}}?(?:, ?)?\b(?:{_FOREIGN_NAME}|(?:{_DOLLAR_LANDS})\b(?! (?!per\b|an?\b)\w))(?! ?[$\d])"
)
_OTHER_DOLLAR_THROUGHOUT = rule(
    rf"\b(?:(?:pay\w*|paid|rates?|prices?|amounts?|figures?|budget|salary)\b[^.\n]{{0,30}}?(?:\bin |\()|currency\W{{1,3}}(?:is )?){_FOREIGN_NAME}"
)

_PER = r"\s?(?:/\s?|per[ -]|an? |for (?:each|every) |each |every )"
_FLAT_RATE = rule(r"^ (?:flat|fixed|gross|net)(?: rate| fee)?(?= ?/| per | an hour)")
_HOUR = rule(
    rf"(?:{_PER}(?:{PERSON}))?(?:{_PER}(?:(?:work(?:ing|ed)?|bill(?:able|ed)|tracked|logged|approved|man|person)[ -])?(?:hour|hr|h)|\s?(?:hourly|p/?h|hr))\b"
)
_OF_RECORDING = rule(
    r" of (?:\w+ )?(?:audio|video|speech|footage|recordings?)\b| (?:transcribed|recorded)\b"
)
_PERIOD = rule(  # "second" comes out of with_digits as 2nd
    rf"(?:{_PER}(?:{PERSON}))?{_PER}(?:(?!(?:for|over|in|this|next|within)\b)[\w-]+[ -]){{0,2}}?(?:day|week|wk|month|mo|year|yr|annum|shift|minute|min|sec|second|2nd|hour|hr)s?\b(?! (?:{ITEM})\b)|\s?(?:dai|week|month|year|annual)ly"
)
_WHOLE = rule(
    rf"{_PER}(?:project|job|{PERSON})\b|\s?\(?(?:(?:in|as an?|for the|for this) )?(?:fixed|flat|total|lump|whole|entire|complete|one[- ](?:time|off))\b| (?:in all|all[- ]in|for (?:all|everything|the (?:project|job|lot)))\b"
)
_BATCH = rule(rf"{_PER}(?:(?:batch|set|pack) of )?(?P<size>{NUMBER}|k\b)(?![\w-])")
_LOT = rule(rf"{_PER}(?:\w+ )?(?:batch|set|milestone|session|dataset|phase|sprint)\b")
_KNOWN_ITEM = rule(rf"{_PER}(?:[\w-]+ ){{0,2}}?(?:{ITEM})\b")
_OTHER_ITEM = rule(r"\s?(?:/\s?|per |for (?:each|every) )[a-z]")
_EACH = rule(r"\s?(?:each|apiece|a piece)\b")
_MOST_FOR_A_GUESSED_LABEL = 20  # dollars. Above it, "each" may as well mean each person.

_NAMES = {
    PaymentType.PAY_PER_HOUR: r"hourly|(?<!audio )(?:per|by the|an) hour|/ ?(?:hr|hour)",
    PaymentType.PAY_PER_LABEL: rf"(?:per|by the)[- ](?:{ITEM})|piece[- ]?(?:rate|work)",
    PaymentType.FIXED_PRICE: r"fixed[- ](?:price|fee|budget)|flat(?:[- ](?:fee|rate|payment)|(?= \$|\s*$))|lump sum|one[- ](?:time|off) (?:payment|fee)|(?:total|project) (?:pay|payment|fee|price)",
}
_NAMED = rule("|".join(rf"\b(?P<{kind}>{words})\b" for kind, words in _NAMES.items()))
_PAY = r"pay(?:s|ing|ment|out)?|paid|rates?|price|fee|compensat\w+|remuneration|wage|salary|budget|earns?|offer(?:s|ing)?|reward"
_LOOSE = r"~|up to|max(?:imum)?|min(?:imum)?|at (?:least|most)|from|start(?:s|ing)|around|about|roughly|approx\w*\.?|estimated"
# Every word that may lead up to a price. One that is not here makes the amount something else.
# A word is matched once and for all, since some are in two of the lists.
_LEAD = (
    r"(?>(?:(?:(?<=this )(?:[\w-]+ ){1,3}?)?(?:project|role|job|work|task)"
    rf"|{_PAY}|{_LOOSE}|(?:{PERSON}|{ITEM})s?|we|i|you|your|our|it|this|the|an?|each|'ll|'re|'s|will|can|be|is|are|makes?|gets?|receives?"
    r"|of|for|at|in|by|per|and|between|ranges?|base|competitive|selected|accepted|approved|completed|usd|hour(?:ly)?|fixed|flat|total"
    r"|lump|sum|piece|1|one|time|off|now|set|what|details|benefits)(?![a-z])[ :=()/-]*+){0,20}"
)
_WORK = r"label|annotat|tag|transcri|translat|classif|review|rate|rank|record|writ|draw|track|evaluat|sort|caption|segment|summari|check|collect|moderat"
_FORMS = (
    Form(rf"(?:^|\b(?:and|but) (?=we |you |the |{_PAY})|: (?=we |you )){_LEAD}"),
    Form(
        rf"(?:{SEEKING}|^(?:you will |you'll |(?:{ITEM}) )?(?:{_WORK}))(?:(?!\b(?:that|which)\b).)* (?:at|for|paying|paid|@) {_LEAD}"
    ),
)
_AFTER_THE_UNIT = rule(
    rf"$|\W*(?:{_PAY}|{ITEM}|\w+(?:ed|ing)|usd|for|to|on|of|in|per|via|by|and|with|plus|depending|doe|each|total|sum|gross|you|that|remote)\b| ?[+/]"
)
_OTHER_MONEY = rule(
    r"\b(?:bonus|refer|revenue|rais|fund|sell|sold|sale|charg|cost|priced|worth|deposit|stipend|overtime|penalt|extra|additional)(?:e?s|e?d|e|ing|rals?)?\b"
    r"|\b(?:you (?:\w+ )?pay|we (?:paid|get|make|earn|receive)|our price|minimum wage|(?:the|a|paid) (?:\w+ )?(?:test|trial|assessment))\b"
    r"|\n(?:our|their|they|we (?:have|had|made|(?!need)\w+ed))\b"
)
_IS_LOOSE = rule(rf"(?<!\w)(?:{_LOOSE})(?![a-z])")
_IS_BUDGET = rule(r"\b(?:budget|total)\b")
_ABOUT_PAY = rule(rf"\b(?:{_PAY}|hourly|piece\w*|lump)\b")
_GROUPED_BY_A_POINT = re.compile(r"[1-9]\d{0,2}\.\d\d0")


class Offer(NamedTuple):
    words: str
    payment_type: PaymentType | None
    low: Decimal
    high: Decimal | None
    flaw: str | None = None
    doubt: str | None = None
    is_budget: bool = False


class _Unit(NamedTuple):
    payment_type: PaymentType | None
    end: int = 0  # of its words, after the amount
    size: Decimal = Decimal(1)
    doubt: str | None = None
    flaw: str | None = None


def offers_in(brief: Brief) -> list[Offer]:
    is_foreign = any(_OTHER_DOLLAR_THROUGHOUT.search(one.text) for one in brief.sentences)
    return [_offer(one, is_foreign=is_foreign) for one in brief.mentions(AMOUNT)]


def kinds_named_in(brief: Brief) -> set[PaymentType | None]:
    return {
        PaymentType(str(one.match.lastgroup))
        for one in brief.mentions(_NAMED)
        if one.is_plain(_FORMS[0]) and _ABOUT_PAY.search(one.words) and not _is_aside(one)
    }


def names_another_currency(words: str) -> bool:
    return bool(_ANOTHER_CURRENCY.search(words))


def _is_aside(mention: Mention) -> bool:
    """An amount that stands alone is whatever the words before it, or its heading, spoke of."""
    context = "" if mention.before else f"{mention.heading}\n{mention.lead}"
    return bool(_OTHER_MONEY.search(f"{context} {mention.own_words}"))


def _offer(mention: Mention, *, is_foreign: bool) -> Offer:
    amount, after = mention.match, _FLAT_RATE.sub("", mention.after)
    low, high = range_of(amount["low"], amount["high"])
    in_cents = amount["cents"] and not amount["before"]
    unit = _unit_of(mention, after, low / 100 if in_cents else low)
    divisor = unit.size * (100 if in_cents else 1)
    flaw = unit.flaw
    if (amount["foreign_before"] or amount["foreign_after"]) or (
        not _US.search(amount[0]) and (is_foreign or _OTHER_DOLLAR_AFTER.match(mention.tail))
    ):
        flaw = flaw if flaw == _WRONG_UNIT else NOT_DOLLARS
    elif _GROUPED_BY_A_POINT.fullmatch(amount["low"]) or (in_cents and low < Decimal("0.1")):
        flaw = _AMBIGUOUS  # "$1.200" may be 1,200, and "0.05 cents" is mostly meant as 5
    is_whole = unit.flaw or _AFTER_THE_UNIT.match(after[unit.end :]) or flaw == NOT_DOLLARS
    if _is_aside(mention):
        flaw = NOT_THE_PAY
    elif not (is_whole and mention.is_plain(*_FORMS)):
        flaw = flaw if flaw == NOT_DOLLARS and is_foreign else NOT_PLAIN
    is_local = re.search(rf"^In (?:the )?{country_pattern()}", mention.lead) or re.search(
        country_pattern(), after
    )
    is_loose = is_local or _IS_LOOSE.search(mention.before[-25:])
    return Offer(
        words=mention.words,
        payment_type=unit.payment_type,
        low=low / divisor,
        high=high / divisor if high > low else None,
        flaw=flaw,
        doubt=unit.doubt or ("Not everyone may be paid exactly this." if is_loose else None),
        is_budget=unit.payment_type is PaymentType.FIXED_PRICE
        and bool(_IS_BUDGET.search(mention.own_words)),
    )


def _unit_of(mention: Mention, after: str, dollars: Decimal) -> _Unit:
    """What an amount pays for. The words after it count for more than those before."""
    before, is_small = mention.before or mention.heading, dollars <= _MOST_FOR_A_GUESSED_LABEL
    if (hour := _HOUR.match(after)) and not _OF_RECORDING.match(after, hour.end()):
        return _Unit(PaymentType.PAY_PER_HOUR, hour.end())
    if _PERIOD.match(after):
        return _Unit(None, flaw=_WRONG_UNIT)
    if batch := _BATCH.match(after):
        size = Decimal(1000) if batch["size"].lower() == "k" else value_of(batch["size"])
        doubt = f"This is the price of {size:,}, divided."
        return _Unit(PaymentType.PAY_PER_LABEL, len(after), size or Decimal(1), doubt)
    if _LOT.match(after):
        return _Unit(None, flaw=_WRONG_UNIT)
    if whole := _WHOLE.match(after):
        return _Unit(PaymentType.FIXED_PRICE, len(after) if " the " in whole[0] else whole.end())
    if item := _KNOWN_ITEM.match(after):
        return _Unit(PaymentType.PAY_PER_LABEL, item.end())
    if is_small and (
        _OTHER_ITEM.match(after) or (_EACH.match(after) and not _NAMED.search(before))
    ):
        return _Unit(
            PaymentType.PAY_PER_LABEL, len(after), doubt="This was taken to be for a label."
        )
    if named := not _OTHER_ITEM.match(after) and _NAMED.search(before):
        return _Unit(PaymentType(str(named.lastgroup)))
    if _IS_BUDGET.search(before) or after.lower().startswith(" budget"):
        return _Unit(PaymentType.FIXED_PRICE, doubt="The budget was taken as a fixed price.")
    return _Unit(None, flaw=UNCLEAR)
