"""The four structured formats. Each is a table from a path in the document to what it means."""

import html
import re
from collections import defaultdict

from pydantic import TypeAdapter, ValidationError
from pydantic.alias_generators import to_camel

from activities.hiring.documents import Document, Leaf, read_json, read_xml
from domain.hiring.fields import MAX_LIST_LENGTH, Country, Level, PaymentType
from domain.hiring.job_details import PRICE_FIELDS, JobDetails
from domain.hiring.numbers import NUMBER, value_of, values_in
from domain.hiring.pay_offers import NOT_DOLLARS, Offer
from domain.hiring.pay_rules import offer_pay, read_pay
from domain.hiring.people_rules import level_after, read_level
from domain.hiring.plain import Brief
from domain.hiring.reading import ImportFormat, Reading, Source

_LISTS = {"languages", "label_types", "skills"}
_COUNTRY = TypeAdapter(Country)
_TAG = re.compile(
    r"</?(?:p|br|ul|ol|li|b|i|u|strong|em|div|span|table|h\d|a)\b[^<>]*>", re.IGNORECASE
)
_UNITS = {
    PaymentType.PAY_PER_HOUR: r"(?:pay_)?(?:per[_ ])?hour(?:ly)?",
    PaymentType.PAY_PER_LABEL: r"(?:pay_)?(?:per[_ ])?(?:label|item|piece|task)",
    PaymentType.FIXED_PRICE: r"fixed(?:[_ ]price)?|project|total|flat",
}
_UNIT_WORDS = {
    PaymentType.PAY_PER_HOUR: " per hour",
    PaymentType.PAY_PER_LABEL: " per label",
    PaymentType.FIXED_PRICE: " flat",
}
_PRICES = (*PRICE_FIELDS.values(), "hourly_max")
_DOLLARS = re.compile(r"usdc?|(?:us)?\$|us dollars?", re.IGNORECASE)
_OWN_DOLLAR_SIGN = {"AR", "AU", "CA", "CL", "CO", "HK", "JM", "MX", "NZ", "SG", "TT", "TW", "UY"}
_LOCAL_DOLLARS = f"This may be in the currency of the job's country. {NOT_DOLLARS}"
_NO_UNIT = "Pay is an amount in dollars by the hour, by the label, or as a fixed price."

# Besides the names of details there are these, which are read together: rate, top_rate, unit,
# currency and salary; experience and months; question; and `-`, which is passed over in silence.
_MEANINGS = {
    ImportFormat.CANONICAL: {
        "job_title": r"title",
        "job_description": r"description",
        "company_name": r"company",
        "labeling_software": r"tools",
        "unit": r"paymentType",
        "rate": r"rateAmount",
        "currency": r".*currency(?:Code)?",
        "experience": r"experienceLevel",
        "question": r"screeningFields(?:\.label|\.type)?",
        **{f"{name} ": to_camel(name) for name in JobDetails.model_fields},
    },
    ImportFormat.SCHEMA_ORG: {
        "-": r"(?:.*\.)?@\w+",
        "job_title": r"title|name",
        "job_description": r"description|responsibilities|qualifications",
        "company_name": r"hiringOrganization(?:\.name)?",
        "countries": r"applicantLocationRequirements(?:\.name)?",
        "place": r"jobLocation\.address\.addressCountry(?:\.name)?",
        "languages": r"(?:in|knows)Language(?:\.name)?",
        "headcount": r"totalJobOpenings",
        "skills": r"skills(?:\.name)?",
        "subject_matter": r"industry",
        "time_requirement": r"workHours",
        "months": r"experienceRequirements\.monthsOfExperience",
        "experience": r"experienceRequirements(?:\.description)?",
        "rate": r"baseSalary(?:\.value){0,2}|baseSalary(?:\.value)?\.minValue",
        "top_rate": r"baseSalary(?:\.value)?\.maxValue",
        "unit": r"baseSalary(?:\.value)?\.unitText",
        "currency": r"baseSalary(?:\.value)?\.(?:price)?currency|salaryCurrency",
    },
    ImportFormat.INDEED_XML: {
        "job_title": r"title",
        "job_description": r"description",
        "company_name": r"company",
        "place": r"country",
        "subject_matter": r"category",
        "salary": r"salary",
        "currency": r".*currency",
        "experience": r"experience",
    },
    ImportFormat.HR_XML: {
        "job_title": r".*PositionTitle",
        "job_description": r".*(?:PositionFormattedDescription\.Content"
        r"|FormattedPositionDescription\.Value|PositionDescription)",
        "company_name": r".*(?:OrganizationName|Company\.Name|EntityName)",
        "place": r".*CountryCode",
        "languages": r".*(?:Language(?:Competency)?\.LanguageCode|Language)",
        "headcount": r".*(?:PositionOpenQuantity|NumberToFill)",
        "skills": r".*(?:CompetencyName|Competency\.name)",
        "experience": r".*(?:CareerLevelCode|ExperienceSummary(?:\.Description)?)",
        "rate": r".*(?:BasePayAmountMin|RemunerationMinimumAmount|RemunerationAmount)",
        "top_rate": r".*(?:BasePayAmountMax|RemunerationMaximumAmount)",
        "unit": r".*(?:baseInterval|IntervalCode)",
        "currency": r".*currency(?:Code|ID)?",
    },
}
_JOB_TAGS = {
    ImportFormat.INDEED_XML: ("job",),
    ImportFormat.HR_XML: ("positionopening", "positionprofile", "jobpositionposting"),
}


