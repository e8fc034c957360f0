"""The requests that buyers commonly bring, made small, and carried out through one client."""

import csv
from concurrent.futures import ThreadPoolExecutor
from itertools import cycle, product

import pyarrow.parquet as pq
import pytest
from mcp import StdioServerParameters

from domain.collection.projects.templates import TEMPLATES
from tests.support.answering import answer_a_page, new_photo, new_sound, usual_value
from tests.support.clients import connected, open_shell, python_client
from tests.support.stack import GLEANERY, environment
from tests.support.waiting import eventually

_WAYS = ("python", "mcp", "command line")
ONE_WAY_EACH = list(zip(TEMPLATES, cycle(_WAYS)))
THE_OTHER_WAYS = [case for case in product(TEMPLATES, _WAYS) if case not in ONE_WAY_EACH]

_FEWER = {"photos": 2, "videos": 2, "quotas": 2}  # their overlaps
_FILES = {"image": ("jpg", lambda: new_photo((300, 200))), "audio": ("wav", new_sound)}


class CommonRequests:
    """A subclass names its cases."""

    @pytest.fixture(scope="class")
    @classmethod
    def buyer(cls, skipping_stack):
        return skipping_stack.buyer(100_000)

    @pytest.fixture(scope="class")
    @classmethod
    def over_stdio(cls, skipping_stack, buyer, tmp_path_factory):
        settings = environment(api_url=skipping_stack.url, api_token=buyer.key)
        settings["XDG_CONFIG_HOME"] = str(tmp_path_factory.mktemp("home"))
        words = ["mcp", "--toolsets", "projects"]
        with connected(StdioServerParameters(command=GLEANERY, args=words, env=settings)) as call:
            yield call

    @pytest.fixture
    def call(self, way, skipping, buyer, request, tmp_path, monkeypatch):
        if way == "python":
            return python_client(skipping, buyer)
        if way == "mcp":
            return request.getfixturevalue("over_stdio")
        monkeypatch.setenv("GLEANERY_API_TOKEN", buyer.key)
        return open_shell(skipping, tmp_path, monkeypatch).call

    def test_it_ends_in_approved_results(self, name, call, skipping, tmp_path):
        _carry_out(name, call, skipping, tmp_path)


def _carry_out(name, call, market, folder):
    terms, samples = TEMPLATES[name].terms, TEMPLATES[name].samples[:2]
    form = terms.model_dump(mode="json", exclude_none=True)
    form["overlap"] = overlap = _FEWER.get(name, terms.overlap)
    if name == "question":
        project_id, item_count = _ask(call, market, form, samples), 1
    else:
        project_id, item_count = _begin(call, terms, form, samples, folder)
        while answer_a_page(market.contributor(), project_id):
            pass
        assert call("wait_for_answers", project_id=project_id, seconds=5)["is_complete"]

    pages = call("review_pages", project_id=project_id, limit=10)["submissions"]
    assert sum(len(page["answers"]) for page in pages) == item_count * overlap
    assert not call("approve_submissions", ids=[page["id"] for page in pages])["failed"]

    project = call("get_project", project_id=project_id)
    cost_micros = item_count * overlap * terms.pay_micros
    assert (project["status"], project["spent_micros"]) == ("done", cost_micros)
    results = call("list_results", project_id=project_id)["results"]
    assert [len(one["answers"]) for one in results] == [overlap] * item_count
    for result in results:
        _check(result, form, terms.captures, market)
    exported = call("export_project", project_id=project_id, folder=str(folder / "dataset"))
    assert (exported["results"], exported["answers"]) == (item_count, item_count * overlap)
    answers = pq.read_table(folder / "dataset/answers")
    assert all(answers[name].null_count == 0 for name in terms.questions)


def _ask(call, market, form, samples):
    """It is one call, which is still waiting when somebody answers."""
    person, items = market.contributor(), [{"data": samples[0]}]
    latest = "SELECT id FROM projects WHERE started_at IS NOT NULL"
    before = set(market.sql(latest))

    def answer():
        [(project_id,)] = eventually(lambda: set(market.sql(latest)) - before)
        answer_a_page(person, project_id)

    with ThreadPoolExecutor(1) as pool:
        answering = pool.submit(answer)
        waited = call("create_project", form=form, items=items, start=True, wait_seconds=60)
        answering.result()
    assert waited["results"][0]["values"] == {"answer": usual_value(form["ask"][0])}
    return waited["id"]


def _begin(call, terms, form, samples, folder):
    """Media comes in a folder, sentences in a table, and the rest as JSON."""
    if not samples:
        return call("create_project", form=form, start=True)["id"], 1
    project_id, source = call("create_project", form=form)["id"], folder / "source"
    source.mkdir()
    if terms.file_types:
        suffix, make = _FILES[next(iter(terms.file_types.values()))]
        for number in range(2):
            (source / f"{number}.{suffix}").write_bytes(make())
        added = call("import_items", project_id=project_id, path=str(source))
    elif terms.language:
        with (table := source / "sentences.csv").open("w", newline="") as file:
            csv.writer(file).writerows([samples[0], *(one.values() for one in samples)])
        added = call("import_items", project_id=project_id, path=str(table))
    else:
        added = call("add_items", project_id=project_id, items=[{"data": one} for one in samples])
    assert call("start_project", project_id=project_id)["status"] == "running"
    return project_id, added["added"]


def _check(result, form, captures, market):
    said = {one["name"]: usual_value(one) for one in form["ask"] if one["name"] not in captures}
    assert {name: result["values"][name] for name in said} == said
    assert result["confidence"].keys() == said.keys()
    assert all(0.5 < sure < 1 for sure in result["confidence"].values())
    for answer in result["answers"]:
        assert answer["status"] == "approved"
        assert answer["about_you"] == {one["name"]: usual_value(one) for one in form["about_you"]}
        for name in captures:
            assert market.http.get(answer["values"][name]["url"]).is_success
