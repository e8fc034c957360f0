from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from domain.hiring.brief_rules import read_brief
from domain.hiring.numbers import values_in
from domain.hiring.reading import Reading

HOUR, LABEL, FIXED = "PAY_PER_HOUR", "PAY_PER_LABEL", "FIXED_PRICE"


def read(brief):
    reading = Reading()
    read_brief(reading, brief)
    return reading


@pytest.mark.parametrize(
    ("brief", "kind", "price"),
    [
        ("$20 per working hour", HOUR, "20"),
        ("$20 per annotator per hour", HOUR, "20"),
        ("$20 flat per hour", HOUR, "20"),
        ("USD $20 / hr", HOUR, "20"),
        ("20USD/h", HOUR, "20"),
        ("Hourly rate:\n$20", HOUR, "20"),
        ("**Rate:** **$20**\u00a0per  hour", HOUR, "20"),
        ("$20/hr plus bonus", HOUR, "20"),
        ("$2/hr bonus at night. The base is $20/hr.", HOUR, "20"),
        ("$20/hr for Canadian residents", HOUR, "20"),
        ("Label CAD drawings for $20/hr", HOUR, "20"),
        ("US$20/hr (about 27 CAD)", HOUR, "20"),
        ("twelve dollars and fifty cents an hour", HOUR, "12.50"),
        ("half a cent per label", LABEL, "0.005"),
        ("two and a half cents per box", LABEL, "0.025"),
        ("$0.05 cents per image", LABEL, "0.05"),
        ("Price per image: $0.05", LABEL, "0.05"),
        ("$3 per 5-minute clip", LABEL, "3"),
        ("Our vendor charges $8/hr. This role pays $20/hr.", HOUR, "20"),
        ("You will be paid at a rate of $20 per hour, up to $800 per week.", HOUR, "20"),
        ("$1 250 flat", FIXED, "1250"),
        ("5 hundred dollars for the whole job", FIXED, "500"),
    ],
)
def test_a_plain_price_is_read_without_doubt(brief, kind, price):
    reading = read(brief)
    assert (reading.details.payment_type, reading.details.price) == (kind, Decimal(price))
    assert not [doubt for doubt in reading.doubts if "rice" in doubt.path]


@pytest.mark.parametrize(
    ("brief", "price"),
    [
        ("15-20 USD an hour", "15"),
        ("up to $25/hr", "25"),
        ("Pay is $15/hr. Night owls get $25/hr.", "15"),
        ("In the US, the rate is $15/hr.", "15"),
        ("$1-2k fixed", "1000"),
        ("Budget: $900", "900"),
        ("$50 per batch of 1,000", "0.05"),
        ("$8 per thousand images", "0.008"),
        ("$2 per molecule", "2"),
    ],
)
def test_a_guessed_price_is_flagged(brief, price):
    reading = read(brief)
    assert reading.details.price == Decimal(price)
    assert [doubt for doubt in reading.doubts if "rice" in doubt.path]


@pytest.mark.parametrize(
    "brief",
    [
        *("CAD $24/hr", "C$24/hr", "A$24/hr", "NT$500/hr", "AU $24/hr", "24$ CAD/h", "₱300/hr"),
        *("$24 CAD per hour", "$24/hr (AUD)", "$24 an hour Canadian", "$24/hr, NZD", "€15-€20/hr"),
        *("24 Australian dollars an hour", "5 euro cents per image", "Rate (SGD): $24/hr"),
        "$24/hr. All amounts are in Canadian dollars.",
        "€20 an hour, with a total budget of $3,000",
    ],
)
def test_another_currency_is_never_taken_as_dollars(brief):
    reading = read(brief)
    assert reading.details.price is None
    assert "US dollars" in reading.leftovers[0].reason


@pytest.mark.parametrize(
    "brief",
    [
        *("$45 per hour of audio", "$1 per finished minute", "$5 per 30 minutes", "$90 per shift"),
        *("$200 per milestone", "Monthly budget: $2,000", "$600 per person per month"),
        *("Three annotators, $500 each", "$1.200 flat", "0.05 cents per image"),
        *("Pay per label. Budget $500.", "Paid hourly, budget $900", "Hourly, with $900 to spend"),
        *("$0.10 per second of video", "$500 per language", "There is a paid test ($10 flat)."),
        *("The products sell for $5 each", "Our vendor charges $30/hr", "A bonus of $5 per task"),
        *("$15/hr for juniors and $25/hr for seniors", "Pay: $15/hr\nRate: $0.05 per image"),
        *("Type your rate, e.g. $15/hr", "Sample answer: $15/hr", "Referrals\n$50 flat"),
        *("Customers pay $0.10 per image", "Our GPUs run hot, $2 per hour", "We don't pay $5/hr"),
        *("You pay a fee of $25 flat", "After a year, the rate is $30/hr", "$1/hr phone allowance"),
    ],
)
def test_an_amount_that_may_not_be_the_price_is_reported_and_not_used(brief):
    reading = read(brief)
    assert reading.details.price is None
    assert reading.leftovers
    assert any(reading.leftovers[0].value_preview in doubt.reason for doubt in reading.doubts)


@pytest.mark.parametrize(
    "brief",
    [
        *(
            "$12-to-$30 per hour",
            "$12\u2011to\u2011$30/hr",
            "$12/hr - $30/hr",
            "$12 up to $30 hourly",
        ),
        *("Pay ranges from $12 per hour to $30 per hour.", "Hourly rate (USD)\n\n$12 \u2014 $30"),
    ],
)
def test_a_range_keeps_both_its_ends_and_is_flagged(brief):
    reading = read(brief)
    assert (reading.details.price_per_hour, reading.details.hourly_max) == (12, 30)
    assert [doubt.path for doubt in reading.doubts] == ["pricePerHour"]


@given(
    st.integers(1, 99_999_999).map(lambda cents: Decimal(cents).scaleb(-2)),
    st.sampled_from(["${}", "${:,}", "US${:,}", "{:,} USD", "USD {}", "{} dollars", "{}$"]),
    st.sampled_from([("/hr", HOUR), (" an hour", HOUR), (" per image", LABEL), (" flat", FIXED)]),
)
def test_amounts_round_trip(amount, form, unit):
    known = read(f"Need 3 people for 500 images, {form.format(amount)}{unit[0]}.").details
    assert (known.payment_type, known.price, known.headcount) == (unit[1], amount, 3)


def test_numbers_are_read_as_people_write_them():
    written = "20k; 1.5 million; 30 000; 1,00,000; 12'500; 0,125; a dozen; twenty-five"
    assert values_in(written) == [20_000, 1_500_000, 30_000, 100_000, 12_500, 0.125, 12, 25]