def read_import(reading: Reading, source: Source) -> None:
    tags = _JOB_TAGS.get(source.format)
    document = read_xml(source.text, tags) if tags else read_json(source.text)
    if document.job_count > 1:
        reading.warnings.append(
            f"The source has {document.job_count} jobs. Only the first was read."
        )
    found = _sort_out(reading, document, _MEANINGS[source.format])
    _read_pay(reading, found)
    _read_experience(reading, found)
    _read_questions(reading, found.pop("question", []))
    _read_countries(reading, found)
    for name in JobDetails.model_fields:
        if name in found:
            _read_field(reading, name, found[name])


def as_text(markup: str) -> str:
    """Feeds often escape their HTML once more than they should."""
    if not _TAG.search(markup):
        markup = html.unescape(markup)
    if not _TAG.search(markup):
        return markup
    import inscriptis  # here, since gateways load this module and never use it

    text: str = inscriptis.get_text(f"<div>{markup}</div>".encode(errors="replace").decode())
    return re.sub(r"\n{3,}", "\n\n", "\n".join(line.strip() for line in text.split("\n"))).strip()


def _sort_out(
    reading: Reading, document: Document, meanings: dict[str, str]
) -> dict[str, list[Leaf]]:
    found = defaultdict(list)
    for leaf in document.leaves:
        path = leaf.path[-200:]
        meaning = next(
            (m for m, rule in meanings.items() if re.fullmatch(rule, path, re.IGNORECASE)), None
        )
        if meaning is None:
            reading.leave(leaf.path, "A job has no field for this.", leaf.value)
        else:
            found[meaning.strip()].append(leaf)
    return dict(found)


def _read_field(reading: Reading, name: str, leaves: list[Leaf]) -> None:
    leaves = sorted(leaves, key=lambda leaf: leaf.path == "name")  # it only stands in for a title
    path, first = leaves[0]
    if name == "job_description":
        reading.offer(name, "\n\n".join(as_text(leaf.value) for leaf in leaves), path=path)
    elif name in _LISTS:
        reading.offer(
            name, [part for leaf in leaves for part in re.split(r"[,;]", leaf.value)], path=path
        )
    else:
        count = name == "headcount" and re.fullmatch(r"([0-9]{1,9})(?:\.0{1,2})?", first)
        reading.offer(name, int(count[1]) if count else as_text(first), path=path)
        for other in leaves[1:]:
            if other.value != first:
                reading.leave(other.path, f"{to_camel(name)} takes one value.", other.value)


