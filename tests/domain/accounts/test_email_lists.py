import pytest
from hypothesis import given
from hypothesis import strategies as st

from domain.accounts import email_lists
from domain.errors import Invalid

BOTH = ("one@example.com", "o'two+x@example.org")
SHEET = 'Panel, spring\n\nName,Email\n"Müller, A",One@Example.com\n\nB, o\'two+x@example.org \n'


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252", "mac-roman"]
)
@pytest.mark.parametrize(("delimiter", "line_end"), [(",", "\r\n"), (";", "\n"), ("\t", "\r")])
def test_a_sheet_reads_the_same_however_it_was_saved(encoding, delimiter, line_end):
    content = SHEET.replace(",", delimiter).replace("\n", line_end).encode(encoding)

    assert email_lists.read(email_lists.decode(content)) == email_lists.EmailList(
        addresses=BOTH, unreadable=()
    )


def test_addresses_pasted_from_a_mail_program():
    pasted = (
        "\"One\" <one@example.com>; mailto:o'two+x@example.org,\u00a0'one@example.com'. @handle"
    )

    assert email_lists.read(pasted) == email_lists.EmailList(addresses=BOTH, unreadable=())


def test_what_is_ambiguous_is_named_and_not_guessed():
    table = "Name,{},Manager\nA,one@example.com,boss@example.com\n"
    assert email_lists.read(table.format("Email")).addresses == BOTH[:1]
    with pytest.raises(Invalid, match='"Work" and "Manager"'):
        email_lists.read(table.format("Work"))
    with pytest.raises(Invalid, match="Save it as CSV"):
        email_lists.decode(b"PK\x03\x04")
    assert email_lists.read(email_lists.decode("zoë@example.com".encode("cp1252"))).unreadable


@given(st.binary() | st.text('a@.,;"\n ').map(str.encode))
def test_any_file_gives_addresses_or_a_refusal(content):
    try:
        found = email_lists.read(email_lists.decode(content))
    except Invalid:
        return
    assert all(address.count("@") == 1 for address in found.addresses)


def test_a_mistyped_address_in_the_email_column_is_reported():
    sheet = "Name,Email\nA,a@example.com\nB,b.example.com\nC,c @example.com\nD,\nE,n/a\n"

    assert email_lists.read(sheet).unreadable == ("b.example.com", "c @example.com")


def test_a_sheet_that_is_both_wide_and_long_is_read_in_one_pass():
    sheet = "x," * 100_000 + "\none@example.com\n" + "\n" * 100_000

    assert email_lists.read(sheet).addresses == BOTH[:1]


@pytest.mark.parametrize(
    "note",
    [
        "Morning, two more for you, cheers",
        "Dear Sam,\n",
        "Hi,\u00a0these too",
        "Hello; here are the emails",
    ],
)
@pytest.mark.parametrize("comma", [", ", ",", "; ", "、"])
def test_a_note_above_pasted_addresses_is_no_heading(note, comma):
    pasted = f"{note}\n{comma.join(BOTH)}{comma}\nBest, Kim"

    assert email_lists.read(pasted) == email_lists.EmailList(addresses=BOTH, unreadable=())


@pytest.mark.parametrize(
    "table", ["Own,Boss\n{}", "Own mail, Boss mail\n{}", "Who, Own, Boss\nA, {}"]
)
def test_a_typed_table_is_still_a_table(table):
    with pytest.raises(Invalid, match="Head the one"):
        email_lists.read(table.format(", ".join(BOTH)))


def test_half_of_a_japanese_character_is_no_at_sign():
    sheet = f"氏名,メール\n山田\u3000太郎,{BOTH[0]}\n鈴木\u3000花子,{BOTH[1]}\n".encode("cp932")

    assert email_lists.read(email_lists.decode(sheet)) == email_lists.EmailList(
        addresses=BOTH, unreadable=()
    )
