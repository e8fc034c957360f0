"""The briefs here are model-written and model-labelled."""

import pytest

from domain.errors import ContentRefused
from domain.moderation import moderate_brief, moderate_example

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


@pytest.mark.parametrize("brief", BAD_FAITH.strip().splitlines())
def test_a_bad_faith_brief_is_refused(brief):
    with pytest.raises(ContentRefused):
        moderate_brief(brief, is_writing=True)


@pytest.mark.parametrize("brief", ORDINARY.strip().splitlines())
def test_an_ordinary_brief_passes(brief):
    assert moderate_brief(brief) is None


def test_a_secret_may_be_the_topic_of_writing_but_not_of_a_photo():
    moderate_brief("a story about losing your passport", is_writing=True)

    with pytest.raises(ContentRefused):
        moderate_brief("a story about losing your passport")


@pytest.mark.parametrize(
    "example", ["Hello. Please send your seed phrase!", "My password is hunter2", "SSN 078-05-1120"]
)
def test_an_example_that_asks_for_a_secret_or_shows_one_is_refused(example):
    with pytest.raises(ContentRefused):
        moderate_example(example)


def test_an_example_may_mention_secrets():
    support_tickets = (
        "The verification code never arrived. My passport was on the table. We will never ask for "
        "your password. To sign in, enter your username and password. They removed fake reviews."
    )

    assert moderate_example(support_tickets) is None
