"""Exports, opened by the libraries that they are for."""

import hashlib
import io
import json
import subprocess
import tarfile
import zipfile
from datetime import date
from pathlib import Path

import pytest
import yaml

from benchmarks import samples
from domain.media import dataset_cards
from domain.media.datasets import Dataset
from domain.media.licenses import License
from gleanery import Client, ClientError
from gleanery.unpacking import Download
from tests.support.clients import Cut
from tests.support.connections import in_background
from tests.support.market import ok, photo
from tests.support.scored import Job


@pytest.fixture(scope="module")
def hills(stack):
    """Two paid photos from each of four people, and one that was rejected."""
    buyer, people = stack.market.buyer(), [stack.market.contributor() for _ in range(4)]
    job = buyer.image_job(instructions='some "test": hills #1', license="CC-BY-4.0")
    *paid, rejected = [people[seed % 4].submit(job, file=photo(seed)) for seed in range(1, 10)]
    buyer.bulk("approve", paid)
    ok(buyer.reject(rejected))
    return buyer, job["id"], people


def export(market, buyer, job_id, folder, transport=None, **options):
    async def run():
        async with Client(market.url, buyer.key, transport=transport, trust_env=False) as client:
            return await client.export_job(job_id, folder, **options)

    return in_background(run()).result()


def check(folder, mlcroissant):
    """Returns the records that its Croissant metadata leads to."""
    subprocess.run(["sha256sum", "--quiet", "-c", "SHA256SUMS"], cwd=folder, check=True)
    described = mlcroissant.Dataset(folder / "croissant.json")
    return [row for one in described.metadata.record_sets for row in described.records(one.id)]


def test_a_hugging_face_folder_keeps_each_contributor_in_one_split(
    market, hills, libraries, tmp_path
):
    (buyer, job_id, people), (datasets, mlcroissant, _) = hills, libraries

    assert (
        export(market, buyer, job_id, tmp_path, splits="train=34,validation=33,test=33")["items"]
        == 8
    )

    loaded = datasets.load_dataset(str(tmp_path))
    rows = [(name, row) for name, split in loaded.items() for row in split]
    assert len(rows) == len(check(tmp_path, mlcroissant)) == 8
    assert all(row["image"].size == (row["width"], row["height"]) for _, row in rows)
    assert len({(name, row["contributor_id"]) for name, row in rows}) == 4
    written = "".join(file.read_text() for file in tmp_path.glob("*/*.jsonl"))
    assert not any(one.id in written or one.id.replace("-", "") in written for one in people)
    assert 'license: "cc-by-4.0"' in (tmp_path / "README.md").read_text()


