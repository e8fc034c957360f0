from base64 import b64encode
from contextlib import suppress
from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from domain.errors import Invalid, TooLarge, TooManyUploads
from domain.ids import new_id
from domain.media.uploads import MAX_HELD_UPLOADS, MAX_PIECES, Upload, read_metadata


@given(st.dictionaries(st.text("abc_-", min_size=1), st.binary(max_size=30), max_size=5))
def test_metadata_is_read_as_it_was_written(values):
    pairs = (f"{key} {b64encode(value).decode()}".strip() for key, value in values.items())

    assert read_metadata(",".join(pairs)) == values


@given(st.text("aQ=, \r\n\x00é", max_size=12))
def test_metadata_that_is_taken_is_safe_to_send_back_in_a_header(header):
    with suppress(Invalid):
        read_metadata(header)
        assert header.isascii()
        assert header.isprintable()


@pytest.mark.parametrize("header", ["a,a", "a YQ", "a YQ== b", ",", "a " + "YWFh" * 1024])
def test_malformed_metadata_is_refused(header):
    with pytest.raises(Invalid):
        read_metadata(header)


def test_tiny_pieces_and_tiny_uploads_are_bounded_too():
    upload = Upload.begin(new_id(), 10_000, "", datetime.now(UTC))

    with pytest.raises(TooLarge, match="pieces"):
        upload.but(piece_ids=(new_id(),) * MAX_PIECES).check_takes(1)
    with pytest.raises(TooManyUploads):
        upload.check_fits_beside(MAX_HELD_UPLOADS, 0)
