import zipfile

import pytest

from tests.support.market import photo
from tests.support.stack import gateway_process, gleanery


@pytest.mark.slow
def test_the_demo_does_the_main_job_on_the_users_photos(tmp_path, sandbox_dir):
    photos = tmp_path / "my photos"
    photos.mkdir()
    for name, content in {
        "0 [broken].jpg": b"not a picture",
        "1.JPG": photo(1),
        "2.heic": photo(2),
        "3.jpg": photo(3),
        "._1.JPG": b"a resource fork",
        "notes.txt": b"",
    }.items():
        (photos / name).write_bytes(content)

    result = gleanery("demo", "--data-dir", sandbox_dir, "--photos", photos, embedding_model="none")

    assert result.returncode == 0, result.stderr
    for line in (
        "[broken].jpg is refused",
        "could cost $30.00",
        "is confirmed",
        "(duplicate)",
        "auto_approved",
        "holds $1.05 of USDC",
        "The books are right",
    ):
        assert line in result.stdout
    (archive,) = (sandbox_dir / "downloads").iterdir()
    assert zipfile.ZipFile(archive).namelist() == ["image_1.webp", "image_2.webp", "manifest.jsonl"]


@pytest.mark.parametrize(
    ("command", "settings", "cause"),
    [
        ("api", {}, "GLEANERY_DATABASE_URL"),
        ("worker", {"mode": "production"}, "GLEANERY_BLOB_URL"),
        ("up", {"review_window_seconds": "soon"}, "GLEANERY_REVIEW_WINDOW_SECONDS"),
        (
            "worker",
            {"database_url": "x", "temporal_address": "x", "embedding_model": "/x"},
            "model",
        ),
        ("worker", {"master_secret": "short"}, "GLEANERY_MASTER_SECRET"),
        ("audit", {}, "holds no Gleanery database"),
    ],
)
def test_a_mistake_is_named_without_a_traceback(tmp_path, command, settings, cause):
    result = gleanery(command, "--data-dir", tmp_path, **settings)

    assert (result.returncode, cause in result.stderr) == (1, True)
    assert "Traceback" not in result.stderr


def test_production_has_no_sandbox_routes(stack, tmp_path):
    production = {
        "mode": "production",
        "smtp_url": "smtp://localhost",
        "mail_from": "a@example.com",
        "blob_url": tmp_path,
        "public_url": "https://example.com",
    }

    with gateway_process(stack, database_url=stack.new_database(), **production) as market:
        assert market.http.get("/v1/openapi.json").status_code == 200
        assert market.http.post("/sandbox/buyers", json={}).status_code == 404
        assert market.http.get("/sandbox/outbox").status_code == 404
        front = market.http.get("/")
        assert "Enter as" not in front.text
        assert front.headers["Set-Cookie"].startswith("__Host-")
        assert "Secure" in front.headers["Set-Cookie"]
