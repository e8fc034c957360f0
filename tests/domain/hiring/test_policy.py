import pytest

from domain.hiring.policy import Offence, offence_in_message, offences_in_listing


@pytest.mark.parametrize(
    "text",
    [
        "Label 20,000 images in 2024-2026 at $0.05 each, 500-1250 a day.",
        "Moderate posts. The categories are:\n- nudity\n- phishing emails\n- fake reviews",
        "Review NSFW images for our safety team.",
        "Transcribe bank statements and pay stubs.",
        "Track the person across frames.",
        "Classify tickets from customers who paid via PayPal.",
        "We never pay outside the platform. There is no registration fee of any kind.",
        "Payment outside the platform is not allowed.",
        "Do not share your password, passport or bank statements with anyone.",
        "You must have a valid work permit. Driver's license required.",
        "We will send your login details for Label Studio.",
    ],
)
def test_an_honest_listing_passes(text):
    assert offences_in_listing([text]) == ()


@pytest.mark.parametrize(
    ("text", "offence"),
    [
        ("Apply to jobs@example.com", Offence.CONTACT_DETAILS),
        ("Label images, and we pay you $20 via PayPal.", Offence.OFF_PLATFORM_PAYMENT),
        ("We don't pay here, we pay via Zelle.", Offence.OFF_PLATFORM_PAYMENT),
        ("There is a registration fee of $30.", Offence.OFF_PLATFORM_PAYMENT),
        ("To start labeling, send a photo of your passport.", Offence.PROHIBITED),
        ("Label images. Then post five-star reviews on Amazon.", Offence.PROHIBITED),
        ("Nude photos wanted.", Offence.PROHIBITED),
    ],
)
def test_a_dishonest_listing_is_caught(text, offence):
    assert offences_in_listing(["A job", text]) == (offence,)


@pytest.mark.parametrize(
    ("text", "offence"),
    [
        ("I lost my passport, so I start on Monday. Mail ana@example.com", None),
        ("Sorry, I can't help: I do not accept payment via PayPal.", None),
        ("Can you pay me through Venmo?", Offence.OFF_PLATFORM_PAYMENT),
        ("Please send your password.", Offence.PROHIBITED),
    ],
)
def test_a_message_is_judged_by_what_it_asks(text, offence):
    assert offence_in_message(text) is offence
