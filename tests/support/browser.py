"""Headless Chromium at a phone's size, with its fake camera and microphone.

With SCREENSHOTS set to a folder, each page that is inspected is also saved there.
"""

import os
import re
import shutil

from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import expect

from tests.support.visitor import Visitor
from tests.support.waiting import eventually

# The headless shell has no browser around its pages, and loads one for half the CPU.
_NAMES = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
CHROMIUM = next(filter(None, map(shutil.which, _NAMES)), None)
expect.set_options(timeout=30_000)

PHONE = {"viewport": {"width": 390, "height": 844}, "is_mobile": True, "has_touch": True}
MARKUP = "\"'><img src=x onerror=alert(1)></textarea><b>"
_SERIOUS_FINDINGS = """async (options) => (await axe.run(options)).violations
    .filter((found) => ["serious", "critical"].includes(found.impact))
    .map((found) => [found.id, found.nodes[0].html])"""


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def sign_in(market, page, address):
    page.get_by_label("Email address").fill(address)
    press(page, "Email me a code")
    outbox = Visitor(market)
    code = eventually(
        lambda: re.search(rf"{address} Your code is (\d+)", outbox.read("/sandbox/outbox"))
    )
    page.get_by_label("Code").fill(code[1])
    press(page, "Sign in")


def agree_to(page, statement):
    page.get_by_label(statement).check()
    press(page, "Agree and continue")
    expect(page.locator("#consent")).to_have_count(0)


def inspect(page, name):
    """In light and in dark: no serious finding from axe, and nothing wider than the phone."""
    devtools = page.context.new_cdp_session(page)  # page.evaluate would copy the script slowly
    devtools.send("Runtime.evaluate", {"expression": f"{AXE_SCRIPT};0"})
    devtools.detach()
    for scheme, rules in (("light", {}), ("dark", {"runOnly": ["color-contrast"]})):
        page.emulate_media(color_scheme=scheme)
        options = {"resultTypes": ["violations"], "preload": False, **rules}
        assert page.evaluate(_SERIOUS_FINDINGS, options) == [], name
        if folder := os.environ.get("SCREENSHOTS"):
            page.screenshot(path=f"{folder}/{name}-{scheme}.png", full_page=True)
    assert page.evaluate("document.documentElement.scrollWidth") <= 390, name


def fill(page, **by_label):
    for label, text in by_label.items():
        page.get_by_label(label.replace("_", " ")).first.fill(text)


def follow(page, name):
    page.get_by_role("link", name=name).first.click()


def look(page, name):
    expect(page.locator("main")).to_contain_text(MARKUP)
    assert page.locator("b, [onerror]").count() == 0
    inspect(page, name)