def test_a_split_with_nobody_in_it_is_told(market, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    job = (buyer := market.buyer()).text_job()
    ok(buyer.approve(market.contributor().submit(job)))

    result = export(market, buyer, job["id"], Path("~/words"), splits="train=50, test=50")

    assert sorted(result["splits"].values()) == [0, 1]
    assert result["folder"] == str(tmp_path / "words")


def test_webdataset_shards(market, hills, libraries, tmp_path):
    (buyer, job_id, _), (datasets, mlcroissant, webdataset) = hills, libraries

    export(market, buyer, job_id, tmp_path, format="webdataset")

    samples = list(webdataset.WebDataset(str(tmp_path / "train/000000.tar"), shardshuffle=False))
    assert len(samples) == len(check(tmp_path, mlcroissant)) == 8
    assert all(
        hashlib.sha256(s["webp"]).hexdigest() == json.loads(s["json"])["sha256"] for s in samples
    )
    assert len(datasets.load_dataset(str(tmp_path))["train"]) == 8


def test_text_and_scored_jobs_load_too(market, libraries, tmp_path):
    (datasets, mlcroissant, _), scored = libraries, Job(market)
    buyer, text = scored.buyer, 'Café\u2028"au lait"\n007'
    job = buyer.text_job()
    ok(buyer.approve(market.contributor().submit(job, text)))
    scored.slot().scored()

    for name, job_id in {"words": job["id"], "stars": scored.shown_id}.items():
        export(market, buyer, job_id, tmp_path / name)
        assert len(check(tmp_path / name, mlcroissant)) == 1

    assert datasets.load_dataset(str(tmp_path / "words"))["train"][0]["text"] == text
    assert datasets.load_dataset(str(tmp_path / "stars"))["train"][0]["stars"] == 5


@pytest.mark.parametrize("layout", ["huggingface", "webdataset"])
def test_text_that_looks_like_something_else_loads_as_it_was_written(
    skipping, libraries, tmp_path, layout
):
    job = (buyer := skipping.buyer()).text_job(language="no")
    days = ["2031-02-03", "1999-12-31T23:59"]
    for texts, name in [(days, "days"), (["0042", "null", "last week"], "all")]:
        buyer.bulk("approve", [skipping.contributor().submit(job, text) for text in texts])
        splits = "train=100" if name == "days" else "train=50,test=50"
        export(skipping, buyer, job["id"], tmp_path / name, format=layout, splits=splits)

        loaded = libraries[0].load_dataset(str(tmp_path / name))

        rows = [row.get("json", row) for split in loaded.values() for row in split]
        assert {row["text"] for row in rows} == {*days, *texts}
        assert {(row["language"], len(row["submitted_on"])) for row in rows} == {("no", 10)}
    assert 'language: ["no"]' in (tmp_path / "all/README.md").read_text()
    assert len(check(tmp_path / "all", libraries[1])) == 5


def test_a_recording_has_its_sample_rate_and_channels(skipping, libraries, tmp_path):
    def tone(hertz, channels):
        source, path = f"sine={hertz // 50}:r={hertz}:d=1", tmp_path / f"{hertz}.wav"
        return samples.synthesize(path, source, "-ac", str(channels))

    job = (buyer := skipping.buyer()).recording_job("audio", tone(8000, 1))
    sent = [(16_000, 1), (44_100, 2)]
    for shape in sent:
        ok(buyer.approve(skipping.contributor().submit(job, file=tone(*shape).read_bytes())))

    export(skipping, buyer, job["id"], tmp_path / "out")

    loaded = libraries[0].load_dataset(str(tmp_path / "out"))["train"]
    assert list(zip(loaded["sample_rate"], loaded["channels"], strict=True)) == sent
    zipped = zipfile.ZipFile(io.BytesIO(buyer.get(f"/v1/jobs/{job['id']}/download").content))
    listed = map(json.loads, zipped.read("manifest.jsonl").splitlines())
    assert [(one["sample_rate"], one["channels"]) for one in listed] == sent


def test_a_card_keeps_every_character_of_its_title():
    title = "\U0001fa77 \u0645\u06cc\u200c\u062e \x85\u2028\x7f"

    written = dataset_cards.front_matter(title, License.CC0, None, [], {})

    assert next(yaml.safe_load_all(written))["pretty_name"] == title


def test_m4a_loads_as_sound_in_the_way_that_its_card_says(libraries, tmp_path):
    terms = {"license": License.CC0, "modality": "audio", "until": date(2026, 1, 1)}
    terms |= {"permitted_use": "Testing", "site": "https://example.com"}
    dataset = Dataset.model_construct(title="", description="", layout="huggingface", **terms)
    (split := tmp_path / "train").mkdir()
    (split / "a.m4a").touch()
    (split / "metadata.jsonl").write_text(json.dumps(row := {"file_name": "a.m4a"}))

    written = dataset_cards.card(dataset, [dataset_cards.Split("train", 1, row, "")])

    assert 'load_dataset("audiofolder", data_dir="FOLDER")' in written
    loaded = libraries[0].load_dataset("audiofolder", data_dir=str(tmp_path), streaming=True)
    assert "audio" in loaded["train"].features


@pytest.mark.parametrize("layout", ["huggingface", "webdataset"])
def test_an_export_that_is_cut_off_resumes_with_what_it_began_with(market, tmp_path, layout):
    buyer, person = market.buyer(), market.contributor()
    job = buyer.image_job()
    *early, late = [person.submit(job, file=photo(seed)) for seed in (1, 2, 3)]
    buyer.bulk("approve", early)
    size = len(buyer.get(f"/v1/jobs/{job['id']}/export", format=layout).content)
    with pytest.raises(ClientError, match="resumes"):
        export(market, buyer, job["id"], tmp_path, Cut(size - 4000), format=layout)
    ok(buyer.approve(late))

    assert (
        export(market, buyer, job["id"], tmp_path, rest := Cut(size), format=layout)["items"] == 2
    )

    assert rest.passed < size / 2
    assert sorted(path.name for path in tmp_path.glob(".*")) == []
    with pytest.raises(ClientError, match="not empty"):
        export(market, buyer, job["id"], tmp_path, format=layout)


def test_what_cannot_be_exported_says_why(market, hills):
    buyer, job_id, _ = hills

    for query in ({"splits": "train=80"}, {"splits": "train=50,train=50"}, {"until": "soon"}):
        assert buyer.get(f"/v1/jobs/{job_id}/export", **query).status_code in (400, 422)
    assert "no paid work" in buyer.get(f"/v1/jobs/{buyer.text_job()['id']}/export").text


def test_no_server_can_write_outside_the_folder(tmp_path):
    with tarfile.open(fileobj=(archive := io.BytesIO()), mode="w") as tar:
        tar.addfile(tarfile.TarInfo("../escaped"))
    download = Download(tmp_path / "inside", "")
    download.begin("")

    with pytest.raises(ClientError, match="file name"):
        download.take(archive.getvalue())
