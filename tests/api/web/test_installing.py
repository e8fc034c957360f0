"""What a phone needs to install the app. tests/drills/test_phone.py uses it in a browser."""

import io

from PIL import Image

from api.web.installing import version_of
from tests.support.visitor import Visitor


def test_the_manifest_has_icons_of_the_sizes_that_it_names(skipping):
    http = Visitor(skipping).http
    response = http.get("/manifest.webmanifest")
    manifest = response.json()

    assert 'rel="manifest" href="/manifest.webmanifest"' in http.get(manifest["start_url"]).text
    assert response.headers["Content-Type"] == "application/manifest+json"
    assert {icon["sizes"] for icon in manifest["icons"]} >= {"192x192", "512x512"}
    for icon in manifest["icons"]:
        picture = Image.open(io.BytesIO(http.get(icon["src"]).content))
        assert (picture.format, "{}x{}".format(*picture.size)) == ("PNG", icon["sizes"])


def test_the_offline_page_knows_nobody(skipping):
    person = skipping.contributor()
    http = Visitor(skipping, person).http

    assert person.id in http.get("/account").text
    assert person.id not in http.get("/offline").text


def test_the_worker_is_renewed_when_a_file_changes(tmp_path):
    (tmp_path / "desk").mkdir()
    versions = []
    for content in ("a", "b", "a"):
        (tmp_path / "desk/one.js").write_text(content)
        versions.append(version_of(tmp_path))

    assert versions[0] == versions[2] != versions[1]
