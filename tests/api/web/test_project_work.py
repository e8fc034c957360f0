"""A contributor works on a project, in a real browser at a phone's size."""

import io

import av
import pytest
from playwright.sync_api import expect

from benchmarks.samples import synthesize
from tests.support.browser import MARKUP, follow, inspect, look, press
from tests.support.market import ok, photo
from tests.support.pictures import saved, scene
from tests.support.projects import Project
from tests.support.speech import ESPEAK
from tests.support.visitor import Visitor
from tests.support.waiting import eventually

pytestmark = pytest.mark.slow

TEXT = [{"type": "text", "from": "text"}]
MOOD = {"name": "mood", "type": "choice", "options": ["glad", "sad"]}
PHOTO = {"name": "hill", "type": "photo"}


def project_of(market, ask, rows, show=TEXT, files=None, **terms):
    """A row is an item's data, or just its text."""
    project = Project(market, items=0, start=False, show=show, ask=ask, **terms)
    for name, content in (files or {}).items():
        ok(project.buyer.post(f"{project.path}/files", files={"file": (name, content)}), 201)
    data = [{"text": row} if isinstance(row, str) else row for row in rows]
    items = [{"key": str(number), "data": one} for number, one in enumerate(data)]
    ok(project.add(items), 201)
    ok(project.start())
    return project


@pytest.fixture
def market(skipping):
    return skipping


@pytest.fixture
def start(market, open_page):
    def start_on(project, person=None):
        page = open_page(person or market.contributor())
        page.goto(f"/projects/{project.id}")
        press(page, "Start")
        at(page, "1 of")
        return page

    return start_on


def at(page, place):
    expect(page.locator("#place")).to_contain_text(place)
    page.evaluate("Promise.allSettled(document.getAnimations().map((one) => one.finished))")


def hand_in(page, project):
    """Returns the values of each item's answer, or None."""
    press(page, "Hand in and go on")
    expect(page.locator("#ended")).to_contain_text("You handed in")
    return values_in(project)


def values_in(project):
    return [one["answers"][0]["values"] if one["answers"] else None for one in project.results()]


def as_sent(page):
    follow(page, "See my work")
    page.locator("summary", has_text="Your").click()
    return page.locator(".answers").first


def choose(page, content, name="a.jpg", kind="image/jpeg"):
    page.set_input_files("#item [type=file]", {"name": name, "mimeType": kind, "buffer": content})


def paid_file(market, project, name):
    (page,) = project.submissions()
    ok(project.buyer.approve(page))
    return av.open(io.BytesIO(market.http.get(values_in(project)[0][name]["url"]).content))


def swipe(page, start, end):
    devtools = page.context.new_cdp_session(page)
    for kind, share in (("Start", 0), ("Move", 0.5), ("Move", 1)):
        x, y = (a + (b - a) * share for a, b in zip(start, end, strict=True))
        touch = {"type": f"touch{kind}", "touchPoints": [{"x": x, "y": y}]}
        devtools.send("Input.dispatchTouchEvent", touch)
    devtools.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    devtools.detach()


def drag(page, start, end):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=2)
    page.mouse.up()


def within(element, across=0.5, down=0.5):
    frame = element.bounding_box()
    return frame["x"] + frame["width"] * across, frame["y"] + frame["height"] * down


