import unicodedata
from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from domain.errors import Invalid, InvalidText
from domain.ids import new_id
from domain.paging import Cursor
from domain.text import normalize

storable = st.text(st.characters(exclude_categories=["Cs"], exclude_characters="\0\r"))


@given(storable)
def test_how_text_was_saved_does_not_change_it(text):
    as_windows_and_macos_save_it = unicodedata.normalize("NFD", text).replace("\n", "\r\n")

    assert normalize(as_windows_and_macos_save_it) == normalize(text)


@pytest.mark.parametrize("text", ["a\0b", "a\ud83db"])
def test_what_cannot_be_stored_is_refused(text):
    with pytest.raises(InvalidText):
        normalize(text)


@given(st.datetimes(datetime(1970, 1, 2), timezones=st.just(UTC)), st.uuids())  # noqa: DTZ001
def test_a_cursor_survives_the_round_trip(created_at, row_id):
    cursor = Cursor(created_at=created_at, id=row_id)

    assert Cursor.decode(cursor.encode()) == cursor


@given(st.text(min_size=1) | st.text("AZaz09-_", min_size=32, max_size=32))
def test_any_other_cursor_is_a_position_or_is_refused(text):
    try:
        cursor = Cursor.decode(text)
    except Invalid:
        return
    assert Cursor.decode(cursor.encode()) == cursor


def test_an_id_is_a_uuid7_of_this_moment():
    made = new_id()

    assert made.version == 7
    assert abs((made.int >> 80) / 1000 - datetime.now(UTC).timestamp()) < 60
