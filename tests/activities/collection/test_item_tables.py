import csv
import io
import json
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from activities.collection.projects.imports import json_rows, unpacking
from domain.collection.projects.imports.encodings import known_encoding
from domain.errors import Invalid, InvalidItems
from domain.text import is_blank
from tests.support.imports import MOOD, PHOTOS, TEXTS

PLAIN = 'key,text\n007,"Café, please"\n1e3,NA\nNA,0.10\n'
PAIRS = [("007", {"text": "Café, please"}), ("1e3", {"text": "NA"}), ("NA", {"text": "0.10"})]
TABS = "key\ttext\n007\tCafé, please\n1e3\tNA\nNA\t0.10\n"
FLAT = [{"key": key, **data} for key, data in PAIRS]
NESTED = [{"key": key, "data": data} for key, data in PAIRS]


def lines(rows):
    return "".join(json.dumps(row) + "\n" for row in rows)


SPELLINGS = {
    "plain": PLAIN,
    **{codec: ("\ufeff" + PLAIN).encode(codec) for codec in ("utf-8", "utf-16-be", "utf-32-le")},
    **{f"bare {codec}": PLAIN.encode(codec) for codec in ("utf-16-le", "utf-16-be")},
    "crlf": PLAIN.replace("\n", "\r\n"),
    "cr": PLAIN.replace("\n", "\r"),
    "tabs": TABS,
    "semicolons": TABS.replace("\t", ";"),
    "bars": TABS.replace("\t", "|"),
    "sep line": "sep=^\n" + TABS.replace("\t", "^"),
    "titles": "Exported on Monday, by Ana\n\nMoods;;\n" + PLAIN,
    "blank rows": "\n" + PLAIN.replace("\n", "\n,\n\n"),
    "margins": "," + PLAIN.replace("\n", ",,\n,"),
    "headers": PLAIN.replace("key,text", " KEY ,Text "),
    "spaces": 'key, text\n007, "Café, please"\n1e3, NA\nNA, 0.10',
    "joined": PLAIN.replace("1e3", "\ufeffkey,text\n1e3"),
    "flat lines": lines(FLAT),
    "nested lines": "\n" + lines(NESTED).replace("\n", "\r\n\r\n"),
    "utf-16 lines": lines(FLAT).encode("utf-16"),
    "array": json.dumps(FLAT, indent=2),
    "request": json.dumps({"items": NESTED}, indent=2),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_a_table_means_the_same_however_it_was_saved(read, spelling):
    assert read(SPELLINGS[spelling]).pairs == PAIRS


def test_a_code_page_is_not_guessed_from_a_letter_or_two(read, refused):
    legacy = PLAIN.encode("cp1252")

    assert "Line 2 is not UTF-8" in refused(legacy)
    assert "`encoding`. It may be windows-1252" in refused(legacy)
    assert read(legacy, encoding=known_encoding("Windows-1252")).pairs == PAIRS


@pytest.mark.parametrize(
    ("text", "encoding"),
    [("Сегодня на улице идёт дождь", "cp1251"), ("今日は朝から雨が降っています", "cp932")],
)
def test_a_code_page_that_is_plain_to_see_is_read(read, text, encoding):
    table = "text\n" + ("x" * 5000 + "\n") * 60 + text

    assert read(table.encode(encoding)).items[-1].data == {"text": text}


@pytest.mark.parametrize("name", ["klingon", "zlib", "unicode_escape", "idna", "a\x00"])
def test_only_a_character_set_is_an_encoding(name):
    with pytest.raises(Invalid, match="no encoding"):
        known_encoding(name)


def test_a_list_with_one_column_keeps_its_commas_and_quotes(read):
    items = read('Text\nYes, please\n"No" she said; twice\n').items

    assert [item.data["text"] for item in items] == ["Yes, please", '"No" she said; twice']
    assert [item.key for item in items] == [None, None]


def test_other_columns_are_data_and_needed_ones_take_the_forms_spelling(read):
    form = {"ask": [{"name": "best", "type": "compare", "between": ["model_a", "model_b"]}]}

    [item] = read(",Model A,MODEL-B,Overlap,gold.Best\n0,x,y,9,Model_B\n", form).items

    assert item.data == {"column 1": "0", "model_a": "x", "model_b": "y", "Overlap": "9"}
    assert (item.overlap, item.gold) == (1, {"best": "model_b"})


def test_a_form_that_needs_no_data_still_finds_its_header(read):
    fruits = "Fruit to photograph\nname,colour\napple,red\npear,green\n"

    assert [item.data["name"] for item in read(fruits, {"ask": [MOOD]}).items] == ["apple", "pear"]


def test_file_name_stands_for_the_forms_one_file(read):
    assert read("file_name,n\na.jpg,1\n", PHOTOS).pairs == [(None, {"photo": "a.jpg", "n": "1"})]


SPAN = {"start": 0, "end": 2, "label": "x"}


@pytest.mark.parametrize(
    ("question", "cell", "value"),
    [
        ({"type": "choice", "options": ["Wren", "007"]}, " wren", "Wren"),
        ({"type": "choice", "options": ["Wren", "007"]}, "007", "007"),
        ({"type": "choice", "options": ["Wren", "NA"]}, "NA", "NA"),
        ({"type": "choice", "options": ["0", "1"]}, 1, "1"),
        ({"type": "choice", "options": ["a", "b"], "multiple": True}, "b; A", ["a", "b"]),
        ({"type": "choice", "options": ["a", "b"], "multiple": True}, '["b"]', ["b"]),
        ({"type": "scale"}, "4.0", 4),
        ({"type": "number"}, "\uff11\uff0e\uff15", 1.5),
        ({"type": "number"}, "NA", None),
        ({"type": "text"}, "NA", "NA"),
        ({"type": "spans", "on": "text", "options": ["x"]}, json.dumps([SPAN]), [SPAN]),
    ],
)
def test_a_cell_is_read_as_its_questions_type(read, question, cell, value):
    form = TEXTS | {"ask": [{"name": "q", **question}]}

    [item] = read(lines([{"text": "Hello", "guess.q": cell}]), form).items

    assert item.guess == (None if value is None else {"q": value})


def test_a_chat_in_a_cell_is_json(read, refused):
    form = {"show": [{"type": "chat", "from": "talk"}], "ask": [MOOD]}
    turns = [{"role": "user", "content": "Hi"}]

    assert read(lines([{"talk": json.dumps(turns)}]), form).pairs == [(None, {"talk": turns})]
    assert "Row 2: 'talk' must be a JSON list" in refused("talk\nHi\n", form)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "no items"),
        ("key,text\n", "no items"),
        ("key,txt\n1,a\n", "Row 1: this is taken as the header, and the form needs 'text'"),
        ("text,Text,text\na,b,c\n", "two columns are called 'text'"),
        ("text,gold.mod\na,sad\n", "The nearest is 'mood'"),
        ('key,text\n1,"a\nb"\n\n2, \n', "Row 4: 'text' is empty"),
        ("key,text\n1,a,b\n", "Row 2: it has 3 cells"),
        ('key,text\n1,a\n2,"b\n3,c\n', "Row 3: a cell starts with a quotation mark"),
        ("key,text\nk,a\nj,b\nk,c\n", "Row 4: the key 'k' is also that of row 2"),
        ("key,text\n2,a\n,b\n", "Row 3: the key '2' is also that of row 2"),
        ("text,gold.mood\na,cross\n", "Row 2: its gold is 'cross'. mood must be one of"),
        ("key,text\n1,long\x00\n", "Line 2 has a NUL"),
        (f"key,text\n{'k' * 501},a\n", "Row 2: key is over 500"),
        ("text" + "".join(f",c{n}" for n in range(500)) + "\na\n", "501 columns"),
        ('{"text": "a"}\n\n{"text": }\n', "Row 3: it is not JSON"),
        ('{"text": 7}\n', "'text' must be text"),
        ('{"text": "a", "key": 1.5}\n', "key must be text"),
        ('{"text": "a", "n": NaN}\n', "'n' cannot be stored"),
        ('{"text": "\\ud800"}\n', "'text' cannot be stored"),
        ('{"text": "a", "n": ' + "[" * 70 + "]" * 70 + "}", "nested more than 64"),
        ('{"text": "a", "n": ' + "[" * 9000, "nested too deep"),
        ('{"data": {"text": "a"}, "overlp": 2}\n', "The nearest is 'overlap'"),
        ('{"data": {"text": "a"}, "overlap": 10001}\n', "overlap must be"),
        ('[{"text": "a"}, 3]', "Row 2: an item must be an object"),
        ('[{"text": "a"}', "Row 1: a comma or the closing bracket"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "Save it as CSV"),
        (b"\x1f\x8b\x08", "only a ZIP"),
        (b"\xff\xd8\xff\xe0", "Send it to /files"),
        ("```csv\ntext\na\n```", "Markdown fence"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_refusal_names_the_row_and_the_cause(refused, content, words):
    assert words in refused(content)


def test_a_number_that_could_mean_two_things_is_refused(refused):
    form = TEXTS | {"ask": [{"name": "q", "type": "number"}]}

    assert "Row 2: its gold is '1,200'" in refused("text;gold.q\na;1,200\n", form)


def test_rows_and_lines_are_counted(refused, monkeypatch):
    monkeypatch.setattr(unpacking, "MAX_ROWS", 2)
    monkeypatch.setattr("activities.collection.projects.imports.lines.MAX_LINES", 9)

    assert "may have 2 rows" in refused(PLAIN)
    assert "may have 9 lines" in refused("text" + "\n" * 10)


def test_an_array_is_read_across_its_chunks(read, monkeypatch):
    monkeypatch.setattr(json_rows, "MAX_ROW_CHARACTERS", 50)
    spread_out = (" " * 120 + ",").join(map(json.dumps, FLAT))

    assert read(f"[{spread_out}]").pairs == PAIRS


CELLS = st.text(
    st.sampled_from(',;|\t"\r\n \\e\u0301') | st.characters(min_codepoint=1, max_codepoint=0xD7FF),
    max_size=12,
)
TABLES = st.lists(st.tuples(CELLS.filter(lambda text: not is_blank(text)), CELLS), min_size=1)


@settings(max_examples=60)
@given(TABLES, st.sampled_from(",;\t|"), st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]))
def test_every_cell_comes_back_as_it_was_written(read, rows, delimiter, encoding):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows([("text", "note"), *rows])
    wanted = [{"text": text, "note": note} for text, note in rows]

    for content in (text.getvalue(), lines(wanted), json.dumps(wanted, ensure_ascii=False)):
        assert [item.data for item in read(content.encode(encoding)).items] == wanted


PIECES = st.sampled_from(
    [
        *(bytes([one]) for one in b',;\t"\r\n {}[]:\x00\xff1'),
        b"text",
        b'"text"',
        b"key",
        b"sep=",
        b"\xff\xfe",
        b'"data"',
        b'"gold"',
        b"gold.mood",
        b'"items"',
        b"null",
        b"PK\x03\x04",
    ]
)


@settings(max_examples=300)
@given(st.lists(PIECES, max_size=30).map(b"".join), st.booleans())
def test_any_bytes_are_read_or_refused(read, content, is_request_body):
    with suppress(InvalidItems):
        items = read(content, is_request_body=is_request_body).items
        assert items
        assert not any(is_blank(item.data["text"]) for item in items)