def test_a_choice_is_one_tap_or_one_key_and_the_next_page_is_one_more(market, open_page):
    pictures = {f"{number}.jpg": photo(number) for number in range(4)}
    project = project_of(
        market,
        [MOOD | {"label": "How does it feel?", "options": ["glad", "sad", MARKUP]}],
        [{"photo": name} for name in pictures],
        show=[{"type": "image", "from": "photo"}],
        files=pictures,
        title=MARKUP,
        guidelines=f"Go by the **sky**. {MARKUP}\n\nGood:\n\n![good](0.jpg)",
        page_size=3,
        license="cc-by-4.0",
    )
    page, loads = open_page(market.contributor()), []
    page.goto("/projects")
    look(page, "projects")
    page.click(f"[href='/projects/{project.id}']")
    page.on("load", loads.append)
    expect(page.get_by_alt_text("good")).to_be_visible()
    look(page, "project-intro")
    loads.clear()
    with page.expect_request_finished(lambda request: request.resource_type == "fetch"):
        press(page, "Start")
    at(page, "1 of 3")
    expect(page.locator("#sheet header")).to_contain_text("$0.014 for each answer")
    assert 55 < int(page.inner_text("#lease").removesuffix(" min left")) <= 60
    look(page, "project-choice")

    page.get_by_role("button", name="sad").tap()
    at(page, "2 of 3")
    assert page.get_attribute("#item img", "src").startswith("blob:")
    press(page, "Back")
    expect(page.get_by_role("button", name="sad")).to_have_attribute("aria-pressed", "true")
    page.keyboard.press("1")
    at(page, "2 of 3")
    press(page, "Guidelines")
    page.keyboard.press("1")  # which is not for the item behind them
    look(page, "project-guidelines")
    press(page, "Back to the item")
    press(page, "Skip")
    at(page, "3 of 3")
    page.keyboard.press("3")
    at(page, "End")
    page.keyboard.press("3")
    expect(page.locator("#total")).to_have_text("2 answers, for $0.028")
    look(page, "project-summary")
    assert values_in(project) == [None] * 4

    press(page, "Hand in and go on")
    at(page, "1 of 1")
    page.get_by_role("button", name="sad").dblclick()

    assert hand_in(page, project) == [{"mood": "glad"}, None, {"mood": MARKUP}, {"mood": "sad"}]
    expect(page.locator("#earned")).to_contain_text("3 answers, for $0.042")
    inspect(page, "project-ended")
    assert loads == []
    page.reload()
    expect(page.get_by_alt_text("good")).to_be_hidden()  # they are no newcomer now


def test_many_options_get_a_filter_and_several_can_be_chosen(market, start):
    options = [f"Bird {number}" for number in range(300)] + ["Émeu"]
    ask = [{"name": "birds", "type": "choice", "options": options, "multiple": True}]
    page = start(project := project_of(market, ask, ["ما هذا الطائر؟"]))
    press(page, "Next")
    expect(page.get_by_role("alert")).to_have_text("This needs an answer.")

    page.get_by_label("Filter the options").fill("emeu")
    page.keyboard.press("Enter")
    page.get_by_label("Filter the options").fill("bird 29")
    press(page, "Bird 290")
    expect(page.locator("#item")).to_contain_text("Chosen: Émeu, Bird 290")
    inspect(page, "project-filter")
    press(page, "Next")

    assert hand_in(page, project) == [{"birds": ["Bird 290", "Émeu"]}]


def test_a_comparison_shows_a_and_b_and_answers_with_the_name(market, start):
    ask = [
        {"name": name, "type": "compare", "between": ["ours", "theirs"], "allow_tie": True}
        for name in ("kinder", "truer")
    ]
    show = [
        {"type": "chat", "from": "chat"},
        {"type": "markdown", "from": "ours", "label": "ours"},
        {"type": "markdown", "from": "theirs"},
    ]
    chat = [{"role": "system", "content": "Be brief."}, {"role": "user", "content": MARKUP}]
    row = {"chat": chat, "ours": f"**Gladly.**\n\n- {MARKUP}\n- `code`", "theirs": "No."}
    page = start(project := project_of(market, ask, [row] * 4, show=show))
    look(page, "project-compare")
    assert "ours" not in page.inner_html("#item")

    for number in range(1, 5):
        at(page, f"{number} of 4")
        page.keyboard.press(page.locator(".sides figure:has(strong) figcaption").inner_text())
        page.keyboard.press("t")
        page.keyboard.press("Enter")

    assert hand_in(page, project) == [{"kinder": "ours", "truer": "tie"}] * 4
    expect(as_sent(page)).to_contain_text("Gladly")
    assert "ours" not in page.inner_html(".answers")


def test_a_scale_is_answered_by_its_own_digits(market, start, tmp_path):
    clip = synthesize(tmp_path / "a.mp4", "testsrc2=s=160x120:d=1").read_bytes()
    ask = [{"name": "quality", "type": "scale", "min": 0, "max": 4}]
    show = [{"type": "video", "from": "clip"}]
    project = project_of(market, ask, [{"clip": "a.mp4"}] * 2, show=show, files={"a.mp4": clip})
    page = start(project)
    eventually(lambda: page.locator("#item video").evaluate("video => video.videoWidth") == 160)
    inspect(page, "project-scale")

    page.keyboard.press("0")
    at(page, "2 of 2")
    press(page, "4")

    assert hand_in(page, project) == [{"quality": 0}, {"quality": 4}]


def test_a_number_must_be_plain_and_in_range(market, start):
    ask = [{"name": "weight", "type": "number", "min": 0, "max": 2000}]
    page = start(project := project_of(market, ask, [MARKUP]))

    for typed, problem in (("1,000", "a plain number"), ("2001", "from 0 to 2000")):
        page.get_by_role("textbox").fill(typed)
        page.keyboard.press("Enter")
        expect(page.get_by_role("alert")).to_contain_text(problem)
    look(page, "project-number")
    page.get_by_role("textbox").fill("2,5")
    page.keyboard.press("Enter")

    assert hand_in(page, project) == [{"weight": 2.5}]


