"""A buyer's projects at the desk, in a real browser."""

import csv
import io
import json
import os
import tarfile
import uuid
import zipfile

import pytest
from playwright.sync_api import expect

from api.web.projects.desk_answers import pieces_of
from domain.collection.projects.projects import ProjectTerms
from domain.collection.projects.templates import TEMPLATES
from domain.money import money
from tests.support.agents import limited
from tests.support.answering import answer_a_page, new_photo, new_sound
from tests.support.browser import MARKUP, PHONE, follow, inspect, look, press
from tests.support.market import ok
from tests.support.projects import KIND, Project, texts
from tests.support.visitor import Visitor

pytestmark = pytest.mark.slow

UNKIND = {"tone": "unkind"}


def see(page, name, check=inspect):
    check(page, name)
    if folder := os.environ.get("SCREENSHOTS"):
        page.set_viewport_size({"width": 1280, "height": 900})
        page.emulate_media(color_scheme="light")
        page.screenshot(path=f"{folder}/{name}-desktop.png", full_page=True)
        page.set_viewport_size(PHONE["viewport"])


def build(page, template):
    page.goto(f"/desk/projects/new?template={template}")
    page.wait_for_selector("#building[data-ready]")


def save(page, buyer):
    press(page, "Save as a draft")
    page.wait_for_selector("#cost")
    return read(page, buyer)


def read(page, buyer):
    return ok(buyer.get(f"/v1/projects/{page.url.rpartition('/')[2]}"))


def as_file(name, content):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": content}


def choose(page, *files):
    page.wait_for_selector("#adding[data-ready]")
    page.get_by_label("Choose files").set_input_files(files)


def type_items(page, lines):
    page.wait_for_selector("#adding[data-ready]")
    page.get_by_label("Or type items").fill("\n".join(lines))
    press(page, "Add these items")


def told(page, words):
    expect(page.locator("main")).to_contain_text(words)


def entry(page, name):
    return page.get_by_role("group", name=name, exact=True)


def add_samples(page, template):
    """Media is chosen, one column is typed, and several come as a table."""
    types, samples = template.terms.data_types, template.samples
    name = next(iter(types))
    if types[name].modality:
        content = new_photo((300, 200)) if types[name] == "image" else new_sound()
        choose(page, as_file(samples[0][name], content))
    elif len(types) == 1:
        type_items(page, [sample[name] for sample in samples])
    else:
        table = csv.DictWriter(text := io.StringIO(), types)
        table.writeheader()
        table.writerows(samples)
        choose(page, as_file("pairs.csv", text.getvalue().encode()))
    told(page, f"Added {len(samples)} item")


