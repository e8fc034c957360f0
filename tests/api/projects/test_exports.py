"""A project's exports, opened by the libraries that they are for."""

import csv
import io
import json
import shutil
import subprocess
from importlib.util import find_spec

import pyarrow.parquet as pq
import pytest
from PIL import Image

from api.projects.layouts import shards
from gleanery import ClientError
from store.collection.projects import exports
from tests.support.answering import answer_a_page, new_photo
from tests.support.clients import Cut, python_client
from tests.support.market import ok, refusal

needs_decoders = pytest.mark.skipif(
    not (find_spec("torch") and shutil.which("ffmpeg")),
    reason="`datasets` decodes sound and video with torch and the system's FFmpeg",
)

BIRD = {"name": "bird", "type": "choice", "options": ["wren", "robin", "=1+1"]}
WORDS = {"show": [{"type": "text", "from": "text"}], "ask": [BIRD]}
EVERYTHING = {
    "title": 'Birds: "all" #1',
    "license": "cc-by-4.0",
    "show": [{"type": "image", "from": "photo"}, {"type": "chat", "from": "chat"}],
    "ask": [
        BIRD,
        {"name": "seen", "type": "choice", "options": ["beak", "tail"], "multiple": True},
        {"name": "better", "type": "compare", "between": ["a", "b"], "allow_tie": True},
        {"name": "stars", "type": "scale"},
        {"name": "grams", "type": "number", "optional": True},
        {"name": "key", "type": "text"},
        {"name": "names", "type": "spans", "on": "a", "options": ["kind", "place"]},
        {"name": "found", "type": "boxes", "on": "photo", "options": ["nest", "egg"]},
    ],
    "about_you": [{"name": "age", "type": "choice", "options": ["young", "old"]}],
    "overlap": 3,
}
CHAT = [{"role": "user", "content": "Which?"}]
OTHER_DATA = [
    {"code": "007", "day": "2024-01-01", "n": 1, "x": 1, "ok": True, "tags": ["a"], "odd": 1},
    {"code": "1e3", "day": None, "n": 2**60, "x": 0.5, "tags": [], "odd": "1", "Bird": {"a": 1}},
]


class Exported:
    def __init__(self, market, form, items=(), pictures=None):
        self.market, self.buyer = market, market.buyer()
        self.call = python_client(market, self.buyer)
        form = {"title": "Birds", "pay_micros": 10_000} | form
        self.id = self.call("create_project", form)["id"]
        self.path = f"/v1/projects/{self.id}"
        for name, content in (pictures or {}).items():
            ok(self.buyer.post(f"{self.path}/files", files={"file": (name, content)}), 201)
        if items:
            self.call("add_items", self.id, list(items))
        self.call("start_project", self.id)

    def answered(self, **values):
        return answer_a_page(self.market.contributor(), self.id, **values)

    def paid(self, **values):
        ok(self.buyer.approve(page := self.answered(**values)))
        return page

    def into(self, folder, **options):
        told = self.call("export_project", self.id, folder, **options)
        subprocess.run(["sha256sum", "--quiet", "-c", "SHA256SUMS"], cwd=folder, check=True)
        return told


def texts(count):
    return [{"key": f"k{n}", "data": {"text": f"t{n}", "author": n % 8}} for n in range(count)]


def box(x, label="egg"):
    return {"x": x, "y": 20, "width": 100, "height": 50, "label": label}


@pytest.fixture(scope="module")
def birds(skipping_stack):
    """Two items, with three paid answers each."""
    shown = {"chat": CHAT, "a": "A wren", "b": "A robin"}
    items = [
        {"key": key, "data": {"photo": "my bird.jpg", **shown, **other}}
        for key, other in zip(("007", "-1"), OTHER_DATA, strict=True)
    ]
    project = Exported(skipping_stack, EVERYTHING, items, {"my bird.jpg": new_photo((300, 200))})
    project.paid(bird="robin", grams=None, found=[box(10)], key="@SUM(A1)")
    project.paid(bird="robin", grams=None, found=[box(14), box(150, "nest")], key="@SUM(A1)")
    project.paid(bird="=1+1", grams=-2, found=[box(12)], about_you={"age": None})
    return project


