import re
import unicodedata
from pathlib import Path

import phonenumbers
import pytest
from hypothesis import given
from hypothesis import strategies as st

from domain.hiring.contact_details import REMOVED, Mask, scrub

CASES = Path(__file__).with_name("scrubbing.txt").read_text().splitlines()[1:]


@pytest.mark.parametrize("case", CASES)
def test_a_message_loses_phones_and_its_writers_surname_and_nothing_else(case):
    name, marked = map(str.strip, case.replace("\\n", "\n").split("|"))
    first_name, _, surname = name.partition(" ")

    masked = Mask(surname, first_name=first_name).text(re.sub("[«»]", "", marked))

    assert masked == re.sub("«.*?»", REMOVED, marked)


@pytest.mark.parametrize("style", ["E164", "INTERNATIONAL", "NATIONAL"])
def test_every_countrys_mobile_is_removed(style):
    """A short national number is too like any other, unless it is called a phone."""
    kept = []
    for region in sorted(phonenumbers.SUPPORTED_REGIONS):
        if number := phonenumbers.example_number_for_type(
            region, phonenumbers.PhoneNumberType.MOBILE
        ):
            written = phonenumbers.format_number(
                number, getattr(phonenumbers.PhoneNumberFormat, style)
            )
            start = "My number is " if style == "NATIONAL" else "Thanks, "
            if sum(map(str.isdigit, written)) > 7 and scrub(start + written) != start + REMOVED:
                kept.append(written)

    assert kept == []


@pytest.mark.parametrize(
    "detail",
    [
        *("ana.test+jobs@example.co.uk", "ANA@EXAMPLE.COM", "ana @ example.com", "ana@gmail"),
        *("ana[at]example[.]com", "ana (at) example (dot) org", "ana {at} example . com"),
        *("ana dot test at example dot com", "ana at gmail.com", "ana at gmail com"),
        *("ana_at_example_dot_com", "ａｎａ＠example．com", "an\u200ba@exam\u200bple.com"),
        "email ana at example.com",
        *("+1 (415) 555-0134", "415.555.0134", "4155550134", "415/555-0134", "020 7946 0958"),
        *("+44 (0)20 7946 0958", "06 39 98 12 34", "06.39.98.12.34", "4 1 5 5 5 5 0 1 3 4"),
        *("415-555-0100", "+1 415 555 0100", "٠٢٠٧٩٤٦٠٩٥٨", "415 five five five 0134"),
        "four one five, five five five, oh one three four",
        *("telegram: ana_99", "Telegram @ana", "tg - @ana", "@ana on Signal", "dm me @ana"),
        *("discord: ana#1234", "Skype ID: anatest", "skype: live:ana", "ana_99 on telegram"),
        *("t.me/ana", "https://wa.me/14155550134", "www.linkedin.com/in/ana-test"),
    ],
)
def test_a_contact_detail_is_removed_whole(detail):
    assert scrub(f"Thanks! {detail}. Bye") == f"Thanks! {REMOVED}. Bye"


@pytest.mark.parametrize("start", ["call me on ", "Tel.", "phone-", "WhatsApp:"])
def test_a_short_number_is_removed_when_it_is_called_a_phone(start):
    assert scrub(f"{start}555-0134") == start + REMOVED


@pytest.mark.parametrize(
    "text",
    [
        *("20,000 images", "1 250 000 000 tokens", "1000000000 rows", "12500-17500 clips"),
        *("250-1250 words", "10 000 - 20 000", "$1,200.50", "$1500-$2000", "500 @ $0.05"),
        *("2024-2026", "(2019-2021) 2022-2024", "03/2019 - 11/2021", "2026-01-15 10:30:00"),
        *("15.01.2026 - 20.02.2026", "01/15/2026", "9:00-17:00", "v10.15.7", "10.0.19045.3803"),
        *("192.168.100.200", "37.774929, -122.419416", "37.7749 -122.4194", "+37.774929"),
        *("box 124 348 562 781", "sizes 128 256 512 1024", "rate 1 2 3 4 5 6 7 8 9 10"),
        *("ISBN 978-3-16-148410-0", "order #483920174", "icon@2x.png", "mAP@0.5", "80/10/10"),
        *("look at the dot product", "docs at example.com", "Instagram posts with @mentions"),
        *("signal: weak", "we coordinate on Discord", "audio @ 16kHz. Then", "x² ½ ﬁ"),
        "count one two three four five six seven eight nine",
    ],
)
def test_ordinary_text_is_left_alone(text):
    assert scrub(text) == text


@given(st.uuids())
def test_a_uuid_is_left_alone(uuid):
    for text in (f"see {uuid}.", "see " + str(uuid).translate(str.maketrans("abcdef", "123456"))):
        assert scrub(text) == text


@pytest.mark.parametrize(
    ("surname", "written"),
    [
        *(("García", form) for form in ("GARCIA", "G a r c í a", "Gar\u200bcia", "g.a.r.c.i.a")),
        ("García", unicodedata.normalize("NFD", "García")),
        (unicodedata.normalize("NFD", "Núñez"), "Nunez"),
        *(("García-López", form) for form in ("Lopez", "garcia lopez", "GarciaLopez")),
        *(("Müller", "Mueller"), ("Strauß", "STRAUSS"), ("Yıldız", "YILDIZ"), ("Wałek", "Walek")),
        *(("O'Neil", "ONeil"), ("O'Neil", "O’Neil"), ("McDonald", "Mc Donald"), ("Li", "L I")),
        *(("van der Berg", "Berg"), ("Le", "LE"), ("山田", "山田"), ("शर्मा", "शर्मा")),
    ],
)
def test_a_surname_is_hidden_however_it_is_written(surname, written):
    assert Mask(surname).text(f"Ána {written}, hello") == f"Ána {REMOVED}, hello"


@pytest.mark.parametrize(
    ("surname", "text"),
    [("Li", "I like lists"), ("Martin", "smart in tests"), ("van der Berg", "a van"), ("-", "a-b")],
)
def test_words_that_resemble_a_surname_stay(surname, text):
    assert Mask(surname).text(text) == text


@pytest.mark.parametrize("written", ["5550134", "555 01 34", "5_5_5_0_1_3_4", "٥٥٥٠١٣٤"])
def test_the_trainers_own_phone_is_hidden_even_in_part(written):
    assert Mask(phone="+1 415 555 0134").text(f"try {written}") == f"try {REMOVED}"


@given(st.text(max_size=20), st.text(max_size=20), st.text())
def test_any_details_and_any_text_can_be_masked(surname, phone, text):
    assert isinstance(Mask(surname, phone).text(text + surname), str)
