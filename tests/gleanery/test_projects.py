"""Importing from a disk, and what else the client does for a project beyond one request."""

import base64
import io
import json
import re
from functools import partial
from types import SimpleNamespace

import httpx
import pytest
from PIL import Image

from domain.collection.projects.forms import DataType
from domain.collection.projects.projects import ProjectTerms
from gleanery import ApiError, ClientError, folders, projects
from gleanery.client import OPERATIONS, TOOLSETS
from tests.support.answering import answer_a_page, new_photo
from tests.support.clients import LosesAnswers, connected, python_client

ASK = [{"name": "hill", "type": "choice", "options": ["low", "high"]}]
TERMS = {"title": "Which hill?", "pay_micros": 10_000, "ask": ASK}
PICTURES = TERMS | {"show": [{"type": "image", "from": "photo"}]}
WORDS = TERMS | {"show": [{"type": "text", "from": "text"}]}


@pytest.fixture
def buyer(skipping):
    return skipping.buyer()


@pytest.fixture
def call(skipping, buyer):
    return python_client(skipping, buyer)


def fill(folder, *names):
    for name in names:
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(new_photo((60, 40)))


def data_of(call, project_id):
    return {one["key"]: one["data"] for one in call("list_results", project_id)["results"]}


def test_a_folder_that_is_cut_off_resumes_and_adds_nothing_twice(
    skipping, buyer, call, tmp_path, monkeypatch
):
    monkeypatch.setattr(folders, "BATCH_FILES", 2)
    fill(tmp_path, "007.JPG", "a/cafe\u0301  1.jpg", "b/1.jpg", "b/2.jpg", "c.jpg", ".hidden.jpg")
    (tmp_path / "notes.txt").touch()
    project_id, seen = call("create_project", PICTURES)["id"], []
    with pytest.raises(ClientError, match="No answer"):
        python_client(skipping, buyer, LosesAnswers(after=2))("import_items", project_id, tmp_path)
    fill(tmp_path, "b/1.jpg")

    told = call("import_items", project_id, tmp_path, on_progress=lambda *done: seen.append(done))

    assert told == {
        **{"added": 5, "files_sent": 2, "files_there_already": 3},
        **{"files_left_out": 1, "first_left_out": ["notes.txt"]},
    }
    assert (seen == sorted(seen), seen[-1]) == (True, (5, 5))
    assert list(data_of(call, project_id))[:2] == ["007.JPG", "a/café 1.jpg"]
    fill(tmp_path, "d.jpg")
    again = call("import_items", project_id, tmp_path)
    assert (again["added"], again["files_sent"]) == (1, 1)


def test_a_folders_table_names_its_media_and_goes_in_once(call, tmp_path):
    fill(tmp_path, "in/a.jpg")
    (tmp_path / "items.csv").write_text("Photo,place\nin/a.jpg,Crète\n", "cp1252")
    project_id = call("create_project", PICTURES)["id"]

    for _ in range(2):
        call("import_items", project_id, tmp_path, encoding="cp1252")

    assert list(data_of(call, project_id).values()) == [{"photo": "in/a.jpg", "place": "Crète"}]


def test_a_folder_that_cannot_be_items_is_refused_before_anything_is_sent(buyer, call, tmp_path):
    pictures, words = (call("create_project", form)["id"] for form in (PICTURES, WORDS))

    with pytest.raises(ClientError, match="no media"):
        call("import_items", pictures, tmp_path)
    fill(tmp_path, "a.jpg", "b.csv", "c.csv")
    with pytest.raises(ClientError, match=r"has b\.csv, c\.csv\. Say which"):
        call("import_items", pictures, tmp_path)
    with pytest.raises(ClientError, match="table with the columns text"):
        call("import_items", words, tmp_path / "a.jpg")

    assert buyer.get(f"/v1/projects/{pictures}/files").json()["files"] == []
    assert call("import_items", words, tmp_path / "a.jpg", files_only=True)["files_sent"] == 1


def test_batches_are_bounded_in_files_and_in_bytes():
    sizes = [1] * 201 + [folders.BATCH_BYTES + 1, folders.BATCH_BYTES - 1, 1, 1]

    cut = folders.batches(folders.LocalFile("", None, size) for size in sizes)

    assert [len(batch) for batch in cut] == [200, 1, 1, 2, 1]


