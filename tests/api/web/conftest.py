import pytest
from playwright.sync_api import sync_playwright

from tests.support.browser import CHROMIUM, PHONE
from tests.support.visitor import session_for


@pytest.fixture(scope="module")
def browser():
    if CHROMIUM is None:
        pytest.skip("Chromium is not installed")
    fakes = ["--use-fake-device-for-media-stream", "--use-fake-ui-for-media-stream"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=[*fakes, "--disable-quic"])


@pytest.fixture
def open_page(browser, market):
    """No page may throw, break its content security policy, or ask anything of another host."""
    contexts, faults = [], []

    def open_as(person=None):
        contexts.append(context := browser.new_context(base_url=market.url, **PHONE))
        if person is not None:
            context.add_cookies(
                [
                    {
                        "name": "gleanery_session",
                        "value": session_for(market, person),
                        "url": market.url,
                    }
                ]
            )
        page = context.new_page()
        page.on("pageerror", faults.append)
        page.on(
            "console",
            lambda line: "Content Security Policy" in line.text and faults.append(line.text),
        )
        page.on(
            "request",
            lambda r: r.url.startswith("http") and market.url not in r.url and faults.append(r.url),
        )
        page.on("dialog", lambda dialog: dialog.accept())
        return page

    yield open_as
    for context in contexts:
        context.close()
    assert faults == []