def test_a_transcript_survives_a_reload_and_a_lost_connection(market, start, tmp_path):
    clip = synthesize(tmp_path / "a.wav", "sine=d=1").read_bytes()
    ask = [{"name": "transcript", "type": "text", "min_characters": 3}]
    show = [{"type": "audio", "from": "clip"}]
    project = project_of(market, ask, [{"clip": "a.wav"}] * 2, show=show, files={"a.wav": clip})
    page = start(project)
    page.keyboard.type("s😀")
    press(page, "Next")
    expect(page.get_by_role("alert")).to_have_text("Write at least 3 characters.")
    page.get_by_role("textbox").fill(MARKUP)
    page.keyboard.press("Control+Enter")
    at(page, "2 of 2")
    page.keyboard.type("half a thought")
    inspect(page, "project-text")

    page.reload()
    at(page, "2 of 2")
    expect(page.get_by_role("textbox")).to_have_value("half a thought")
    page.context.set_offline(True)
    press(page, "Next")
    press(page, "Hand in and go on")
    expect(page.locator("#status")).to_contain_text("The connection dropped")
    page.route("**/submission", lambda route: (route.fetch(), route.abort()), times=1)
    with page.expect_event("requestfailed", lambda request: "FAILED" in request.failure):
        page.context.set_offline(False)  # it arrives, and its answer is lost
    page.reload()

    expect(page.locator("#ended")).to_be_visible()
    assert values_in(project) == [{"transcript": MARKUP}, {"transcript": "half a thought"}]
    assert project.read()["pending_count"] == 1


def test_spans_are_counted_in_code_points_by_touch_mouse_and_keys(market, start):
    text = f"👩🏽‍🚀 Ada Lovelace saw 東京都に住む Rene\u0301e in unhappy Paris. {MARKUP}"
    ask = [{"name": "names", "type": "spans", "on": "text", "options": ["person", "place"]}]
    page = start(project := project_of(market, ask, [text, "Nobody."]))

    def word(letters):
        return within(page.locator(".passage").get_by_text(letters, exact=True).first)

    swipe(page, word("Ada"), word("Lovelace"))
    for _ in range(2):
        page.touchscreen.tap(*word("Rene\u0301e"))
    press(page, "place")
    drag(page, word("都"), word("東"))
    for letters in ("unhappy", "Paris"):
        page.mouse.click(*word(letters))
    press(page, "Delete unhappy Paris")
    page.focus(".passage")
    for key in ("ArrowRight", "Space", "Space"):
        page.keyboard.press(key)
    press(page, "👩🏽‍🚀 place")
    press(page, "person")
    look(page, "project-spans")
    press(page, "Next")
    at(page, "2 of 2")
    press(page, "Next")
    expect(page.get_by_role("alert")).to_contain_text("tick that there is nothing")
    page.get_by_label("There is nothing to mark").check()
    press(page, "Next")

    first, second = hand_in(page, project)
    assert [(text[one["start"] : one["end"]], one["label"]) for one in first["names"]] == [
        ("👩🏽‍🚀", "person"),
        ("Ada Lovelace", "person"),
        ("東京都", "place"),
        ("Rene\u0301e", "person"),
    ]
    assert second == {"names": []}
    expect(as_sent(page)).to_contain_text("Ada Lovelace (person), 東京都 (place)")


@pytest.mark.parametrize("stroke", [swipe, drag])
def test_boxes_are_drawn_moved_resized_relabelled_and_deleted(market, start, stroke):
    ask = [{"name": "things", "type": "boxes", "on": "photo", "options": ["hill", "sun"]}]
    files = {"a.jpg": saved(scene().resize((1000, 800)))}
    page = start(project := project_of(market, ask, [{"photo": "a.jpg"}], show=[], files=files))
    tap = page.touchscreen.tap if stroke is swipe else page.mouse.click

    def spot(x, y):
        return within(page.locator(".layer"), x / 1000, y / 800)

    stroke(page, spot(400, 400), spot(100, 100))
    stroke(page, spot(700, 500), spot(1030, 850))  # past the edge
    stroke(page, spot(600, 100), spot(800, 300))
    press(page, "Delete Box 3")
    tap(*spot(250, 250))
    stroke(page, spot(250, 250), spot(350, 300))
    stroke(page, spot(500, 450), spot(600, 550))  # by its corner
    press(page, "sun")
    if stroke is swipe:
        inspect(page, "project-boxes")
    press(page, "Next")

    (answer,) = hand_in(page, project)
    assert answer["things"] == [
        pytest.approx({"x": 200, "y": 150, "width": 400, "height": 400, "label": "sun"}, abs=6),
        pytest.approx({"x": 700, "y": 500, "width": 300, "height": 300, "label": "hill"}, abs=6),
    ]
    expect(as_sent(page)).to_contain_text("sun, hill")


