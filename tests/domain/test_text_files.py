import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from domain.text_files import CHUNK_BYTES, UNDECODED, decode, is_binary

RUSSIAN = "Ирина Соколова\r\nПереводчик, работаю с текстами и записями речи\r\n"
JAPANESE = "佐藤 花子\r\n東京で翻訳とデータ入力の仕事をしています\r\n"
FRENCH = "Hélène était déjà traductrice à Genève, où elle a créé un café très apprécié l’été.\r\n"
SAVED = [
    *((RUSSIAN, page) for page in ("cp1251", "koi8-r", "cp866", "iso8859-5")),
    *((JAPANESE, page) for page in ("cp932", "euc_jp")),
    ("Їжак їсть яблуко, а ґава п’є воду біля річки\r\n", "cp1251"),
    ("王小明\r\n我在上海做翻译和数据标注工作\r\n", "gbk"),
    ("陳美玲\r\n我在臺北從事翻譯與資料標註的工作\r\n", "cp950"),
    ("김민지\r\n서울에서 번역과 자료 정리를 하고 있습니다\r\n", "cp949"),
    (FRENCH, "cp1252"),
]
UNICODE = [
    "utf-8",
    "utf-8-sig",
    "utf-16",
    "utf-16-le",
    "utf-16-be",
    "utf-32",
    "utf-32-le",
    "utf-32-be",
]


@pytest.mark.parametrize(("text", "page"), SAVED)
def test_a_line_or_two_shows_its_code_page(text, page):
    read, encoding = decode(text.encode(page))

    assert (read, encoding.is_sure) == (text, True)


@pytest.mark.parametrize("name", UNICODE)
@pytest.mark.parametrize(
    "text", [RUSSIAN, JAPANESE, FRENCH, "a,b\n1,2", "我在上海工作\n", "\U0001fa77 ok"]
)
def test_unicode_needs_no_mark(text, name):
    read, encoding = decode(text.encode(name))

    assert (read, encoding.is_sure) == (text, True)


@pytest.mark.parametrize(
    "text",
    ["café", "Færøerne", "It’s “fine” – £5…", "não", "½ × 20°", "• one\n• two", "Þórður á Íslandi"],
)
def test_a_little_western_text_is_read_as_that_but_only_as_a_guess(text):
    read, encoding = decode(text.encode("cp1252"))

    assert (read, encoding.is_sure) == (text, False)


@pytest.mark.parametrize(
    "content",
    [
        FRENCH.encode("mac-roman"),
        FRENCH.encode("cp850", "replace"),
        "Zoë\n".encode() + FRENCH.encode("cp1252"),
        RUSSIAN.encode("cp1251") * 9 + RUSSIAN.encode(),
        RUSSIAN.encode("gbk"),
        "安娜,白帆,丁磊,高峰".encode("gbk"),  # which are Korean syllables too
    ],
)
def test_what_could_be_another_code_page_or_a_mix_is_never_sure(content):
    assert not decode(content)[1].is_sure


def test_central_european_is_told_from_western():
    text = "Łucja mieszka w Gdańsku, często tłumaczy książki i śpiewa późną nocą"

    assert decode(text.encode("cp1250"))[0] == text


def test_a_stray_byte_leaves_the_rest_as_utf_8():
    assert decode(RUSSIAN.encode() + b"\x92")[0] == RUSSIAN + UNDECODED
    assert decode(b"key,text\n1,a\0b\n")[0] == "key,text\n1,a\0b\n"


@pytest.mark.parametrize("page", ["utf-8", "cp932"])
@pytest.mark.parametrize("shift", [0, 1])
def test_a_long_file_is_judged_where_it_stops_being_ascii(page, shift):
    text = "x" * (2 * CHUNK_BYTES - 3 + shift) + JAPANESE * 4000

    assert decode(text.encode(page))[0] == text


def test_a_stray_nul_does_not_make_a_file_binary():
    assert not is_binary(decode(b"Ana Silva\0\nAnnotator\0\0\0")[0])
    assert is_binary(decode(random.Random(1).randbytes(2000))[0])


@given(st.binary())
def test_any_bytes_give_text(content):
    decode(content)[0].encode()


@given(st.text(st.characters(codec="utf-8", exclude_characters="\0\ufeff")))
def test_valid_utf_8_is_never_taken_for_anything_else(text):
    assert decode(text.encode())[0] == text
