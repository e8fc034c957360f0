import pytest
from pydantic.alias_generators import to_snake

from domain.hiring.brief_rules import read_terms
from domain.hiring.extractions import Extraction, read_extraction
from domain.hiring.plain import Brief
from domain.hiring.reading import Reading

SPANISH = (
    "Buscamos cinco anotadores expertos que hablen español. Pagamos $15 por hora. "
    "Deben vivir en México o Colombia."
)


def read(text, path, value, quote):
    reading, brief = Reading(), Brief(text)
    read_terms(reading, brief)
    answer = Extraction.model_validate({path: value, "quotes": {path: quote}})
    read_extraction(reading, brief, answer)
    flags = [one.reason for one in reading.doubts if one.path == path]
    return getattr(reading.details, to_snake(path)), flags, reading.warnings


@pytest.mark.parametrize("is_quoted", [True, False])
@pytest.mark.parametrize(
    ("brief", "path", "value", "quote"),
    [
        (SPANISH, "pricePerHour", 15, "Pagamos $15 por hora"),
        (SPANISH, "headcount", 5, "cinco anotadores"),
        (SPANISH, "countries", ("MX", "CO"), "Deben vivir en México o Colombia"),
        (SPANISH, "languages", ("Spanish",), "hablen español"),
        (SPANISH, "experienceLevel", "EXPERT", "anotadores expertos"),
        ("Wir zahlen pauschal 1.500 Dollar für alles.", "fixedPrice", 1500, "1.500 Dollar"),
        ("日本に住んでいる方のみ。", "countries", ("JP",), "日本に住んでいる方"),
        ("The crew will number 7.", "headcount", 7, "number 7"),
    ],
)
def test_a_term_that_the_brief_bears_out_is_set_and_flagged(brief, path, value, quote, is_quoted):
    taken, [flag], warnings = read(brief, path, value, quote if is_quoted else "")
    assert (taken, quote in flag, "left empty" in flag, warnings) == (value, True, False, [])


@pytest.mark.parametrize(
    ("brief", "path", "value", "quote"),
    [
        (SPANISH, "pricePerHour", 50, "Pagamos $15 por hora"),
        (SPANISH, "headcount", 15, "Pagamos $15 por hora"),
        (SPANISH, "pricePerHour", 5, ""),
        (SPANISH, "countries", ("MX",), "Deben vivir en México o Colombia"),
        (SPANISH, "countries", ("MX", "CO", "PE"), "Deben vivir en México o Colombia"),
        ("Pagamos 15 € por hora.", "pricePerHour", 15, "Pagamos 15"),
        ("Our vendor charges $30/hr.", "pricePerHour", 30, "$30/hr"),
        ("We are based in Peru.", "countries", ("PE",), ""),
    ],
)
def test_any_other_term_is_only_flagged(brief, path, value, quote):
    taken, flags, _ = read(brief, path, value, quote)
    assert (bool(taken), flags[-1].startswith("The model read")) == (False, True)


@pytest.mark.parametrize("quote", ["", "Pagamos $40 por hora"])
def test_a_term_that_is_not_in_the_brief_is_dropped(quote):
    taken, _, [warning] = read(SPANISH, "pricePerHour", 40, quote)
    assert (taken, "is not in the brief" in warning) == (None, True)
