import json
from contextlib import suppress
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from activities.hiring.imports import read_import
from domain.errors import Invalid
from domain.hiring.brief_rules import read_brief
from domain.hiring.job_details import JobDetails
from domain.hiring.reading import ImportFormat, Method, Reading, Source

CANONICAL, SCHEMA_ORG = ImportFormat.CANONICAL, ImportFormat.SCHEMA_ORG
INDEED, HR_XML = ImportFormat.INDEED_XML, ImportFormat.HR_XML

HTML = "<p>Draw boxes on <b>5,000</b> images.</p>"
JOB = {
    "title": "Café labeler",
    "description": HTML,
    "paymentType": "PAY_PER_HOUR",
    "rateAmount": 15,
    "hourlyMax": 20,
    "countries": ["United States"],
    "perks": "Tea",
}
POSTING = {
    "@context": "https://schema.org",
    "@type": "JobPosting",
    "name": "Posting 7",
    "title": "Café labeler",
    "description": HTML.replace("<", "&lt;"),
    "applicantLocationRequirements": {"@type": "Country", "name": "USA"},
    "baseSalary": {
        "currency": "USD",
        "value": {"minValue": 15, "maxValue": 20.0, "unitText": "HOUR"},
    },
    "jobBenefits": "Tea",
}
FEED = f"""<source><publisher>Example</publisher><job>
  <title><![CDATA[Café labeler]]></title><description><![CDATA[{HTML}]]></description>
  <country>US</country><salary>$15.00 - $20.00 per hour</salary><perks>Tea</perks>
</job></source>"""
OPENING = f"""<hr:PositionOpening xmlns:hr="urn:example:hr"><hr:PositionProfile>
  <hr:PositionTitle>Café labeler</hr:PositionTitle><hr:Perks>Tea</hr:Perks>
  <hr:PositionLocation><hr:CountryCode>US</hr:CountryCode></hr:PositionLocation>
  <hr:PositionFormattedDescription><hr:Content>{HTML}</hr:Content></hr:PositionFormattedDescription>
  <hr:BasePay currencyCode="USD" baseInterval="Hourly">
    <hr:BasePayAmountMin>15</hr:BasePayAmountMin><hr:BasePayAmountMax>20</hr:BasePayAmountMax>
  </hr:BasePay>
</hr:PositionProfile></hr:PositionOpening>"""


def read(form, content):
    reading = Reading()
    text = content if isinstance(content, str) else json.dumps(content)
    read_import(reading, Source(format=form, text=text))
    read_brief(reading, reading.details.job_description or "")
    reading.report(Method.RULES).model_dump_json()
    return reading


@pytest.mark.parametrize(
    ("form", "content"),
    [
        (CANONICAL, JOB),
        (CANONICAL, {"format": "opentrain_canonical", "job": JOB}),
        (SCHEMA_ORG, POSTING),
        (SCHEMA_ORG, [{"@graph": [{"@type": "WebSite", "name": "Example"}, POSTING]}]),
        (SCHEMA_ORG, {"@type": "WebPage", "mainEntity": POSTING | {"@type": ["JobPosting"]}}),
        (SCHEMA_ORG, f'\ufeff<script type="application/ld+json">{json.dumps(POSTING)}</script>\n'),
        (INDEED, FEED),
        (INDEED, f'\ufeff<?xml version="1.0" encoding="UTF-16"?>\r\n{FEED}'),
        (INDEED, f'\n<?xml version="1.0" encoding="ISO-8859-1"?>{FEED}'),
        (INDEED, f'<?xml version="1.0" encoding="Shift_JIS"?>{FEED}'),
        (INDEED, FEED.replace(" per hour", "\u00a0per\u00a0hour")),
        (HR_XML, OPENING),
    ],
    ids=lambda value: str(value)[:25],
)
def test_every_shape_gives_the_same_job(form, content):
    reading = read(form, content)
    job = reading.details
    assert (job.job_title, job.job_description) == ("Café labeler", "Draw boxes on 5,000 images.")
    assert (job.payment_type, job.price, job.hourly_max) == ("PAY_PER_HOUR", 15, 20)
    is_required = form in (CANONICAL, SCHEMA_ORG)  # the others say only where the job is
    assert (job.countries, job.data_volume) == (("US",) if is_required else (), 5000)
    assert any(doubt.path == "countries" for doubt in reading.doubts) != is_required
    assert "Tea" in [leftover.value_preview for leftover in reading.leftovers]