def test_an_import_outwaits_a_rate_limit_and_is_followed_to_its_end(monkeypatch):
    pauses, working = [], {"id": "7", "status": "processing"}
    answers = [(429, {}), (202, working), (429, {}), (202, working), (200, {"added": 1})]
    asked = []

    async def pause(seconds):
        pauses.append(seconds)

    def serve(request):
        asked.append(request.url.path)
        status, body = answers.pop(0)
        return httpx.Response(status, json=body, headers={"Retry-After": "31"})

    monkeypatch.setattr(projects.asyncio, "sleep", pause)
    nobody = SimpleNamespace(url="http://market.invalid", key="key")
    call = python_client(nobody, nobody, httpx.MockTransport(serve))

    assert call("add_items", "1", [{}]) == {"added": 1}
    assert (pauses, asked[2:]) == ([31, 2, 31, 2], ["/v1/imports/7"] * 3)


def test_one_call_that_is_repeated_makes_one_project(call):
    terms = {"items": [{"data": {"text": "a"}}], "start": True, "idempotency_key": "once"}

    first, second = (call("create_project", WORDS, **terms) for _ in range(2))

    assert (first, first["status"], first["items_total"]) == (second, "running", 1)


def test_a_draft_that_is_left_by_a_refusal_is_named(call):
    with pytest.raises(ApiError, match=r"text.*The draft .* is kept") as refused:
        call("create_project", WORDS, items=[{"data": {"txet": "a"}}], start=True)

    assert call("get_project", refused.value.details["id"])["status"] == "draft"


def test_a_wait_that_runs_out_gives_the_results_so_far(skipping, call):
    form, items = WORDS | {"overlap": 2}, [{"data": {"text": "a"}}]
    project_id = call("create_project", form, items, start=True)["id"]
    answer_a_page(skipping.contributor(), project_id)

    waited = call("wait_for_answers", project_id, seconds=0)

    assert (waited["is_complete"], waited["results"][0]["values"]) == (False, {"hill": "high"})
    assert call("wait_for_answers", project_id, seconds=600, count=1)["is_complete"]
    with pytest.raises(ClientError, match="0 to 600"):
        call("wait_for_answers", project_id, seconds=601)


def test_over_http_an_agent_sees_captured_photos_and_gets_a_url_to_export(skipping, buyer):
    with connected(f"{skipping.url}/mcp?toolsets=projects") as session:
        tools, call = session.tools(), partial(session, token=buyer.key)
        form = TERMS | {"ask": [{"name": "photo", "type": "photo"}]}
        project_id = call("create_project", form=form, start=True)["id"]
        page = answer_a_page(skipping.contributor(), project_id)
        *_, picture = session.attempt("review_pages", projectId=project_id, token=buyer.key).content
        call("approve_submissions", ids=[page["id"]])
        url = call("get_project_export_url", projectId=project_id, format="csv")["url"]
        misspelt = form | {"ask": [{"name": "photo", "type": "photo", "minside": 9}]}
        refused = session.attempt("create_project", form=misspelt, token=buyer.key)

    assert (
        Image.open(io.BytesIO(base64.b64decode(picture.data))).get_format_mimetype()
        == picture.mime_type
    )
    assert buyer.request("GET", url).headers["X-Total-Count"] == "1"
    assert "min_side" in refused.content[0].text
    assert (TOOLSETS[0], {"import_items", "export_project"} & set(tools)) == ("projects", set())
    assert len(json.dumps([one.model_dump(exclude_none=True) for one in tools.values()])) < 11_000


def test_the_tool_that_creates_a_project_names_every_field_of_a_form():
    [create] = (one for one in OPERATIONS if one.name == "create_project")
    schema = ProjectTerms.model_json_schema()

    parts = [schema, *schema["$defs"].values()]
    fields = {name for part in parts for name in part.get("properties", ())}
    types = {
        part["properties"]["type"].get("const")
        for part in parts
        if "type" in part.get("properties", ())
    }

    told = set(re.findall(r"\w+", create.parameters[0].arg.help))
    assert (fields | types | set(DataType)) - told == {None}