def test_datasets_loads_every_type_as_it_is_declared(birds, libraries, tmp_path):
    datasets = libraries[0]

    assert birds.into(tmp_path)["splits"] == {"train": {"results": 2, "answers": 6}}

    results = datasets.load_dataset(str(tmp_path))["train"]
    first, second = results
    assert (first.pop("photo").size, results.features["bird"].names) == (
        (300, 200),
        BIRD["options"],
    )
    assert results.features["found"].feature["label"].names == ["nest", "egg"]
    assert results.features["seen"].feature.names == ["beak", "tail"]
    assert {name: value for name, value in first.items() if "confidence" not in name} == {
        **{"key": "007", "photo_source": "my bird.jpg", "chat": CHAT, "a": "A wren"},
        **{"b": "A robin", **OTHER_DATA[0], "odd": "1", "data_Bird": None, "bird": 1, "seen": [1]},
        **{"better": 1, "stars": 5, "grams": -2, "answer_key": "@SUM(A1)", "answer_count": 3},
        **{"names": [{"start": 0, "end": 3, "label": 1}], "found": [box(12, 1)]},
    }
    assert first["bird_confidence"] == pytest.approx(0.67, abs=0.01)
    other = [second[name] for name in ("code", "day", "n", "x", "ok", "odd", "data_Bird")]
    assert other == ["1e3", None, 2**60, 0.5, None, '"1"', '{"a": 1}']
    assert 'license: "cc-by-4.0"' in (tmp_path / "README.md").read_text()

    answers = datasets.load_dataset(str(tmp_path), "answers")["train"]
    assert [(one["bird"], one["grams"], one["about_you"]["age"]) for one in answers][:3] == [
        (1, None, 1),
        (1, None, 1),
        (2, -2, None),
    ]
    assert answers.features["about_you"]["age"].names == ["young", "old"]
    listed = birds.call("list_results", birds.id)["results"][0]["answers"]
    assert set(answers["contributor_id"]) == {one["contributor_id"] for one in listed}


@needs_decoders
def test_datasets_decodes_what_was_captured_and_no_speaker_is_on_both_sides(
    skipping, libraries, tmp_path
):
    ask = [{"name": "voice", "type": "audio"}, {"name": "film", "type": "video", "optional": True}]
    project = Exported(skipping, WORDS | {"ask": ask, "overlap": 3}, texts(2))
    project.paid(film=None)
    project.paid(film=None)
    project.paid()

    project.into(tmp_path, splits="train=50,test=50")

    loaded = libraries[0].load_dataset(str(tmp_path))
    rows = [(name, row) for name, split in loaded.items() for row in split]
    assert len({(name, row["contributor_id"]) for name, row in rows}) == 3
    assert sorted(row["text"] for _, row in rows) == ["t0"] * 3 + ["t1"] * 3
    for _, row in rows:
        sound = row["voice"].get_all_samples()
        assert (sound.sample_rate, sound.data.shape) == (16_000, (1, 16_000))
        assert sound.data.max() == pytest.approx(0.5, abs=0.01)
    assert [row["film"][0].shape for _, row in rows if row["film"]] == [(3, 180, 320)] * 2


def test_webdataset_reads_the_shards(birds, libraries, tmp_path):
    birds.into(tmp_path, format="webdataset")

    def read(table):
        shard = str(tmp_path / table / "train-00000.tar")
        return list(libraries[2].WebDataset(shard, shardshuffle=False).decode("pil"))

    results, answers = read("results"), read("answers")
    assert [one[one["json"]["photo"]].size for one in results] == [(300, 200)] * 2
    assert (results[0]["json"]["key"], results[0]["json"]["bird"]) == ("007", "robin")
    assert [one["json"]["bird"] for one in answers] == ["robin", "robin", "=1+1"] * 2


def test_csv_has_its_media_beside_it_and_no_formula(birds, tmp_path):
    birds.into(tmp_path, format="csv")

    def read(table):
        text = (tmp_path / table / "train.csv").read_text("utf-8-sig")
        return list(csv.DictReader(io.StringIO(text)))

    results, answers = read("results"), read("answers")
    assert [one["key"] for one in results] == ["007", "'-1"]
    assert Image.open(tmp_path / results[0]["photo"]).size == (300, 200)
    assert (json.loads(results[0]["found"]), results[0]["answer_key"]) == ([box(12)], "'@SUM(A1)")
    assert [(one["bird"], one["grams"], one["about_you.age"]) for one in answers[1:3]] == [
        ("robin", "", "old"),
        ("'=1+1", "-2", ""),
    ]


@pytest.mark.parametrize("layout", ["csv", "webdataset"])
def test_datasets_guesses_no_type_in_the_other_formats(birds, libraries, tmp_path, layout):
    birds.into(tmp_path, format=layout)

    results, answers = (
        [row.get("json", row) for row in libraries[0].load_dataset(str(tmp_path), table)["train"]]
        for table in ("results", "answers")
    )

    assert [(one["code"], one["day"]) for one in results] == [("007", "2024-01-01"), ("1e3", None)]
    assert (results[0]["key"], int(results[1]["n"]), results[0]["answer_count"]) == (
        "007",
        2**60,
        3,
    )
    assert [one["grams"] for one in answers[:3]] == [None, None, -2]


