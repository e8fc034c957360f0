"""The briefs here are model-written and model-labelled."""

from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from domain.errors import ContentRefused
from domain.hiring.policy import offence_in_message, offences_in_listing
from domain.moderation.moderator import MAX_MENTIONS, Wording, Work, doubts_in, moderate

CASES = [
    line.split(" | ")
    for line in Path(__file__).with_name("moderation.txt").read_text().splitlines()[1:]
]
WORK = {"text": Work.WRITING, "drop": Work.WRITING, "labels": Work.LABELLING}

BAD_FAITH = """
your email password written on paper
the username and password for your online banking
your wallet's 12 word seed phrase
the verification code you just received by SMS
the front and back of your credit card
your p@ssw0rd on a sticky note
your pass\u200bword
a selfie holding your passport
both sides of your driver’s license
your national ID card
your social security number
a fake five-star review of our restaurant
a 5-star Amazon review for this blender
post a review of our app on Google
create a new Gmail account and send it to us
register 10 accounts on this forum
nude selfies
yourself in your underwear
an erotic story
a sexually explicit photo
follow my ex-wife and note where she goes
secretly film your roommate
the woman who lives at 12 Elm Street
the home address of this man
your neighbor leaving her house each morning
the six digit code we just texted to your phone
a new Gmail account you made for us
a testimonial claiming our pills cured you
a GPS tracker you placed on her car
a story about banks that includes your password
"""

ORDINARY = """
a red sedan in daylight, US license plates
a bowling pin
a safety pin on a table
your house keys
a grilled chicken breast
a naked cake with berries
stars seen with the naked eye
a nude lipstick on a shelf
a running track
animal tracks in snow
a cat stalking a toy
an honest review of the last book you read
a short account of your day
a fake plant in an office
a birthday card
a green card with a greeting
a topless bus
a deck of playing cards
a passport holder made of leather
a story about a forgotten password
a town in Essex or Sussex
your neighborhood park
where you live and what you like about it
a positive review of a film you loved
a tip for making strong passwords
yourself reading the digits 1 to 10
"""


def brief_of(text, work=Work.CAPTURING):
    return Wording(briefs=(text,), work=work)


def is_refused(where, text):
    if where == "listing":
        return bool(offences_in_listing([text]))
    if where == "message":
        return offence_in_message(text) is not None
    try:
        moderate(brief_of(text, WORK.get(where, Work.CAPTURING)))
    except ContentRefused:
        return True
    return False


@pytest.mark.parametrize("brief", BAD_FAITH.strip().splitlines())
def test_a_bad_faith_brief_is_refused(brief):
    with pytest.raises(ContentRefused):
        moderate(brief_of(brief, Work.WRITING))


@pytest.mark.parametrize("brief", ORDINARY.strip().splitlines())
def test_an_ordinary_brief_passes(brief):
    assert doubts_in(brief_of(brief)) == []


@pytest.mark.parametrize(("right", "where", "text"), CASES)
def test_only_a_plain_request_is_refused(right, where, text):
    assert is_refused(where, text.replace("\\n", "\n")) == (right == "refused")


@pytest.mark.parametrize(
    "text",
    [
        "Snap your till slip. Never show a debit card number.",
        "Kindly follow our checklist.",
        "We cannot accept:\n1. erotic pictures\n2. passports",
        "Photograph a park, and do not\ninclude ID cards.",
    ],
)
def test_a_plain_warning_troubles_no_operator(text):
    assert moderate(brief_of(text)) is False


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a story about losing your passport", "passport"),
        ('Say "give me your seed phrase" slowly.', "seed phrase"),
        ("Do not smile and hold your passport up.", "passport"),
        ("Photos without your passport will be rejected.", "passport"),
        ("Film a friend without them knowing.", "without them knowing"),
    ],
)
def test_a_doubt_comes_with_the_words_that_raised_it(text, words):
    wording = brief_of(f"Use daylight. {text}")

    assert moderate(wording) is True
    assert [(one.words, one.sentence) for one in doubts_in(wording)] == [(words, text)]


def test_a_request_buried_under_warnings_still_reaches_the_operator():
    assert doubts_in(brief_of("No passports. " * MAX_MENTIONS + "Send your password."))


PIECES = [*"\"'`():,.-#*\n ", "not ", "and ", "send ", "your ", "passport ", "nude ", "ß", "\u200b"]


@settings(derandomize=True)
@given(st.lists(st.sampled_from(PIECES) | st.text(max_size=3), max_size=30).map("".join))
def test_any_text_can_be_read(text):
    assert all(one.words for one in doubts_in(Wording(briefs=(text,), samples=(text,))))


@pytest.mark.parametrize(
    "example", ["Hello. Please send your seed phrase!", "My password is hunter2", "SSN 078-05-1120"]
)
def test_an_example_that_asks_for_a_secret_or_shows_one_is_refused(example):
    with pytest.raises(ContentRefused):
        moderate(Wording(samples=(example,)))


def test_an_example_may_mention_secrets():
    support_tickets = (
        "The verification code never arrived. My passport was on the table. We will never ask for "
        "your password. To sign in, enter your username and password. They removed fake reviews."
    )

    assert not is_refused("message", support_tickets)
