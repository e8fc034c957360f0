"""The app on a phone with a bad connection, in Chromium and through a proxy that cuts it."""

import hashlib
import random
import re

import pytest
from playwright.sync_api import expect

from api.web import installing
from domain.media.media import MEGABYTE
from tests.api.web.conftest import browser  # noqa: F401
from tests.api.web.test_browser import choose, open_task
from tests.api.web.test_project_work import MOOD, PHOTO, at, project_of
from tests.support.browser import PHONE, inspect, press
from tests.support.drops import Drop
from tests.support.market import ok, photo
from tests.support.scored import Job
from tests.support.uploads import CuttingProxy
from tests.support.visitor import session_for
from tests.support.waiting import eventually

SENT = "Your work has been sent."
KEPT = """async () => {
    const all = await Promise.all((await caches.keys()).map((name) => caches.open(name)));
    const responses = (await Promise.all(all.map((cache) => cache.matchAll()))).flat();
    return Promise.all(responses.map(async (r) => [new URL(r.url).pathname, await r.text()]));
}"""


@pytest.fixture
def market(skipping):
    return skipping


@pytest.fixture
def proxy(market):
    with CuttingProxy(market.url) as cutting:
        yield cutting


@pytest.fixture
def person(market):
    return market.contributor()


@pytest.fixture
def page(browser, market, proxy, person):  # noqa: F811
    context, faults = browser.new_context(base_url=proxy.url, **PHONE), []
    sign_in_as(context, market, person)
    context.on("weberror", lambda fault: faults.append(fault.error))
    yield context.new_page()
    context.close()
    assert faults == []


def sign_in_as(context, market, person):
    session = {"name": "gleanery_session", "value": session_for(market, person)}
    context.add_cookies([session | {"url": market.url}])


def as_file(content):
    return {"name": "a.jpg", "mimeType": "image/jpeg", "buffer": content}


def leave_unsent(page, proxy, send):
    page.wait_for_load_state()
    proxy.is_down = True
    send()
    expect(page.get_by_text("The connection dropped")).to_be_visible()
    page.goto("about:blank")
    proxy.is_down = False


def test_20_mb_that_are_cut_three_times_send_under_a_fifth_more(
    market, proxy, person, page, tmp_path
):
    job, content = market.buyer().image_job(), photo(1)
    content += random.Random(0).randbytes(20 * MEGABYTE - len(content))
    (file := tmp_path / "large.jpg").write_bytes(content)
    open_task(page, job)
    page.set_input_files("#file", file)
    proxy.sent_bytes, proxy.cuts = 0, [int(at * MEGABYTE) for at in (3.7, 9.95, 16.2)]

    press(page, "Send it")
    eventually(lambda: len(proxy.cuts) < 3)
    page.reload()
    eventually(lambda: len(proxy.cuts) < 2)
    page.goto("/earnings")

    expect(page.get_by_text(SENT)).to_be_visible()
    print(f"Sent {proxy.sent_bytes / len(content):.3f} times the file's size")
    assert (proxy.cuts, len(content) < proxy.sent_bytes < 1.2 * len(content)) == ([], True)
    digests = market.sql("SELECT original_sha256 FROM media WHERE owner_id = %s", person.id)
    assert digests == [(hashlib.sha256(content).hexdigest(),)]
    eventually(lambda: not market.sql("SELECT FROM uploads WHERE owner_id = %s", person.id))


def test_it_opens_with_no_connection_and_keeps_nothing_private(proxy, person, page, monkeypatch):
    page.goto("/account")
    page.evaluate("navigator.serviceWorker.ready")
    page.reload()
    expect(page.locator("main")).to_contain_text(person.email)
    assert page.context.new_cdp_session(page).send("Page.getAppManifest")["errors"] == []

    proxy.is_down = True
    page.reload()
    expect(page.get_by_role("heading")).to_have_text("No connection")
    expect(page.locator(".brand img")).not_to_have_js_property("naturalWidth", 0)
    inspect(page, "offline")
    secrets = [person.id, person.email, *(cookie["value"] for cookie in page.context.cookies())]
    kept = dict(page.evaluate(KEPT))
    assert not re.search("|".join(map(re.escape, secrets)), "".join(kept.values()))
    assert [path for path in kept if "." not in path] == ["/offline"]
    proxy.is_down = False
    expect(page.locator("main")).to_contain_text(person.email)

    monkeypatch.setattr(installing, "_version", lambda: "next")
    page.evaluate("navigator.serviceWorker.ready.then((worker) => worker.update()).then(() => {})")
    eventually(lambda: re.fullmatch(r"offline-next-\d+", " ".join(page.evaluate("caches.keys()"))))


def test_unsent_work_is_only_its_owners_and_a_refusal_is_told(market, proxy, person, page):
    buyer = market.buyer()
    open_task(page, job := buyer.image_job())
    choose(page, photo(2))
    leave_unsent(page, proxy, lambda: press(page, "Send it"))
    sign_in_as(page.context, market, market.contributor())
    page.goto("/earnings", wait_until="networkidle")
    assert (buyer.submissions(job), page.locator("[data-kind]").count()) == ([], 0)

    buyer.edit(job, is_active=False)
    sign_in_as(page.context, market, person)
    for path in ("/earnings", "/account"):
        page.goto(path)
        expect(page.get_by_role("alert")).to_contain_text("The buyer has paused this job")
    inspect(page, "unsent-refused")
    press(page, "Throw it away")
    expect(page.get_by_role("alert")).to_have_count(0)
    page.goto("/earnings", wait_until="networkidle")
    assert page.locator("[data-kind]").count() == 0


def test_every_kind_of_work_goes_on_from_another_page(market, proxy, person, page):
    drop, scored = Drop(market), Job(market)
    scored.slot(person)
    ok(drop.claim(person), 201)
    photos, moods = project_of(market, [PHOTO], ["Near"]), project_of(market, [MOOD], ["Hm"])
    page.goto(f"/drops/{drop.id}")
    page.get_by_label("Your entry").fill("Knead it")
    page.get_by_label("A file").set_input_files(as_file(b"Notes"))
    leave_unsent(page, proxy, lambda: press(page, "Enter"))
    page.route("**/tus/**", lambda route: route.abort())  # so that they gather
    page.goto(f"/scored/{scored.id}")
    picker = page.get_by_label("Take or choose")
    leave_unsent(page, proxy, lambda: picker.set_input_files(as_file(photo(3))))
    page.goto(f"/projects/{photos.id}")
    press(page, "Start")
    at(page, "1 of")
    picker = page.locator("#item input[type=file]")
    leave_unsent(page, proxy, lambda: picker.set_input_files(as_file(photo(4))))
    page.goto(f"/projects/{moods.id}")
    press(page, "Start")
    press(page, "glad")
    leave_unsent(page, proxy, lambda: press(page, "Hand in and stop"))

    page.goto("/earnings")
    expect(page.get_by_text("It will go on from where it stopped")).to_be_visible()
    inspect(page, "unsent")
    page.unroute_all()
    expect(page.get_by_text(SENT)).to_be_visible()

    (entry,) = drop.entries()
    assert (entry["output_text"], len(entry["output_attachments"])) == ("Knead it", 1)
    assert len(moods.submissions()) == 1
    assert len(ok(person.get("/work/v1/scored-files"))["files"]) == 1
    page.route("**/tus/**", lambda route: route.abort())  # the photo need not go again
    page.goto(f"/projects/{photos.id}")
    expect(page.get_by_text("Sent and checked")).to_be_visible()
