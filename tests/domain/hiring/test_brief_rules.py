from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic.alias_generators import to_camel

from domain.hiring.brief_rules import read_brief
from domain.hiring.reading import Method, Reading

KINDS = {"hour": "PAY_PER_HOUR", "label": "PAY_PER_LABEL", "fixed": "FIXED_PRICE"}
_, *BLOCKS = Path(__file__).with_name("briefs.txt").read_text("utf-8").strip().split("\n\n")
BRIEFS = dict(block.split("\n") for block in BLOCKS)


def read(brief):
    reading = Reading()
    read_brief(reading, brief)
    return reading


@pytest.mark.parametrize("brief", BRIEFS, ids=lambda brief: brief[:40])
def test_a_brief_is_read_as_it_is_meant(brief):
    cells = (cell.strip() for cell in BRIEFS[brief].split("|"))
    pay, headcount, volume, languages, countries, data, labels = (
        "" if cell.startswith("?") else cell for cell in cells
    )
    kind, _, price = pay.partition(" ")
    job = read(brief.replace("\\n", "\n")).details
    assert (job.payment_type, job.price) == (KINDS.get(kind), Decimal(price) if price else None)
    assert (str(job.headcount or ""), int(job.data_volume or 0)) == (headcount, int(volume or 0))
    assert (" ".join(job.languages), " ".join(job.countries)) == (languages, countries)
    assert (job.data_type or "", ", ".join(sorted(job.label_types))) == (data, labels)


def test_a_number_joined_to_its_noun_is_read():
    job = read("We need a five-person team. Two-week project.").details
    assert (job.headcount, job.project_duration) == (5, "2-week")


def test_guesses_are_flagged():
    reading = read("10-15 people, ideally in Kenya, for sentiment on 5-10k posts.")
    assert (reading.details.headcount, reading.details.data_volume) == (10, 5000)
    guessed = {"headcount", "dataVolume", "dataVolumeUnit", "countries", "jobTitle"}
    assert {doubt.path for doubt in reading.doubts} == guessed


@pytest.mark.parametrize(
    ("brief", "field"),
    [
        ("We are based in Germany.", "countries"),
        ("Our company is based in India.", "countries"),
        ("Company: Acme\nLocation: Germany\nThis role is fully remote.", "countries"),
        ("Sanctioned regions:\n- Cuba residents", "countries"),
        ("Headcount: 1,2,3", "headcount"),
        ("Team of 5,6,7", "headcount"),
        ("Only photos from India.", "countries"),
        ("Must be based outside the US.", "countries"),
        ("German is not required.", "languages"),
        ("We are a team of 12 engineers.", "headcount"),
        ("Calls between 2 speakers.", "headcount"),
        ("14,000 pairs, Italian natives.", "headcount"),
        ("Expect 200 images per hour.", "data_volume"),
    ],
)
def test_a_passing_mention_is_no_requirement(brief, field):
    assert not getattr(read(brief).details, field)


def flags(reading, path):
    return " ".join(doubt.reason for doubt in reading.doubts if doubt.path == path)


@pytest.mark.parametrize(
    ("brief", "field", "value"),
    [
        ("Eligibility:\n- Cuba residents", "countries", ("CU",)),
        ("Location: Germany only", "countries", ("DE",)),
        ("Applicants must reside in Peru or Chile.", "countries", ("PE", "CL")),
        ("You must live in one of these countries:\n- Peru\n- Chile", "countries", ("PE", "CL")),
        ("Requirements\n\n• Based in the U.S.\n• A laptop", "countries", ("US",)),
        ("This role is open only to residents of South Africa.", "countries", ("ZA",)),
        ("We are based in Japan. Applicants from Ghana only.", "countries", ("GH",)),
        ("Location: Remote (United States of America)", "countries", ("US",)),
        ("Must live in Kenya, Swahili required.", "countries", ("KE",)),
        ("Native Dutch required, French is a plus.", "languages", ("Dutch",)),
        ("You should be fluent in Thai and Lao.", "languages", ("Thai", "Lao")),
        ("Join 9,000 freelancers! We're hiring 8 native Czech writers.", "headcount", 8),
        ("Number of annotators: 7", "headcount", 7),
        ("We need two senior nurses.", "experience_level", "EXPERT"),
        ("No experience needed, beginners welcome.", "experience_level", "ANY_EXPERIENCE_LEVEL"),
        ("The work runs about six weeks.", "project_duration", "6 weeks"),
    ],
)
def test_a_plain_statement_is_read_without_doubt(brief, field, value):
    reading = read(brief)
    assert (getattr(reading.details, field), flags(reading, to_camel(field))) == (value, "")


@pytest.mark.parametrize(
    ("brief", "field"),
    [
        ("Rates for Canada-based raters differ.", "countries"),
        ("Transcribe calls with farmers living in Kenya.", "countries"),
        ("Based in Germany, we make shoes.", "countries"),
        ("About us\nLocation: Germany", "countries"),
        ("Location: India (preferred)", "countries"),
        ("Nice to have:\n- Must live in Peru", "countries"),
        ("If you want the night shift, you must live in Peru.", "countries"),
        ("You must live in Peru, Chile or Europe.", "countries"),
        ("You must live in Peru, Chile, or a similar time zone.", "countries"),
        ("You must live in Peru and neighbouring lands.", "countries"),
        ("You must live in:\n- Peru\n- The Nordics", "countries"),
        ("You must live in Peru. Chile only.", "countries"),
        ("Peru only. People from Chile are also welcome.", "countries"),
        ("Location: Peru\nOpen to applicants worldwide.", "countries"),
        ("Photos of Greek temples.", "languages"),
        ("Fluent in Danish or Swedish.", "languages"),
        ("Preferred qualifications\n- Fluent Danish", "languages"),
        ("Our tool is used by two hundred annotators.", "headcount"),
        ("We need 3 annotators per image.", "headcount"),
        ("We are hiring 4 raters. Headcount: 6", "headcount"),
        ("Your work is checked by senior linguists.", "experience_level"),
        ("We have 10 years of experience.", "experience_level"),
    ],
)
def test_anything_less_is_left_empty_and_flagged_with_its_words(brief, field):
    reading = read(brief)
    quotes = flags(reading, to_camel(field)).split('"')[1::2]
    assert not getattr(reading.details, field)
    assert quotes
    assert all(quote in brief for quote in quotes)


def test_everyday_words_are_not_the_trade_s():
    job = read(
        "We reply within 3 days. Your application is graded. We collect your address."
    ).details
    assert (job.project_duration, job.label_types) == (None, ())


_WORDS = st.sampled_from(" ".join(BRIEFS).split())
_SCRAPS = st.text("0123456789$.,-/' k\n½\u212a\u017f\u0130٥", max_size=8) | st.text(max_size=4)


@given(st.lists(_WORDS | _SCRAPS, max_size=20))
def test_any_text_can_be_read(words):
    read(" ".join(words)).report(Method.RULES).model_dump_json()