def test_every_template_is_saved_as_it_is_given_items_and_started(market, open_page):
    buyer = market.buyer(100_000)
    page = open_page(buyer)
    page.goto("/desk")
    follow(page, "New project")
    see(page, "desk-templates")

    for key, template in TEMPLATES.items():
        page.goto("/desk/projects/new")
        follow(page, template.name)
        expect(page.locator("#phone-item")).to_contain_text(template.terms.ask[0].title)
        saved = save(page, buyer)
        if template.samples:
            add_samples(page, template)
        answers = max(len(template.samples), 1) * template.terms.overlap
        total_micros = answers * template.terms.pay_micros
        expect(page.locator("#cost tfoot")).to_contain_text(money.dollars(total_micros))
        expect(page.locator("#cost")).to_contain_text(money.dollars(total_micros * 3 // 10))
        if key == "quotas":
            press(page, "Show another")
            expect(page.locator("#phone-item")).to_contain_text("banana")
            see(page, "desk-draft")
        press(page, "Start the project")
        told(page, "The project is running")

        terms = {name: saved[name] for name in ProjectTerms.model_fields}
        assert ProjectTerms.model_validate(terms) == template.terms
        started = read(page, buyer)
        assert (started["status"], started["max_cost_micros"]) == ("running", total_micros)

    page.goto("/desk")
    expect(page.locator(".purchases").get_by_text("Running", exact=True)).to_have_count(
        len(TEMPLATES)
    )
    see(page, "desk-home")


def test_a_blank_form_takes_every_type_of_question_and_previews_each(market, open_page):
    buyer = market.buyer()
    page = open_page(buyer)
    build(page, "blank")
    types = ["compare", "scale", "number", "text", "spans", "boxes", "photo", "audio", "video"]

    page.get_by_label("Title").fill("All of them")
    for number, kind in enumerate(types, 2):
        press(page, "Add a question")
        question = entry(page, f"Question {number}")
        question.get_by_label("Type").select_option(kind)
        question.get_by_label("Wording").fill(f"Ask by {kind}")
        if kind in ("spans", "boxes"):
            question.get_by_label("Labels").fill("one\n\n two ")
    question.get_by_label("It must have sound").check()
    question.get_by_role("button", name="Move up").click()
    entry(page, "Question 1").get_by_role("button", name="Remove").click()
    press(page, "Ask about the person")
    page.get_by_text("Who can work on it, its language").click()
    page.get_by_label("Only in these countries").fill("KE, TZ")

    moved = [*types[:-2], "video", "audio"]
    expect(page.locator("#phone-item legend")).to_have_text([f"Ask by {one}" for one in moved])
    saved = save(page, buyer)
    assert [one["type"] for one in saved["ask"]] == moved
    assert (saved["ask"][4]["options"], saved["ask"][7]["sound"]) == (["one", "two"], True)
    assert (saved["about_you"][0]["type"], saved["geo_restriction"]) == ("choice", ["KE", "TZ"])

    press(page, "Delete the draft")
    told(page, "The draft is deleted")
    assert buyer.get(f"/v1/projects/{saved['id']}").status_code == 404


def test_mistakes_are_named_where_they_are_and_nothing_typed_is_lost(market, open_page):
    buyer = market.buyer()
    page = open_page(buyer)
    build(page, "classes")
    options, pay = page.get_by_label("Options", exact=True), page.get_by_label("Pay for an answer")

    page.get_by_label("Title").fill("Which bird?")
    options.fill("wren\nWren")
    pay.fill("a lot")
    press(page, "Save as a draft")
    expect(page.locator("#mistakes")).to_contain_text("Question 1, Options: 'Wren' is given twice")
    expect(options).to_be_focused()
    expect(pay).to_have_attribute("aria-invalid", "true")
    see(page, "desk-mistakes")

    page.reload()
    expect(options).to_have_value("wren\nWren")
    options.fill("wren\nrobin")
    pay.fill("0.002")
    told(page, "That is low pay")
    expect(page.locator("#phone-item")).to_contain_text("robin")
    page.get_by_label("Guidelines", exact=True).fill("Send your password.")
    expect(page.locator("#mistakes")).to_contain_text("Content moderation refuses")
    page.get_by_label("Guidelines", exact=True).fill("A wren. ![Too dark](bad/dark.jpg)")
    page.get_by_label("Add a picture").set_input_files(as_file("a wren.jpg", new_photo((90, 60))))
    expect(page.locator("#phone-guidelines img[src^='blob:']")).to_be_visible()
    saved = save(page, buyer)

    assert (saved["title"], saved["pay_micros"]) == ("Which bird?", 2000)
    expect(page.locator("#pictures .badge")).to_have_text(["Missing", "Added"])
    page.get_by_label("Choose bad/dark.jpg").set_input_files(as_file("x.jpg", new_photo((90, 60))))
    expect(page.locator("#phone-guidelines img[src*='/media/']")).to_have_count(2)
    follow(page, "Edit a copy")
    expect(options).to_have_value("wren\nrobin")


def test_the_preview_answers_whatever_it_is_sent(market):
    visitor, good = Visitor(market, market.buyer()), {"type": "number", "name": "n"}
    wrong = [
        {"title": "\0", "guidelines": "\0 ![](%ff%00)", "pay": 5, "ask": []},
        {"title": [1], "guidelines": {}, "ask": [None, {"type": "dance"}], "show": 3},
        {"ask": [good | {"min": "nan"}, good | {"name": "a b"}], "invite": ["x"], "language": "?"},
        {"ask": [good], "overlap": "1e99", "geo_restriction": ["ZZ"], "pay": "999999999"},
    ]

    for terms in wrong:
        answer = ok(visitor.post("/desk/projects/preview", terms=json.dumps(terms)))
        assert (answer["terms"], bool(answer["mistakes"])) == (None, True)
    for text in ("", "[]", '{"title": "\\ud800"}', "[" * 5000):
        assert visitor.post("/desk/projects/preview", terms=text).status_code == 400


def pictures_project(market, **options):
    terms = TEMPLATES["classes"].terms.model_dump(mode="json")
    return Project(market, items=0, start=False, **terms | options)


def test_a_folder_that_is_cut_goes_on_from_where_it_stopped(market, open_page, tmp_path):
    project, folder = pictures_project(market), tmp_path / "vögel"
    (folder / "more").mkdir(parents=True)
    picture = new_photo((24, 16))
    for number in range(203):
        (folder / ("more" if number > 200 else "") / f"{number}.jpg").write_bytes(picture)
    (folder / "notes.txt").write_text("Not a picture")
    (folder / ".DS_Store").write_text("Nor this")
    page, batches = open_page(project.buyer), []

    def cut_the_second(route):
        batches.append(route.request)
        route.continue_() if len(batches) == 1 else route.abort()

    page.route(f"**{project.path}/files", cut_the_second)
    page.goto(f"/desk/projects/{project.id}")
    page.wait_for_selector("#adding[data-ready]")
    page.get_by_label("Choose a folder").set_input_files(folder)
    expect(page.locator("#status")).to_contain_text("The connection dropped", timeout=120_000)
    assert 200 / 203 <= page.locator("#progress").evaluate("bar => bar.value") < 1
    page.reload()
    page.unroute_all()
    told(page, "An upload did not finish")
    assert project.read()["items_total"] == 0

    with page.expect_response(f"**{project.path}/files") as resumed:
        page.get_by_label("Choose a folder").set_input_files(folder)
    told(page, "Added 203 items. Left out 1 file of another kind, such as vögel/notes.txt")

    rest = [file["name"] for file in resumed.value.json()["files"]]
    assert sorted(rest) == ["vögel/200.jpg", "vögel/more/201.jpg", "vögel/more/202.jpg"]
    assert [one["key"] for one in project.results()[:3]] == [f"vögel/{n}.jpg" for n in range(3)]
    expect(page.locator("#phone-item img")).to_have_js_property("naturalWidth", 24)


def test_a_table_among_files_names_them_and_a_bad_row_adds_nothing(market, open_page, tmp_path):
    project = pictures_project(market)
    (tmp_path / "images").mkdir()
    (tmp_path / "images/a.jpg").write_bytes(new_photo((60, 40)))
    (tmp_path / "rows.csv").write_text("KEY,Image\n007,images/a.jpg\n008,images/gone.jpg\n")
    page = open_page(project.buyer)
    page.goto(f"/desk/projects/{project.id}")
    page.wait_for_selector("#adding[data-ready]")
    devtools = page.context.new_cdp_session(page)

    def drop():
        data = {"items": [], "files": [str(tmp_path)], "dragOperationsMask": 1}
        for step in ("dragEnter", "dragOver", "drop"):
            devtools.send("Input.dispatchDragEvent", {"type": step, "x": 9, "y": 9, "data": data})

    drop()
    expect(page.locator("#problem")).to_contain_text("No items were added. Row 3")
    (tmp_path / "rows.csv").write_text("KEY,Image\n007,images/a.jpg\n")
    drop()
    told(page, "Added 1 item.")
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("b.jpg", new_photo((60, 40)))
    choose(page, as_file("more.zip", packed.getvalue()))

    expect(page.locator("#count")).to_have_text("2 items")
    assert [one["key"] for one in project.results()] == ["007", "b.jpg"]


def test_pages_are_approved_rejected_in_part_overturned_and_exported(market, open_page):
    project = Project(market, items=3, overlap=4)
    for values in (KIND, KIND, [KIND, UNKIND, UNKIND], [KIND, KIND, UNKIND]):
        project.answer(market.contributor(), values=values)
    page = open_page(project.buyer)
    page.goto(f"/desk/projects/{project.id}")

    expect(page.locator(".bars li")).to_have_text(["kind975%", "unkind325%", "unsure00%"])
    expect(page.locator("#disputed h3")).to_have_text(["k2", "k1"])
    see(page, "desk-overview")
    follow(page, "4 pages to review")
    page.wait_for_selector("#queue[data-ready]")
    page.get_by_label("Reject k2").first.check()
    see(page, "desk-review")
    press(page, "Reject 1 and pay for 2")
    press(page, "Confirm")
    expect(page.get_by_role("dialog")).to_contain_text("You pay $0.04 for the rest")
    page.get_by_label("Reason").fill("It is plainly kind")
    press(page, "Confirm")
    told(page, "Rejected 1 answer, and paid for the rest.")
    assert (project.read()["spent_micros"], project.read()["answers_total"]) == (40_000, 11)

    page.get_by_role("button", name="Reject the page").first.click()
    page.get_by_label("Reason").fill("Careless")
    press(page, "Confirm")
    told(page, "Rejected the page.")
    press(page, "Approve all shown")
    expect(page.get_by_role("dialog")).to_contain_text("Pay $0.12 for 2 pages?")
    press(page, "Confirm")
    told(page, "Nothing to review")
    follow(page, "Rejected")
    told(page, "The reason: It is plainly kind")
    press(page, "Overturn and pay $0.06")
    told(page, "Approved and paid")
    assert project.read()["spent_micros"] == 220_000

    follow(page, "Export")
    page.get_by_label("Format").select_option("csv")
    see(page, "desk-export")
    with page.expect_download() as download:
        press(page, "Download")
    with tarfile.open(download.value.path()) as tar:
        [answers] = [one for one in tar if "answers" in one.name and one.name.endswith(".csv")]
        assert len(tar.extractfile(answers).readlines()) == 1 + 11


def test_a_private_project_is_stopped_given_more_and_started_again(market, open_page):
    project = Project(market, items=texts(1), visibility="private")
    page = open_page(project.buyer)
    page.goto(f"/desk/projects/{project.id}")

    follow(page, "Members and link")
    told(page, project.read()["share_url"])
    follow(page, "Is this review kind?")
    press(page, "Stop")
    told(page, "The project is stopped")
    follow(page, "Add items")
    page.get_by_label("It is all one item").check()
    type_items(page, ["Dear Sir,", "Thank you."])
    told(page, "Answers0 of 2")
    press(page, "Start again")
    told(page, "The project is running")

    assert project.results()[1]["data"] == {"text": "Dear Sir,\nThank you."}


def test_an_agents_start_is_co_signed_with_its_cost_and_samples(market, open_page):
    agent, _ = limited(market)
    project = pictures_project(market, buyer=agent)
    ok(agent.post(f"{project.path}/files", files={"file": ("a.jpg", new_photo((300, 200)))}), 201)
    ok(project.add([{"data": {"image": "a.jpg"}}]), 201)
    page = open_page(agent)

    page.goto(ok(project.start(), 202)["approval"]["approvalUrl"])
    expect(page.locator("img.work")).to_have_js_property("naturalWidth", 300)
    see(page, "desk-co-signing")
    press(page, "Confirm $0.075")
    follow(page, "See the project")

    told(page, "No answers yet")


def test_a_teammate_with_no_allowance_is_led_to_the_co_signing_page(market, open_page):
    project, member = Project(market, items=1), market.buyer(0)
    draft, owner = Project(market, project.buyer, 1, start=False), Visitor(market, project.buyer)
    owner.send("/desk/team/invitations", addresses=member.email)
    Visitor(market, member).send(f"/desk/switch/{project.buyer.id}")
    page = open_page(member)
    page.goto("/desk/team")
    press(page, "Switch")

    page.goto(f"/desk/projects/{draft.id}")
    press(page, "Start the project")
    told(page, "This needs to be co-signed")
    page.goto(f"/desk/projects/{project.id}/items")
    type_items(page, ["One more"])
    told(page, "Add items to a project")

    assert (draft.read()["status"], project.read()["items_total"]) == ("draft", 1)


def test_marks_are_drawn_files_are_previews_until_paid_and_markup_stays_text(market, open_page):
    labels = {"options": [MARKUP, "other"], "label": MARKUP}
    kinds = {"text": "text", "picture": "image", MARKUP: "markdown", "chat": "chat"}
    project = Project(
        market,
        items=0,
        start=False,
        title=MARKUP,
        guidelines=f"{MARKUP} [a](javascript:alert(1)) ![](https://example.com/a.png)",
        show=[{"type": kind, "from": name, "label": MARKUP} for name, kind in kinds.items()],
        ask=[
            {"name": "choice", "type": "choice", "multiple": True, **labels},
            {"name": "spans", "type": "spans", "on": "text", **labels},
            {"name": "boxes", "type": "boxes", "on": "picture", **labels},
            {"name": "values", "type": "text"},
            {"name": "items", "type": "scale"},
            {"name": "photo", "type": "photo"},
        ],
        about_you=[{"name": "home", "type": "text"}],
        overlap=2,
    )
    picture = {"file": ("a.jpg", new_photo((300, 200)))}
    ok(project.buyer.post(f"{project.path}/files", files=picture), 201)
    chat = [{"role": MARKUP, "content": MARKUP}]
    data = {"text": f"😀Ada {MARKUP}", "picture": "a.jpg", MARKUP: MARKUP, "chat": chat}
    ok(project.add([{"key": MARKUP, "data": data}]), 201)
    page, home = open_page(project.buyer), f"/desk/projects/{project.id}"

    for path in (f"/desk/projects/new?copy={project.id}", home):
        page.goto(path)
        expect(page.locator("#phone-item")).to_contain_text(MARKUP)
        see(page, f"desk-markup-{'draft' if path == home else 'form'}", look)
    ok(project.start())
    for option in labels["options"]:
        spans = [{"start": 1, "end": 4, "label": option}]
        box = {"x": 30, "y": 50, "width": 150, "height": 100, "label": option}
        values = {"choice": [option], "spans": spans, "boxes": [box], "values": MARKUP}
        answer_a_page(market.contributor(), project.id, {"home": MARKUP}, **values)
    for tab in ("", "/results", "/items", "/review"):
        page.goto(home + tab)
        see(page, f"desk-markup-{tab[1:] or 'overview'}", look)

    expect(page.locator("mark").first).to_have_text("Adaother")
    shown, box = (page.locator(f".boxed {part}").first.bounding_box() for part in ("img", "rect"))
    middle = [box[at] + box[size] / 2 - shown[at] for at, size in (("x", "width"), ("y", "height"))]
    assert middle == pytest.approx([shown["width"] * 0.35, shown["height"] * 0.5], abs=2)
    for tab in ("", "/review", "/results"):
        assert "/media/answers/" not in page.request.get(home + tab).text()
    page.get_by_role("button", name="Approve", exact=True).first.click()
    told(page, "Approved 1 page")
    follow(page, "Results")
    expect(page.locator("img[src^='/media/answers/']")).to_have_count(1)
    expect(page.locator("img[src^='/media/previews/']")).to_have_count(1)


def test_spans_that_overlap_are_each_named_where_they_end():
    spans = [{"start": 0, "end": 11, "label": "firm"}, {"start": 8, "end": 11, "label": "place"}]

    assert pieces_of("Bank of Ayr.", spans) == [
        ("Bank of ", "firm", []),
        ("Ayr", "place", ["firm", "place"]),
        (".", None, []),
    ]


def test_another_account_finds_nothing_of_a_project(market):
    project, stranger = Project(market, items=1), Visitor(market, market.buyer())
    home, tabs = f"/desk/projects/{project.id}", ("review", "results", "items", "downloads")
    copies = [f"/desk/projects/new?copy={one}" for one in (project.id, uuid.uuid4())]

    for path in (home, f"{home}/export", *(f"{home}/{tab}" for tab in tabs), *copies):
        assert stranger.http.get(path).status_code == 404, path
    for action in ("start", "stop", "delete"):
        assert stranger.post(f"{home}/{action}").status_code == 404, action
    assert "review kind" not in stranger.read("/desk") + stranger.read("/desk/projects")
    assert project.read()["status"] == "running"