@pytest.mark.skipif(ESPEAK is None, reason="espeak-ng is not installed")
def test_speech_is_recorded_as_it_is_and_about_you_is_asked_once(market, open_page):
    about_you = [
        {"name": "age", "type": "choice", "options": ["under 30", "30 or over"]},
        {"name": "home_town", "type": "text", "max_characters": 50},
    ]
    ask = [{"name": "reading", "type": "audio", "speech": True}]
    sentences = ["Habari za asubuhi, rafiki yangu.", "Karibu tena."]
    project = project_of(market, ask, sentences, about_you=about_you, page_size=1, language="sw")
    page = open_page(market.contributor())
    page.add_init_script("""
        const open = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
        window.opened = [];
        navigator.mediaDevices.getUserMedia = async (wanted) => {
            opened.push(await open(wanted));
            return opened.at(-1);
        };""")
    page.goto(f"/projects/{project.id}")
    press(page, "Start")
    press(page, "under 30")
    press(page, "Go on")
    expect(page.get_by_role("alert")).to_have_text("This needs an answer.")
    page.get_by_label("Prefer not to say").last.check()
    inspect(page, "project-about-you")
    press(page, "Go on")

    press(page, "Record")
    page.wait_for_function("() => document.querySelector('meter').value > 0.5")
    inspect(page, "project-audio")
    expect(page.get_by_role("timer")).not_to_have_text("0 of 60 s")
    press(page, "Stop")
    press(page, "Next")
    press(page, "Hand in and go on")
    expect(page.locator("#item")).to_contain_text("Karibu tena.")
    page.keyboard.press("Space")
    page.wait_for_function("() => document.querySelector('meter').value > 0.5")
    press(page, "Stop")
    expect(page.get_by_role("button", name="Record again")).to_be_visible()
    (used,) = page.evaluate("opened.map((stream) => stream.getTracks()[0].getSettings())")
    processing = ("echoCancellation", "noiseSuppression", "autoGainControl")
    assert [used[name] for name in processing] == [False] * 3
    press(page, "Skip")
    press(page, "Stop")
    expect(page.locator("#ended")).to_be_visible()
    assert page.evaluate("opened[0].active") is False

    (answer,) = project.results()[0]["answers"]
    assert answer["about_you"] == {"age": "under 30", "home_town": None}
    with paid_file(market, project, "reading") as kept:
        assert (kept.format.name, kept.streams.audio[0].rate) == ("flac", used["sampleRate"])


def test_a_recording_stops_at_its_limit(market, start):
    ask = [{"name": "sound", "type": "audio", "max_seconds": 1}]
    page = start(project_of(market, ask, ["Hum."]))

    press(page, "Record")

    expect(page.locator("#item audio")).to_have_js_property("duration", 1)


def test_a_photo_goes_up_in_the_background_and_a_refusal_leads_back_to_it(market, start):
    caption = {"name": "caption", "type": "text", "optional": True}
    ask = [PHOTO | {"orientation": "landscape", "min_side": 300}, caption]
    page = start(project := project_of(market, ask, ["Near", "Far", "Any"]))
    for size, problem in (((300, 400), "sideways"), ((400, 200), "at least 300")):
        choose(page, saved(scene().resize(size)))
        expect(page.get_by_role("alert")).to_contain_text(problem)
    choose(page, photo(1))
    press(page, "Next")
    at(page, "2 of 3")
    held = []
    expect(page.locator("#steps .answered")).to_have_count(1)
    page.route("**/files", lambda route: held.append(route), times=1)
    choose(page, photo(1))
    press(page, "Next")
    at(page, "3 of 3")
    press(page, "Use the camera")
    expect(page.get_by_role("button", name="Take the photo")).to_be_visible()

    held[0].continue_()
    expect(page.locator("#refusal")).to_contain_text("Item 2")
    inspect(page, "project-photo")
    press(page, "Take the photo")
    page.get_by_role("textbox").fill("A test card")
    expect(page.get_by_text("Sent and checked")).to_be_visible()
    press(page, "Open it")
    expect(page.locator("#item").get_by_role("alert")).to_be_visible()
    inspect(page, "project-refused")
    choose(page, photo(2))
    press(page, "Next")

    answers = hand_in(page, project)
    assert [sorted(one) for one in answers] == [["hill"], ["hill"], ["caption", "hill"]]
    ok(project.buyer.reject(project.submissions()[0], json={"reason": "Not hills"}))
    expect(as_sent(page).locator("img").last).to_have_js_property("naturalWidth", 640)
    inspect(page, "project-photos-sent")


