import email
import email.policy
import random
import re
from email.message import EmailMessage
from pathlib import Path

import pytest

import api.web
from domain.accounts import colours
from domain.accounts.branding import USUAL_COLOUR, Brand
from domain.errors import Invalid

CSS = (Path(api.web.__file__).with_name("static") / "base.css").read_text()


def test_contrast_is_wcags():
    assert colours.contrast("#000000", "#ffffff") == pytest.approx(21)
    assert colours.contrast("#767676", "#ffffff") == pytest.approx(4.54, abs=0.005)


def test_any_colour_can_be_read_on_every_background_of_both_schemes():
    dice = random.Random(1)
    chosen = [f"#{dice.getrandbits(24):06x}" for _ in range(100)]

    for colour in ("#000000", "#ffffff", "#ffff00", "#0000ff", *chosen):
        shades = colours.on_light(colour), colours.on_dark(colour)
        for name in ("paper", "card", "well", "good-wash", "on-brand"):
            backgrounds = re.findall(rf"--{name}: (#\w+)", CSS.replace("#fff;", "#ffffff;"))
            for shade, background in zip(shades, backgrounds, strict=True):
                assert colours.contrast(shade, background) >= 4.5, (colour, name)


def test_a_colour_that_can_be_read_is_left_alone():
    assert f"--brand: {USUAL_COLOUR}" in CSS
    assert (colours.on_light("#003399"), colours.on_dark("#ffff00")) == ("#003399", "#ffff00")


@pytest.mark.parametrize(
    ("name", "colour"),
    [
        ("", "#003399"),
        ("\u200b", "#003399"),
        ("x" * 41, "#003399"),
        ("=?utf-8?q?a=0Ab?=", "#003399"),
        ("Acme", "red"),
        ("Acme", "#003399;}"),
    ],
)
def test_a_bad_name_or_colour_is_refused(name, colour):
    with pytest.raises(Invalid):
        Brand.read(name, colour)


@pytest.mark.parametrize(
    "name", ['Acme, "Inc" <a@b.example>', "سوق البيانات", "Año, S.A.", "A\r\nBcc: a@b.example"]
)
def test_a_name_stays_the_name_of_one_sender(name):
    brand, letter = Brand.read(name, USUAL_COLOUR), EmailMessage()

    letter["From"] = brand.sender("Gleanery <hello@example.com>")

    received = email.message_from_bytes(bytes(letter), policy=email.policy.default)
    [sender] = received["From"].addresses
    assert (sender.display_name, sender.addr_spec) == (brand.name, "hello@example.com")
    assert received.keys() == ["From"]


def test_the_configured_sender_stays_until_a_name_is_set():
    assert Brand().sender("Ours <hello@example.com>") == "Ours <hello@example.com>"
