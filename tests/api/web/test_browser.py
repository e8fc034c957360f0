"""Contributors and buyers, in a real browser."""

import uuid

import pytest
from playwright.sync_api import expect

from benchmarks.samples import synthesize
from tests.support.browser import MARKUP, agree_to, inspect, press, sign_in
from tests.support.chain import new_address
from tests.support.market import ok, photo
from tests.support.visitor import Visitor, operator_of
from tests.support.waiting import eventually

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def clips(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clips")
    recipes = {
        "sound.ogg": ["anoisesrc=d=1"],
        "long.wav": ["sine=d=5"],
        "silent.wav": ["anullsrc=d=1"],
        "clip.mp4": ["testsrc2=s=160x120:d=1"],
    }
    return {name: synthesize(folder / name, *recipe) for name, recipe in recipes.items()}


def open_task(page, job):
    page.goto(f"/task/{job['id']}")
    page.wait_for_selector("#delivery[data-ready]")


def choose(page, content):
    page.set_input_files("#file", {"name": "a.jpg", "mimeType": "image/jpeg", "buffer": content})


def test_from_signing_in_through_all_four_modalities_to_a_wallet(market, open_page, clips):
    buyer, address, wallet = market.buyer(), f"{uuid.uuid4().hex}@example.com", new_address()
    jobs = {
        "text": buyer.text_job(character_count_min=3, character_count_max=4),
        "image": buyer.image_job(pay_rate=100, media_orientation="horizontal"),
        "audio": buyer.recording_job("audio", clips["sound.ogg"], seconds=2, pay_rate=100),
        "video": buyer.recording_job("video", clips["clip.mp4"], seconds=3, pay_rate=100),
    }
    page = open_page()
    page.goto(f"/task/{jobs['text']['id']}")
    page.get_by_text("Sign in to do this job").click()
    sign_in(market, page, address)
    agree_to(page, "I am 18 or older")

    page.wait_for_selector("#delivery[data-ready]")
    page.get_by_label("Your text").fill("e\u0301😀\nab")
    expect(page.locator("#send")).to_be_disabled()
    page.get_by_label("Your text").fill("e\u0301😀\na")
    expect(page.locator("#count")).to_contain_text("4 characters")
    for modality, job in jobs.items():
        if statement := {"audio": "my voice", "video": "my face"}.get(modality):
            page.goto(f"/task/{job['id']}")
            agree_to(page, statement)
        if modality != "text":
            open_task(page, job)
            page.click("#open")
            page.click("#shutter")  # a recording stops by itself at the job's limit
        if modality == "image":
            press(page, "Retake")
            page.click("#open")
            press(page, "Take the photo")
            expect(page.locator("#send")).to_be_visible()
            inspect(page, "capture")
        press(page, "Send it")
        expect(page.locator("#sent")).to_be_visible()

    desk = open_page(buyer)
    for job in jobs.values():
        desk.goto(f"/desk/jobs/{job['id']}")
        desk.wait_for_selector("#queue[data-ready]")
        desk.keyboard.press("ArrowRight")
        if job["modality"] in ("audio", "video"):
            desk.keyboard.press("p")
            eventually(
                lambda: desk.locator("#queue :is(audio, video)").evaluate(
                    "p => p.currentTime > 0.01"
                )
            )
        desk.keyboard.press("a")
        expect(desk.get_by_text("Nothing to review")).to_be_visible()

    page.goto("/earnings")
    page.get_by_label("Your Solana wallet address").fill(wallet)
    press(page, "Withdraw")
    expect(page.get_by_text("Confirmed")).to_be_visible()
    inspect(page, "earnings")
    assert market.wallet(wallet) == 2_800_000


def test_an_upload_survives_a_dropped_connection_and_a_reload_and_counts_once(market, open_page):
    buyer = market.buyer()
    job, page = buyer.image_job(), open_page(market.contributor())
    open_task(page, job)
    choose(page, photo(1))
    page.context.set_offline(True)

    press(page, "Send it")
    expect(page.locator("#status")).to_contain_text("The connection dropped")

    # It now reaches the server, but the answer is lost, and then the page is reloaded.
    devtools = page.context.new_cdp_session(page)
    lose = {"errorReason": "ConnectionReset"}
    devtools.on(
        "Fetch.requestPaused",
        lambda e: devtools.send("Fetch.failRequest", lose | {"requestId": e["requestId"]}),
    )
    devtools.send(
        "Fetch.enable", {"patterns": [{"urlPattern": "*/submissions", "requestStage": "Response"}]}
    )
    with page.expect_event("requestfailed", lambda request: "RESET" in request.failure):
        page.context.set_offline(False)
    assert len(buyer.submissions(job)) == 1
    page.goto("/feed")
    devtools.send("Fetch.disable")
    page.goto(f"/task/{job['id']}")

    expect(page.locator("#sent")).to_be_visible()
    assert len(buyer.submissions(job)) == 1
    open_task(page, job)
    expect(page.locator("#sources")).to_be_visible()


def test_work_that_is_still_being_processed_is_polled_for(market, open_page):
    buyer, page, keys = market.buyer(), open_page(market.contributor()), []
    open_task(page, job := buyer.text_job())

    def answer_202(route):
        keys.append(route.request.headers["idempotency-key"])
        poll_url = f"{market.url}/work/v1/submissions/{route.fetch().json()['id']}"
        route.fulfill(status=202, json={"poll_url": poll_url})

    page.route("**/submissions", answer_202)
    outage = {"status": 503, "json": {"code": "unavailable"}}
    page.route("**/submissions/*", lambda route: route.fulfill(**outage), times=1)
    page.get_by_label("Your text").fill("Porridge")

    press(page, "Send it")

    expect(page.locator("#sent")).to_be_visible()
    assert (len(keys), len(set(keys)), len(buyer.submissions(job))) == (2, 1, 1)


def test_a_doomed_file_is_caught_before_it_is_uploaded(market, open_page, clips):
    buyer, page = market.buyer(), open_page(market.contributor())
    page.add_init_script("delete window.MediaRecorder")
    open_task(page, buyer.recording_job("audio", clips["sound.ogg"], seconds=2))
    expect(page.locator("#open")).to_be_hidden()

    for name, problem in (("long.wav", "5.0 seconds long"), ("silent.wav", "silent")):
        page.set_input_files("#file", clips[name])
        expect(page.locator("#problem")).to_contain_text(problem)
        expect(page.locator("#send")).to_be_hidden()
        press(page, "Retake")

    open_task(page, buyer.image_job(media_orientation="vertical"))
    choose(page, photo(1))
    expect(page.locator("#problem")).to_contain_text("upright")


def test_a_buyer_posts_a_job_and_decides_in_bulk(market, open_page):
    buyer = market.buyer()
    page = open_page(buyer)
    page.goto("/desk/jobs/new")
    page.get_by_label("What do you want?").fill("hills at dusk")
    page.set_input_files(
        "#example", {"name": "a.jpg", "mimeType": "image/jpeg", "buffer": photo(0)}
    )
    page.get_by_label("Pay for each").fill("0.40")
    expect(page.locator("#status")).to_have_text("Your example is uploaded.")
    expect(page.locator("#live-cost")).to_contain_text("Marketplace fee$6.00 Total, at most$20.00")
    inspect(page, "posting")
    press(page, "Post the job")
    expect(page.get_by_text("Your job is posted.")).to_be_visible()
    (job,) = ok(buyer.get("/v1/jobs"))["jobs"]
    for seed in range(1, 5):
        market.contributor().submit(job, file=photo(seed))
    page.reload()
    page.wait_for_selector("#queue[data-ready]")
    inspect(page, "review")
    first_two = [card.get_attribute("data-id") for card in page.locator("#queue li").all()[:2]]
    stray = page.locator('#queue [data-decide="approve"]').first
    stray.dispatch_event("click", {"detail": 2})  # the second half of a double click pays nobody

    for key in ("ArrowRight", "x", "ArrowRight", "x", "r"):
        page.keyboard.press(key)
    press(page, "Blurred or dark")
    expect(page.get_by_label("Reason")).to_have_value(
        "The photo is too blurred or too dark to use."
    )
    page.get_by_label("Reason").fill("Too dark")
    page.keyboard.press("Enter")
    expect(page.locator("#outcome")).to_have_text("2 rejected.")
    page.get_by_label("Select all").check()
    press(page, "Approve selected")
    expect(page.locator("#question")).to_contain_text("Pay $0.80 for these 2?")
    press(page, "Confirm")

    expect(page.get_by_text("Nothing to review")).to_be_visible()
    reasons = {one["id"]: one["reason"] for one in buyer.submissions(job) if "reason" in one}
    assert reasons == dict.fromkeys(first_two, "Too dark")
    assert buyer.money() == (9920, 0)


def test_approving_all_above_pays_only_for_what_was_shown(market, open_page):
    buyer = market.buyer()
    job, page = buyer.text_job(), open_page(buyer)
    texts = ["Toast, and then jam.", "Eggs and then tea", "x"]
    for text in (texts[1], texts[2], texts[0]):
        market.contributor().submit(job, text)
    page.goto(f"/desk/jobs/{job['id']}")
    page.wait_for_selector("#queue[data-ready]")
    expect(page.locator("#queue blockquote")).to_have_text(texts)
    inspect(page, "likeness")
    market.contributor().submit(job, "Toast, and then more toast!")

    page.locator("#queue [data-above]").nth(1).click()
    expect(page.locator("#question")).to_contain_text("Pay $2.00 for these 2?")
    press(page, "Confirm")

    expect(page.locator("#outcome")).to_have_text("2 approved.")
    expect(page.locator("#summary")).to_contain_text("2 of 10")
    paid = buyer.submissions(job, status="approved")
    assert [one["text_content"] for one in paid] == texts[:2]
    assert buyer.job(job)["pending_count"] == 2


def test_markup_stays_text_and_every_page_is_accessible(market, open_page):
    buyer, operator = market.buyer(), operator_of(market)
    person = market.contributor(name=MARKUP, email=f"&lt'{uuid.uuid4().hex}@example.com")
    title = "\"' onfocus=alert &lt;b&gt;"  # instructions cannot have brackets
    job = buyer.text_job(instructions=title, example_text=MARKUP, visibility="private")
    ok(person.join(job))
    person.submit(job, f"{MARKUP} 1")
    rejected = ok(buyer.reject(person.submit(job, f"{MARKUP} 2"), json={"reason": MARKUP}))
    ok(person.post(f"/work/v1/submissions/{rejected['id']}/appeal", {"text": MARKUP}), 204)
    ok(person.post(f"/work/v1/jobs/{job['id']}/reports", {"text": MARKUP}), 204)
    Visitor(market, buyer).send("/desk/keys", name=MARKUP)
    Visitor(market, operator).send(f"/console/accounts/{person.id}", restore="yes", note=MARKUP)
    desk = f"/desk/jobs/{job['id']}"
    tour = {
        None: {
            "front": ("/", ""),
            "sign-in": ("/sign-in", ""),
            "invitation": (job["share_url"], MARKUP),
        },
        person: {
            "feed": ("/feed?kind=", title),
            "task": (f"/task/{job['id']}", MARKUP),
            "submissions": ("/submissions", f"The buyer said: {MARKUP}"),
            "account": ("/account", person.email),
            "terms": ("/desk/terms", ""),
        },
        buyer: {
            "desk": ("/desk", title),
            "rejected": (f"{desk}?status=rejected", f"You said: {MARKUP}"),
            "appeals": ("/desk/appeals", MARKUP),
            "new": ("/desk/new", ""),
            "edit": (f"{desk}/edit", MARKUP),
            "members": (f"{desk}/members", MARKUP),
            "keys": ("/desk/keys", MARKUP),
            "funds": ("/desk/funds", ""),
        },
        operator: {
            "find": (f"/console?q={MARKUP}", ""),
            "person": (f"/console/accounts/{person.id}", MARKUP),
            "queues": ("/console/queues", f"Report: {MARKUP}"),
            "money": ("/console/money", ""),
            "log": ("/console/log", MARKUP),
        },
    }

    for who, pages in tour.items():
        page = open_page(who)
        for name, (path, text) in pages.items():
            assert page.goto(path).ok, name
            assert text in page.text_content("main"), name
            assert page.locator("b, [onerror], [onfocus]").count() == 0, name
            inspect(page, name)