def test_a_video_is_filmed_with_its_sound(market, start):
    ask = [{"name": "clip", "type": "video", "max_seconds": 2, "sound": True}]
    page = start(project := project_of(market, ask, ["Wave, and say hello."]))

    press(page, "Use the camera")
    press(page, "Start recording")
    expect(page.get_by_text("Sent and checked")).to_be_visible()
    inspect(page, "project-video")
    press(page, "Next")

    hand_in(page, project)
    with paid_file(market, project, "clip") as kept:
        assert (len(kept.streams.video), len(kept.streams.audio)) == (1, 1)


def test_answers_and_files_outlast_a_reload_and_a_lease(market, start):
    page = start(project := project_of(market, [PHOTO, MOOD], ["One", "Two"]))
    for seed in (1, 2):
        at(page, f"{seed} of 2")
        choose(page, photo(seed))
        press(page, "sad")
        expect(page.get_by_text("Sent and checked")).to_be_visible()
        press(page, "Next")
    at(page, "End")
    page.reload()
    at(page, "End")
    market.skip(hours=1, seconds=1)
    eventually(lambda: project.buyer.money()[1] == 0)

    press(page, "Hand in and go on")
    expect(page.locator("#status")).to_contain_text("time ran out")

    assert [(one["mood"], "hill" in one) for one in hand_in(page, project)] == [("sad", True)] * 2


def test_a_member_is_led_to_the_project_and_sees_what_became_of_a_page(market, open_page):
    ask = [MOOD, {"name": "why", "type": "text"}]
    project = project_of(market, ask, [MARKUP, "Two"], title="Moods", visibility="private")
    person, stranger = market.contributor(), Visitor(market, market.contributor())
    page = open_page(person)
    page.goto(project.read()["share_url"])
    inspect(page, "project-invitation")
    press(page, "Join this project")
    page.wait_for_url(f"**/projects/{project.id}")
    page.goto(f"/task/{project.id}")
    follow(page, "Report this project")
    expect(page.get_by_label("What is wrong with it?")).to_be_visible()
    for path in ("projects", "task"):
        assert "Moods" not in stranger.read(f"/{path}/{project.id}")
        assert stranger.status == 404

    taken = project.take(person)
    sent = project.answer(person, taken, {"mood": "sad", "why": MARKUP})
    verdict = {"reason": "Not so", "item_ids": [taken["items"][1]["id"]]}
    ok(project.buyer.reject(sent, json=verdict))
    page.goto("/submissions")
    for answers in page.get_by_text("Your answer").all():
        answers.click()

    rejected = page.locator(".card", has_text="Rejected")
    expect(rejected).to_contain_text("The buyer said: Not so")
    expect(rejected.locator(".answers")).to_contain_text("Two")
    expect(page.locator(".card", has_text="Approved")).to_contain_text("$0.014")
    look(page, "project-submissions")
    rejected.get_by_text("Appeal", exact=True).click()
    page.get_by_label("Why was this unfair?").fill("It is sad")
    press(page, "Send the appeal")
    expect(rejected).to_contain_text("Your appeal is with an operator.")


def test_a_project_reads_well_signed_out_and_looking_takes_no_page(market):
    project = Project(market, title="Sort the seeds", guidelines="Mind the *small* ones.")
    anyone, path = Visitor(market), f"/projects/{project.id}"

    assert "Sort the seeds" in anyone.read("/feed?q=seeds")
    assert "Sort the seeds" not in anyone.read("/feed?q=seeds&kind=image")
    for words in ("Mind the small ones", "for each answer", "A new buyer", "Sign in to work"):
        assert words in anyone.read(path)
    assert "Start" in Visitor(market, market.contributor()).read(path)
    assert project.buyer.money()[1] == 0
    assert "This is your own project" in Visitor(market, project.buyer).read(path)

    ok(project.stop())
    assert "The buyer has stopped" in anyone.read(path)
    assert "Sort the seeds" not in anyone.read("/projects")