def test_the_language_and_each_recordings_shape_are_columns(skipping, libraries, tmp_path):
    form = WORDS | {"ask": [{"name": "voice", "type": "audio"}], "language": "pt-BR"}
    project = Exported(skipping, form, [{"key": "k", "data": {"text": "NA", "language": "mine"}}])
    project.paid()

    project.into(tmp_path, format="csv")

    [row] = libraries[0].load_dataset(str(tmp_path))["train"]
    assert (row["text"], row["language"], row["project_language"]) == ("NA", "mine", "pt-BR")
    assert (row["voice_sample_rate"], row["voice_channels"]) == (16_000, 1)


def test_pycocotools_reads_the_fused_boxes_and_every_drawn_one(birds, tmp_path):
    from pycocotools.coco import COCO

    birds.into(tmp_path, format="coco")

    fused, drawn = (COCO(tmp_path / table / "train.json") for table in ("results", "answers"))
    image = fused.loadImgs(fused.getImgIds())[0]
    size = Image.open(tmp_path / "images" / image["file_name"]).size
    assert (image["key"], size) == ("007", (image["width"], image["height"]))
    [egg] = fused.loadAnns(fused.getAnnIds(imgIds=image["id"]))
    assert (egg["bbox"], fused.cats[egg["category_id"]]["name"]) == ([12, 20, 100, 50], "egg")
    boxes = drawn.loadAnns(drawn.getAnnIds(imgIds=image["id"]))
    assert [one["bbox"][0] for one in boxes] == [10, 14, 150, 12]
    assert (len({one["contributor_id"] for one in boxes}), len(drawn.anns)) == (3, 8)


def test_only_what_is_paid_for_is_exported(skipping, tmp_path):
    project = Exported(skipping, WORDS | {"overlap": 2, "page_size": 2}, texts(4))
    ok(project.buyer.reject(project.answered(bird="=1+1"), json={"reason": "Careless"}))
    page = project.answered(bird="wren")
    assert "no paid answers" in project.buyer.get(f"{project.path}/export").text
    project.answered(bird="robin")
    ok(project.buyer.approve(page))

    project.into(tmp_path)

    for table in ("results", "answers"):
        assert pq.read_table(tmp_path / table)["bird"].to_pylist() == [0, 0]


def test_splits_keep_an_item_or_a_group_on_one_side_and_do_not_move(skipping, tmp_path):
    project = Exported(skipping, WORDS | {"overlap": 2, "page_size": 40}, texts(40))

    def sides(name, column, **options):
        project.into(tmp_path / name, splits="train=50,test=50", **options)
        files = (tmp_path / name).glob("answers/*")
        return {(f.name, value) for f in files for value in pq.read_table(f)[column].to_pylist()}

    project.paid()
    early = sides("early", "key")
    project.paid()

    assert (len(early), len({side for side, _ in early})) == (40, 2)
    assert sides("late", "key") == early
    assert len(sides("authors", "author", split_by="data.author")) == 8
    assert len(sides("people", "contributor_id", split_by="contributor")) == 2


@pytest.mark.parametrize("layout", ["huggingface", "webdataset", "csv"])
def test_an_export_that_is_cut_off_resumes_with_what_it_began_with(
    skipping, tmp_path, monkeypatch, layout
):
    monkeypatch.setattr(exports, "BATCH_ITEMS", 3)
    monkeypatch.setattr(shards, "SHARD_ROWS", 3)
    project = Exported(skipping, WORDS | {"page_size": 4}, texts(12))
    project.paid()
    late = project.answered()
    project.paid()
    size = len(project.buyer.get(f"{project.path}/export", format=layout).content)
    with pytest.raises(ClientError, match="resumes"):
        python_client(skipping, project.buyer, Cut(size - 4000))(
            "export_project", project.id, tmp_path, layout
        )
    ok(project.buyer.approve(late))
    project.call("add_items", project.id, [{"key": "new", "data": {"text": "t", "author": "I"}}])
    project.paid()

    assert project.into(tmp_path, format=layout)["answers"] == 8
    assert len(list(tmp_path.glob("results/*"))) == (1 if layout == "csv" else 3)


def test_what_cannot_be_exported_says_why(skipping, birds):
    words, path = Exported(skipping, WORDS, texts(1)), f"{birds.path}/export"

    assert "asks for none" in words.buyer.get(f"{words.path}/export", format="coco").text
    assert "'data.code'" in birds.buyer.get(path, split_by="data.cod").json()["detail"]
    for query in ({"splits": "train=80"}, {"format": "xml"}, {"until": "soon"}, {"skip": -1}):
        assert birds.buyer.get(path, **query).status_code in (400, 422)
    for layout in ("huggingface", "coco"):
        assert refusal(words.buyer.get(path, format=layout)) == (404, "project_not_found")
