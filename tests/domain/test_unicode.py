import pytest
from hypothesis import given
from hypothesis import strategies as st

from domain.errors import Duplicate
from domain.media.repeats import check_text_is_new
from domain.text import gist, is_blank, normalize, printable


@pytest.mark.parametrize(
    "text",
    [
        "",
        " \t\u3000",
        "\u115f\u1160",
        "\uffa0",
        "\u2800 \ufffc",
        "\u034f\ufe0e",
        "\U000e0100",
        "\u17b4",
        "\U00013439",
    ],
)
def test_what_cannot_be_seen_is_blank(text):
    assert is_blank(text)


@pytest.mark.parametrize("text", [".", "\u2801", "\U0001fae9", "\U00010d50", "\ue000"])
def test_a_new_or_private_character_is_not(text):
    assert not is_blank(text)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("It rained all day", "it  RAINED\u2800all day\ufe0e\u3164"),
        ("Straße 12", "ＳＴＲＡＳＳＥ １２"),
        ("fine", "\U0001d41f\U0001d422\U0001d427\U0001d41e"),
        ("café", "cafe\u034f\u0301"),
        ("ガス", "ｶﾞｽ"),
        ("\U00010d50", "\U00010d70"),  # Garay's two cases, from Unicode 16
        ("\U0001ccd6", "a"),  # an outlined A, from the same
    ],
)
def test_text_that_reads_the_same_is_a_repeat(first, second):
    with pytest.raises(Duplicate):
        check_text_is_new(second, None, [first])


def flag(code):
    return "\U0001f3f4" + "".join(chr(0xE0000 + ord(one)) for one in code) + "\U000e007f"


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("so \U0001fae8", "so \U0001fae9"),
        ("\U00011f04\U00011f05", "\U00011f06\U00011f07"),
        ("कल", "काल"),
        ("si", "sí"),
        (flag("gbsct"), flag("gbwls")),
    ],
)
def test_text_that_reads_differently_is_new(first, second):
    check_text_is_new(second, first, [first])


@given(st.text())
def test_a_gist_is_final(text):
    assert gist(gist(text)) == gist(text)


def test_a_new_script_is_composed_and_shown():
    assert normalize("\U000105d2\u0307") == "\U000105c9"
    assert printable("\U0001fae9\x1b\u202e.") == "\U0001fae9  ."
