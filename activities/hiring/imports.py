"""The four structured formats. Each is a table from a path in the document to what it means."""

import html
import re
from collections import defaultdict

from pydantic import TypeAdapter, ValidationError
from pydantic.alias_generators import to_camel

from activities.hiring.documents import Document, Leaf, read_json, read_xml
from domain.hiring.brief_rules import level_after, read_level
from domain.hiring.fields import Country, Level, PaymentType
from domain.hiring.numbers import values_in, with_digits
from domain.hiring.particulars import Particulars
from domain.hiring.pay_rules import Offer, offer_pay, read_pay
from domain.hiring.reading import ImportFormat, Reading, Source

_LISTS = {"countries", "languages", "label_types", "skills"}
_COUNTRY = TypeAdapter(Country)
_TAG = re.compile(r"</?(?:p|br|ul|ol|li|b|i|strong|em|div|span|h\d|a)\b[^>]*>", re.IGNORECASE)
_UNITS = {
    PaymentType.PAY_PER_HOUR: r"(?:pay_)?(?:per[_ ])?hour(?:ly)?",
    PaymentType.PAY_PER_LABEL: r"(?:pay_)?(?:per[_ ])?(?:label|item|piece|task)",
    PaymentType.FIXED_PRICE: r"fixed(?:[_ ]price)?|project|total|flat",
}

# Besides the names of particulars there are these, which are read together: rate, top_rate, unit,
# currency and salary; experience and months; question; and `-`, which is passed over in silence.
_MEANINGS = {
    ImportFormat.CANONICAL: {
        "job_title": r"title",
        "job_description": r"description",
        "company_name": r"company",
        "labeling_software": r"tools",
        "unit": r"paymentType",
        "rate": r"rateAmount",
        "currency": r"(?:rate)?currency",
        "experience": r"experienceLevel",
        "question": r"screeningFields\.(?:label|type)",
        **{f"{name} ": to_camel(name) for name in Particulars.model_fields},
    },
    ImportFormat.SCHEMA_ORG: {
        "-": r"(?:.*\.)?@\w+",
        "job_title": r"title|name",
        "job_description": r"description|responsibilities|qualifications",
        "company_name": r"hiringOrganization(?:\.name)?",
        "countries": r"applicantLocationRequirements(?:\.name)?",
        "place": r"jobLocation\.address\.addressCountry(?:\.name)?",
        "remote": r"jobLocationType",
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
        "currency": r"baseSalary\.currency|salaryCurrency",
    },
    ImportFormat.INDEED_XML: {
        "job_title": r"title",
        "job_description": r"description",
        "company_name": r"company",
        "place": r"country",
        "remote": r"remotetype",
        "subject_matter": r"category",
        "salary": r"salary",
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
        "currency": r".*currency(?:Code|ID)",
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
    for name in Particulars.model_fields.keys() & found.keys():
        _read_field(reading, name, found[name])


def as_text(markup: str) -> str:
    """Feeds often escape their HTML once more than they should."""
    if not _TAG.search(markup):
        markup = html.unescape(markup)
    if not _TAG.search(markup):
        return markup
    import inscriptis  # here, since gateways load this module and never use it

    text: str = inscriptis.get_text(markup.encode(errors="replace").decode())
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
    path, first = leaves[0]
    if name == "job_description":
        reading.offer(name, "\n\n".join(as_text(leaf.value) for leaf in leaves), path=path)
    elif name in _LISTS:
        reading.offer(
            name, [part for leaf in leaves for part in re.split(r"[,;]", leaf.value)], path=path
        )
    else:
        is_count = name == "headcount" and re.fullmatch(r"[0-9]{1,9}", first)
        reading.offer(name, int(first) if is_count else as_text(first), path=path)
        for other in leaves[1:]:
            if other.value != first:
                reading.leave(other.path, f"{to_camel(name)} takes one value.", other.value)


def _read_pay(reading: Reading, found: dict[str, list[Leaf]]) -> None:
    rate, top, unit, currency, salary = (
        found[name][0].value[:200] if name in found else ""
        for name in ("rate", "top_rate", "unit", "currency", "salary")
    )
    kind = next(
        (kind for kind, rule in _UNITS.items() if re.fullmatch(rule, unit, re.IGNORECASE)), None
    )
    reading.offer("payment_type", kind)
    reading.is_pay_settled = bool(rate or top or salary)
    if salary or (rate and not unit):
        read_pay(reading, with_digits(salary or rate))
    lows, highs = values_in(rate or top), values_in(top if rate else "")
    if not (rate or top) or reading.particulars.price:
        return
    if currency.upper() not in ("", "USD"):
        flaw = "Only US dollars are paid here."
    elif kind is None or not lows:
        flaw = "Pay is an amount by the hour, by the label, or as a fixed price."
    else:
        offer_pay(
            reading,
            Offer("", kind, lows[0], max(highs, default=None) if highs != lows else None, None),
        )
        return
    reading.leave(
        (found.get("rate") or found["top_rate"])[0].path,
        flaw,
        f"{rate or top} {currency} {unit}".strip(),
    )


def _read_experience(reading: Reading, found: dict[str, list[Leaf]]) -> None:
    for path, value in found.get("experience", []):
        if (name := value.upper().replace(" ", "_")) in list(Level):
            reading.offer("experience_level", name)
        read_level(reading, with_digits(value[:1000]) + " experience")
        if reading.particulars.experience_level is None:
            reading.leave(path, "This is not one of the experience levels.", value)
    for leaf in found.get("months", []):
        for months in values_in(leaf.value[:20]):
            reading.offer(
                "experience_level", level_after(int(months) // 12), f"From {months} months."
            )


def _read_questions(reading: Reading, leaves: list[Leaf]) -> None:
    """Each has a label, and may have a type on either side of it."""
    questions: list[dict[str, str]] = []
    for path, value in leaves:
        key = path.rpartition(".")[2].lower()
        if not questions or key in questions[-1]:
            questions.append({})
        questions[-1][key] = value
    reading.offer("screening_fields", questions)


def _read_countries(reading: Reading, found: dict[str, list[Leaf]]) -> None:
    """Where an office is says nothing sure about where trainers may live."""
    named = found.pop("countries", [])
    is_remote = any(
        re.search(r"(?i)telecommute|remote", leaf.value) for leaf in found.get("remote", [])
    )
    codes = []
    for path, value in named or found.get("place", []):
        try:
            if is_remote and not named:
                reading.leave(
                    path, "The job is remote, so its office's country was not required.", value
                )
            else:
                codes.append(_COUNTRY.validate_python(value))
        except ValidationError:
            reading.leave(path, "This is not a country's name or ISO code.", value)
    reading.offer("countries", codes, None if named else "This is where the job is located.")