def _read_pay(reading: Reading, found: dict[str, list[Leaf]]) -> None:
    """Any pay that the source states settles it, so the description cannot put another in."""
    unit = found["unit"][0].value if "unit" in found else ""
    kind = next((k for k, rule in _UNITS.items() if re.fullmatch(rule, unit, re.IGNORECASE)), None)
    priced = [kind for kind, name in PRICE_FIELDS.items() if name in found]
    reading.offer("payment_type", kind if unit else next(iter(priced), None))
    amounts = [leaf for name in ("salary", "rate", "top_rate") for leaf in found.get(name, [])]
    foreign = [leaf for leaf in found.get("currency", []) if not _DOLLARS.fullmatch(leaf.value)]
    reading.is_pay_settled = bool(amounts or foreign or priced)
    if foreign or (amounts and _has_other_dollars(found, amounts[0].value)):
        prices = [leaf for name in _PRICES for leaf in found.pop(name, [])]
        for path, value in amounts + prices + foreign:
            reading.leave(path, NOT_DOLLARS if foreign else _LOCAL_DOLLARS, value)
    elif amounts and not re.fullmatch(NUMBER, amounts[0].value):
        other_unit = f" per {unit[:20]}" if unit else ""
        _read_pay_in_words(reading, amounts[0], _UNIT_WORDS[kind] if kind else other_unit)
    elif amounts and kind:
        low, *others = (value_of(one.value) for one in amounts if re.fullmatch(NUMBER, one.value))
        high = others[-1] if others and "top_rate" in found and others[-1] > low else None
        doubt = None
        if len(found.get("rate", [])) > 1:
            doubt = "Several amounts are named."
        elif "currency" not in found and amounts[0].path != "rateAmount":  # which is in dollars
            doubt = "No currency is named, so dollars were assumed."
        offer_pay(reading, Offer(" to ".join(one.value for one in amounts), kind, low, high), doubt)
    elif not kind:
        for path, value in amounts + found.get("unit", []):
            reading.leave(path, _NO_UNIT, value)


def _read_pay_in_words(reading: Reading, amount: Leaf, unit_words: str) -> None:
    left_before = len(reading.leftovers)
    read_pay(reading, Brief(" ".join(amount.value[:200].split()) + unit_words))
    if reading.details.price is None and len(reading.leftovers) == left_before:
        reading.leave(amount.path, _NO_UNIT, amount.value)


def _has_other_dollars(found: dict[str, list[Leaf]], amount: str) -> bool:
    """A feed gives pay in the currency of the job's country, unless it says otherwise."""
    if "currency" in found or re.search(r"(?i)(?<![a-z])us", amount):
        return False
    places = [leaf.value for leaf in found.get("place", [])]
    if "$" in amount:
        return any(_code_of(place) in _OWN_DOLLAR_SIGN for place in places)
    is_bare = re.fullmatch(NUMBER, amount) is not None
    return is_bare and any(_code_of(place) not in (None, "US") for place in places)


def _code_of(country: str) -> str | None:
    try:
        return str(_COUNTRY.validate_python(country))
    except ValidationError:
        return None


def _read_experience(reading: Reading, found: dict[str, list[Leaf]]) -> None:
    for path, value in found.get("experience", []):
        if (name := value.upper().replace(" ", "_")) in list(Level):
            reading.offer("experience_level", name)
        ending = " experience" if re.search(r"(?i)(?:years?|yrs)$", value) else ""
        read_level(reading, Brief(value[:1000] + ending))
        if reading.details.experience_level is None:
            reading.leave(path, "This is not one of the experience levels.", value)
    for leaf in found.get("months", []):
        for months in values_in(leaf.value[:20])[:1]:
            reading.offer(
                "experience_level", level_after(int(months) // 12), f"From {months} months."
            )


def _read_questions(reading: Reading, leaves: list[Leaf]) -> None:
    """Each has a label, and may have a type on either side of it."""
    questions: list[dict[str, str]] = []
    for path, value in leaves:
        key = path.partition(".")[2].lower() or "label"
        if not questions or key in questions[-1]:
            questions.append({})
        questions[-1][key] = value
    reading.offer("screening_fields", questions)


def _read_countries(reading: Reading, found: dict[str, list[Leaf]]) -> None:
    """Where an office is shuts nobody out, and nor does the part of a list that could be read."""
    named = [leaf.value for leaf in found.pop("countries", [])]
    parts = [part for one in named for part in ([one] if _code_of(one) else re.split("[,;]", one))]
    parts = list(filter(str.strip, parts))[: MAX_LIST_LENGTH + 1]
    if unknown := [part.strip() for part in parts if not _code_of(part)]:
        reading.flag("countries", "This is not a country, so the list was left empty.", *unknown)
    elif parts:
        reading.offer("countries", parts)
    elif places := [leaf.value for leaf in found.get("place", [])]:
        reading.flag("countries", "This is only where the job is, so it was left empty.", *places)