@pytest.mark.parametrize(
    ("form", "content"),
    [
        (CANONICAL, JOB | {"currency": "EUR"}),
        (CANONICAL, JOB | {"rateAmount": "€15"}),
        (CANONICAL, JOB | {"rateAmount": -15}),
        (CANONICAL, {"pricePerHour": 15, "currency": "EUR"}),
        (CANONICAL, {"rateAmount": "$15/hr", "currency": "CAD"}),
        (CANONICAL, {"description": "$15/hr", "currency": "CAD"}),
        (
            SCHEMA_ORG,
            {"baseSalary": {"value": {"value": 15, "currency": "GBP", "unitText": "HOUR"}}},
        ),
        (SCHEMA_ORG, {"baseSalary": {"value": 15, "unitText": "YEAR"}, "description": "$9/hr"}),
        (INDEED, FEED.replace(">US<", ">CA<")),
        (INDEED, FEED.replace("per hour", "per day")),
        (HR_XML, OPENING.replace("USD", "INR")),
        (HR_XML, OPENING.replace('currencyCode="USD"', "").replace(">US<", ">IN<")),
    ],
    ids=lambda value: str(value)[:25],
)
def test_pay_that_cannot_be_offered_is_reported_and_not_used(form, content):
    reading = read(form, content)
    assert reading.details.price is None
    assert any("15" in one.value_preview or "CAD" in one.value_preview for one in reading.leftovers)


def test_a_canonical_job_is_read_field_by_field():
    job = read(
        CANONICAL,
        {
            "paymentType": "PAY_PER_LABEL",
            "rateAmount": 0.00005,
            "countries": "Kenya, ph",
            "languages": ["es-MX", "english"],
            "labelTypes": ["BOUNDING_BOX"],
            "tools": ["cvat"],
            "experienceLevel": "ENTRY_LEVEL",
            "headcount": 4,
            "screeningFields": [{"type": "url", "label": "Portfolio"}, "Why?"],
        },
    ).details
    assert (job.price, job.headcount, job.countries) == (Decimal("0.00005"), 4, ("KE", "PH"))
    assert (job.languages, job.label_types) == (("Spanish", "English"), ("Bounding Box",))
    assert (job.labeling_software, job.experience_level) == ("CVAT", "ENTRY_LEVEL")
    assert [tuple(dict(one).values()) for one in job.screening_fields] == [
        ("Portfolio", "url"),
        ("Why?", "text"),
    ]


def test_a_whole_number_may_have_a_point():
    assert read(CANONICAL, {"headcount": 7.0}).details.headcount == 7
    assert read(CANONICAL, {"headcount": 7.5}).details.headcount is None
    assert JobDetails.model_validate({"headcount": 7.0}).headcount == 7


def test_a_list_of_countries_is_taken_whole_or_not_at_all():
    reading = read(CANONICAL, {"countries": ["Peru", "Europe"]})
    assert (reading.details.countries, '"Europe"' in reading.doubts[0].reason) == ((), True)


def test_only_the_first_job_of_a_feed_is_read():
    reading = read(INDEED, FEED.replace("</source>", "<job><title>Other</title></job></source>"))
    assert reading.details.job_title == "Café labeler"
    assert "2 jobs" in reading.warnings[0]


@pytest.mark.parametrize(
    ("form", "text", "cause"),
    [
        (CANONICAL, "", "not valid JSON"),
        (CANONICAL, "[1]", "no job"),
        (CANONICAL, "[" * 100_000, "nested"),
        (CANONICAL, '{"a":' * 40 + "1" + "}" * 40, "nested"),
        (CANONICAL, json.dumps({"skills": ["a"] * 5001}), "more than 5000"),
        (SCHEMA_ORG, '{"@type": "Recipe"}', "no job"),
        (INDEED, "<job>R&D</job>", "not well-formed"),
        (INDEED, "<rss/>", "no <job>"),
        (INDEED, '<!DOCTYPE job [<!ENTITY a "b">]><job>&a;</job>', "entities"),
        (INDEED, '<!DOCTYPE job [<!ATTLIST job a CDATA "b">]><job/>', "DTD"),
        (INDEED, f"<job>{'<x>' * 5000}{'</x>' * 5000}</job>", "nested"),
        (INDEED, f"<job><title>{'<p>' * 5000}{'</p>' * 5000}</title></job>", "nested"),
    ],
    ids=lambda value: str(value)[:25],
)
def test_a_bad_source_is_refused_with_its_cause(form, text, cause):
    with pytest.raises(Invalid) as refusal:
        read(form, text)
    assert cause in refusal.value.detail


_TEXTS = st.text(st.characters(), max_size=20) | st.sampled_from(
    ["HOUR", "USD", "$5", "1,5k", "<p>\x00", "<p>\x0b&#1;", "<b>\ud800", "<a " * 9, "<div>" * 2000]
)
_KEYS = st.sampled_from([*JOB, *POSTING, "value", "unitText", "headcount", "screeningFields"])
_VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | _TEXTS,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(_KEYS, inner, max_size=3),
    max_leaves=4,
)


@given(st.sampled_from([(CANONICAL, JOB), (SCHEMA_ORG, POSTING)]), _KEYS, _VALUES)
def test_any_json_is_read_or_refused(source, key, value):
    with suppress(Invalid):
        read(source[0], source[1] | {key: value})


@given(st.sampled_from([(INDEED, FEED), (HR_XML, OPENING)]), st.integers(0, 500), st.text())
def test_damaged_xml_is_read_or_refused(source, place, text):
    with suppress(Invalid):
        read(source[0], source[1][:place] + text + source[1][place:])
