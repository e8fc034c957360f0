import pytest
from playwright.sync_api import expect

from tests.support.browser import MARKUP, PHONE, follow, inspect, press
from tests.support.chain import new_address
from tests.support.market import photo
from tests.support.visitor import session_for


@pytest.fixture
def person(skipping):
    return skipping.earner(700)


@pytest.fixture
def page(browser, skipping, person):
    """Its server has the usual cooldown."""
    with browser.new_context(base_url=skipping.url, **PHONE) as context:
        session = {"name": "gleanery_session", "value": session_for(skipping, person)}
        context.add_cookies([session | {"url": skipping.url}])
        yield context.new_page()


def test_a_first_visit_to_a_full_feed_takes_under_100_kb_before_its_pictures(skipping, page):
    buyer = skipping.buyer(100_000)
    example = {"example_text": f"{MARKUP} {'Toast and jam. ' * 40}", "pay_rate": 5000}
    for _ in range(25):
        buyer.text_job(instructions="a sentence on what you ate this morning, and why", **example)
    requests = []
    page.context.on("requestfinished", lambda request: requests.append(request))

    page.goto("/feed", wait_until="networkidle")

    expect(page.locator(".offers > li")).to_have_count(24)
    sizes = [request.sizes() for request in requests if "/media/" not in request.url]
    total = sum(size["responseHeadersSize"] + size["responseBodySize"] for size in sizes)
    assert 20_000 < total < 100_000


def test_from_the_shutter_to_doing_another_and_cashing_out(skipping, page):
    buyer = skipping.buyer()
    job, draft = buyer.image_job(), buyer.text_job(instructions="a sentence about your lunch")
    page.clock.install()
    page.goto(f"/task/{job['id']}")
    page.wait_for_selector("#delivery[data-ready]")
    page.click("#open")
    expect(page.locator("#shutter")).to_be_visible()
    shutter, tabs = (page.locator(part).bounding_box() for part in ("#shutter", ".tabs"))
    assert 0 < shutter["y"] <= tabs["y"] - shutter["height"]
    page.set_input_files("#file", {"name": "a.jpg", "mimeType": "image/jpeg", "buffer": photo(1)})
    press(page, "Send it")

    follow(page, "Do another")

    expect(page.locator("#obstacle")).to_contain_text("You can send another in 0:")
    expect(page.locator("#delivery")).to_be_hidden()
    page.clock.fast_forward(60_000)
    expect(page.locator("#open")).to_be_visible()

    page.goto(f"/task/{draft['id']}")
    page.wait_for_selector("#delivery[data-ready]")
    page.get_by_label("Your text").fill("Soup, and")
    page.goto("/submissions")
    expect(page.locator("#not-sent li")).to_contain_text([draft["title"]])
    inspect(page, "my-work")

    questions, wallet = [], new_address()
    page.on("dialog", lambda dialog: (questions.append(dialog.message), dialog.dismiss()))
    page.goto("/earnings")
    page.get_by_text("Never had a wallet?").click()
    expect(page.get_by_text("Install a wallet app")).to_be_visible()
    page.get_by_label("Your Solana wallet address").fill(wallet)
    page.get_by_label("Amount").fill("$2.50")
    press(page, "Withdraw")
    assert questions[0].startswith(f"Send $2.50 to the wallet {wallet}?")
