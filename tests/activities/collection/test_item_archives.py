"""ZIP and Parquet, which hold files as well as rows."""

import stat
import struct
import zipfile
from contextlib import suppress
from datetime import date
from decimal import Decimal

import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from activities.collection.projects.imports import archives
from domain.errors import InvalidItems
from tests.support.imports import PHOTOS, TEXTS, parquet, zipped

ONE = zipped({"a.jpg": b"a" * 1000})
FLAGS_AT, PACKED_SIZE_AT, SIZE_AT = 8, 20, 24  # in an entry of a ZIP's directory


def altered(content, offset, layout, value):
    changed = bytearray(content)
    struct.pack_into(layout, changed, content.index(b"PK\x01\x02") + offset, value)
    return bytes(changed)


def link(name):
    member = zipfile.ZipInfo(name)
    member.external_attr = (stat.S_IFLNK | 0o777) << 16
    return member


def test_with_no_table_each_file_is_an_item_whose_key_is_its_path(read):
    clutter = ("__MACOSX/x/._a.jpg", "x/.DS_Store", "x/Thumbs.db", "README.md", "x/")
    members = {"x/cafe\u0301.jpg": b"1", "x\\a.jpg": b"2"} | dict.fromkeys(clutter, b"")

    found = read(zipped(members), PHOTOS)

    assert found.pairs == [(name, {"photo": name}) for name in ("x/a.jpg", "x/café.jpg")]
    assert found.files == {"x/a.jpg": b"2", "x/café.jpg": b"1"}


def test_a_name_in_utf8_need_not_say_so(read):
    unmarked = altered(zipped({"é.jpg": b"1"}), FLAGS_AT, "<H", 0)
    unmarked = unmarked[:6] + bytes(2) + unmarked[8:]

    assert read(unmarked, PHOTOS).files == {"é.jpg": b"1"}


@pytest.mark.parametrize(
    ("name", "page"),
    [("весенние цветы у дома.jpg", "cp866"), ("東京タワーの夜景写真.jpg", "cp932")],
)
def test_a_name_from_windows_is_in_its_code_page(read, name, page):
    stand_in = b"x" * len(name.encode(page))

    content = zipped({stand_in.decode(): b"1"}).replace(stand_in, name.encode(page))

    assert read(content, PHOTOS).files == {name: b"1"}


def test_a_table_names_files_beside_it_or_elsewhere(read):
    table = "photo\n./a.jpg\nb.jpg\nset\\a.jpg\nearlier.jpg\n"
    members = {"set/metadata.csv": table, "set/info.json": "{}", "set/a.jpg": b"near"}

    found = read(zipped(members | {"a.jpg": b"far", "more/b.jpg": b"b", "c.jpg": b""}), PHOTOS)

    assert found.files == {"set/a.jpg": b"near", "more/b.jpg": b"b", "earlier.jpg": None}
    assert len(found.items) == 4


BAD_ZIPS = {
    "parent": (zipped({"x/../../a.jpg": b"1"}), "leads outside"),
    "root": (zipped({"/tmp/a.jpg": b"1"}), "leads outside"),
    "drive": (zipped({"C:\\a.jpg": b"1"}), "leads outside"),
    "link": (zipped({link("a.jpg"): b"b.jpg"}), "is a link"),
    "twice": (zipped({"é.jpg": b"1", "e\u0301.jpg": b"2"}), "appears twice"),
    "password": (altered(ONE, FLAGS_AT, "<H", 1), "is encrypted"),
    "bzip2": (zipped({"a.jpg": b"1"}, zipfile.ZIP_BZIP2), "Use Deflate"),
    "huge": (altered(ONE, SIZE_AT, "<I", 2**32 - 2), "unpacks to over"),
    "bigger than it says": (altered(ONE, SIZE_AT, "<I", 10), "'a.jpg' is damaged"),
    "overlapping": (altered(ONE, PACKED_SIZE_AT, "<I", 10_000), "The ZIP is damaged"),
    "not a table": (zipped({"a.jpg": "", "info.json": "{}"}), "table is 'info.json'"),
    "cut": (ONE[:-30], "cut off"),
    "empty": (zipped({}), "no files"),
    "two tables": (zipped({"a.csv": "", "b.jsonl": ""}), "more than one table"),
    "xlsx": (zipped({"[Content_Types].xml": "", "xl/workbook.xml": ""}), "Save it as CSV"),
    "xlsx inside": (zipped({"a.jpg": "", "labels.xlsx": ""}), "'labels.xlsx' cannot be read"),
}


@pytest.mark.parametrize("name", BAD_ZIPS)
def test_a_bad_zip_is_refused_with_its_cause(refused, name):
    content, words = BAD_ZIPS[name]

    assert words in refused(content, PHOTOS)


@pytest.mark.parametrize("limit", ["MAX_NEW_FILES", "_MAX_DIRECTORY_BYTES"])
def test_a_zips_files_are_counted(refused, monkeypatch, limit):
    monkeypatch.setattr(archives, limit, 30)

    assert "A ZIP may hold" in refused(zipped({f"{n}.jpg": b"" for n in range(31)}), PHOTOS)


def test_a_form_that_shows_more_than_a_file_needs_a_table(refused):
    assert "has no table" in refused(ONE, TEXTS)


@settings(max_examples=200)
@given(st.dictionaries(st.integers(4, len(ONE) - 1), st.integers(0, 255), max_size=4))
def test_a_damaged_zip_is_refused_or_gives_the_same_file(read, changes):
    damaged = bytes(changes.get(at, byte) for at, byte in enumerate(ONE))

    with suppress(InvalidItems):
        assert list(read(damaged, PHOTOS).files.values()) == [b"a" * 1000]


def test_parquet_keeps_its_types_and_gives_up_its_media(read):
    other = {"on": date(2024, 2, 1), "price": Decimal("1.10"), "score": float("nan"), "tags": [1]}
    rows = [
        {"key": n, "Photo": {"bytes": content, "path": "image.jpg"}, "gold.mood": "sad", **other}
        for n, content in enumerate([b"first", b"second"])
    ]

    found = read(parquet(rows), PHOTOS)

    first, second = found.items
    plain = {"on": "2024-02-01", "price": "1.10", "score": None, "tags": [1]}
    assert (first.key, first.gold) == ("0", {"mood": "sad"})
    assert first.data == {"photo": "image.jpg", **plain}
    assert found.files == {"image.jpg": b"first", second.data["photo"]: b"second"}


def test_a_small_parquet_file_cannot_take_all_of_the_memory(refused, monkeypatch):
    monkeypatch.setattr("activities.collection.projects.imports.parquet.MAX_MEGABYTES", 400)
    repeated = pa.DictionaryArray.from_arrays([0] * 64, ["a" * 10_000_000])
    bomb = parquet(pa.table({"text": repeated}), compression="zstd", store_schema=False)

    assert len(bomb) < 100_000
    assert "too much memory" in refused(bomb)


def test_a_parquet_file_that_was_cut_off_is_refused(refused):
    assert "cut off" in refused(parquet([{"text": "a"}])[:-20])
