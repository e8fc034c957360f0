"""Uploads by the tus protocol, and the forms that name them."""

import hashlib
import io
import os
import random
import socket
import time
from datetime import timedelta
from email.utils import parsedate_to_datetime

import pytest
from tusclient.client import TusClient

from api.tus import uploads as routes
from domain.media.media import MEGABYTE
from domain.media.uploads import MAX_BYTES, PIECES, piece_key
from store.media import uploads
from tests.support.market import ok, photo, refusal
from tests.support.projects import Project
from tests.support.stack import LoneGateway
from tests.support.uploads import BYTES, TUS, UPLOADS, Upload, create
from tests.support.visitor import Visitor
from tests.support.waiting import eventually, together

ATTACHMENTS = "/work/v1/drops/uploads"


def pieces_of(skipping, upload):
    [(ids,)] = skipping.sql("SELECT piece_ids FROM uploads WHERE id = %s", upload.id)
    return [skipping.settings.data_dir / "blobs" / piece_key(one) for one in ids]


def sweep(skipping, **later):
    skipping.run(uploads.sweep(skipping.db, skipping.blobs, skipping.now() + timedelta(**later)))


def attached(market, upload):
    file = ok(upload.named_in(ATTACHMENTS), 201)
    return file["name"], market.http.get(file["url"]).content


def test_a_stock_client_begins_at_one_gateway_and_finishes_at_another(stack, market):
    buyer, person, content = market.buyer(), market.contributor(), photo(1)
    job, key = buyer.image_job(), {"Authorization": f"Bearer {person.key}"}
    options = {"file_stream": io.BytesIO(content), "chunk_size": 1000}
    first = TusClient(market.url + UPLOADS, key).uploader(metadata={"filename": "é"}, **options)
    first.upload(stop_at=2000)

    with LoneGateway(stack) as other:
        url = first.url.replace(market.url, other.url)
        second = TusClient(other.url + UPLOADS, key).uploader(url=url, **options)
        assert second.offset == 2000
        second.upload()

    path, form = f"/work/v1/jobs/{job['id']}/submissions", {"upload_id": url.rpartition("/")[2]}
    sent = ok(person.post(path, data=form, key="once"), 201)
    assert ok(person.post(path, form, key="once"), 201)["id"] == sent["id"]
    assert ok(person.send(job, file=content, key="once"), 201)["id"] == sent["id"]
    assert market.sql("SELECT original_sha256 FROM media WHERE owner_id = %s", person.id) == [
        (hashlib.sha256(content).hexdigest(),)
    ]


def test_the_protocol_is_described_and_its_headers_are_given(skipping):
    described = skipping.http.options(UPLOADS).headers
    upload = Upload(skipping.contributor(), b"0123456789")

    appended, asked = upload.append(0, 4), upload.ask("HEAD")

    assert (described["Tus-Version"], described["Tus-Max-Size"]) == ("1.0.0", str(500 * MEGABYTE))
    assert described["Tus-Extension"] == "creation,expiration,termination"
    assert (appended.status_code, appended.headers["Upload-Offset"]) == (204, "4")
    life = parsedate_to_datetime(appended.headers["Upload-Expires"]) - skipping.now()
    assert timedelta(hours=23) < life <= timedelta(hours=24)
    assert dict(asked.headers).items() >= {
        ("upload-offset", "4"),
        ("upload-length", "10"),
        ("upload-metadata", upload.metadata),
        ("tus-resumable", "1.0.0"),
        ("cache-control", "no-store"),
    }
    overridden = BYTES | {"Upload-Offset": "4", "X-HTTP-Method-Override": "PATCH"}
    ok(upload.ask("POST", headers=overridden, content=b"456789"), 204)
    assert attached(skipping, upload) == ("a.jpg", b"0123456789")


def test_a_request_that_breaks_the_protocol_changes_nothing(skipping):
    upload = Upload(person := skipping.contributor(), b"0123456789")
    ok(upload.append(0, 4), 204)
    at_four = BYTES | {"Upload-Offset": "4"}

    assert refusal(upload.append(0)) == refusal(upload.append(5)) == (409, "wrong_offset")
    assert upload.append(4, **{"Content-Type": "image/jpeg"}).status_code == 415
    old = upload.append(4, **{"Tus-Resumable": "0.2.2"})
    assert (old.status_code, old.headers["Tus-Version"]) == (412, "1.0.0")
    for too_much in (b"4567890", iter([b"456", b"7890"])):
        assert upload.ask("PATCH", headers=at_four, content=too_much).status_code == 413
    for number in ("", "-1", "1.0", "+4", "9" * 5000):
        assert upload.append(4, **{"Upload-Offset": number}).status_code == 400
        assert create(person, number).status_code == 400
    assert create(person, MAX_BYTES + 1).status_code == 413
    assert create(person, 1, **{"Upload-Metadata": "filename a.jpg"}).status_code == 400
    assert refusal(upload.named_in(ATTACHMENTS)) == (409, "upload_unfinished")
    assert upload.offset() == 4
    assert len(skipping.sql("SELECT FROM uploads WHERE owner_id = %s", person.id)) == 1


@pytest.mark.parametrize("how", ["cut", "silent"])
def test_what_arrived_before_the_connection_failed_is_kept(skipping, monkeypatch, how):
    content, arrived = random.Random(0).randbytes(6 * MEGABYTE), 5 * MEGABYTE
    upload = Upload(person := skipping.contributor(), content, "../é.bin")
    headers = TUS | BYTES | {"Upload-Offset": 0, "Content-Length": len(content), "Host": "here"}
    headers["Authorization"] = f"Bearer {person.key}"
    lines = [f"PATCH {upload.path} HTTP/1.1", *(f"{k}: {v}" for k, v in headers.items()), "", ""]
    monkeypatch.setattr(routes, "STALLED_AFTER_SECONDS", 0.5 if how == "silent" else 30)

    with socket.create_connection(("127.0.0.1", skipping.settings.port)) as connection:
        connection.sendall("\r\n".join(lines).encode() + content[:arrived])
        if how == "silent":
            assert connection.recv(100).startswith(b"HTTP/1.1 204")
        else:
            eventually(upload.offset)

    eventually(lambda: upload.offset() > 4.5 * MEGABYTE)
    monkeypatch.undo()
    assert attached(skipping, upload.finish()) == ("é.bin", content)


def test_of_requests_that_send_the_same_bytes_one_counts(skipping):
    upload, folder = Upload(skipping.contributor(), b"once"), skipping.settings.data_dir / "blobs"
    before = set(folder.glob(f"{PIECES}/*"))

    answers = together(*[upload.append] * 6)

    assert sorted(one.status_code for one in answers) == [204] + [409] * 5
    assert set(folder.glob(f"{PIECES}/*")) - before == set(pieces_of(skipping, upload))
    assert attached(skipping, upload)[1] == b"once"


def test_only_its_owner_can_touch_an_upload(skipping):
    upload, stranger = Upload(skipping.contributor(), b"mine").finish(), skipping.contributor()

    for method in ("HEAD", "PATCH", "DELETE"):
        assert upload.ask(method, stranger).status_code == 404
        assert skipping.http.request(method, upload.path, headers=TUS).status_code == 401
    assert refusal(upload.named_in(ATTACHMENTS, stranger)) == (404, "upload_not_found")
    assert Visitor(skipping).post("/sign-in", upload_id=upload.id).status_code == 404
    skipping.sql("UPDATE tokens SET scopes = '{work:read}' WHERE account_id = %s", stranger.id)
    assert refusal(create(stranger, 1)) == (403, "missing_scope")
    assert attached(skipping, upload)[1] == b"mine"


def test_a_form_holds_an_upload_to_its_own_rules(skipping):
    buyer, person = skipping.buyer(), skipping.contributor()
    large, small = Upload(person, bytes(25 * MEGABYTE + 1)).finish(), Upload(person, b"a").finish()
    text_job = f"/work/v1/jobs/{buyer.text_job()['id']}/submissions"

    assert refusal(large.named_in(ATTACHMENTS)) == (413, "too_large")
    assert "takes no file" in small.named_in(text_job, text="Toast").text
    both = person.post(ATTACHMENTS, data={"upload_id": small.id}, files={"file": b"b"})
    assert "not both" in ok(both, 400)["detail"]
    assert refusal(person.post(ATTACHMENTS, {"upload_id": "\x00"})) == (404, "upload_not_found")
    project = Project(skipping, buyer, items=0, start=False)
    table = Upload(buyer, b"text\nToast\nJam\n", "items.csv").finish()
    assert ok(table.named_in(f"{project.path}/items"), 201)["added"] == 2


def test_an_account_holds_only_so_much_and_deleting_makes_room(skipping):
    person = skipping.contributor()

    answers = together(*[lambda: create(person, MAX_BYTES)] * 6)

    made = [one for one in answers if one.status_code == 201]
    assert (len(made), refusal(create(person, 1))) == (4, (429, "too_many_uploads"))
    ok(create(skipping.contributor(), MAX_BYTES), 201)
    ok(person.request("DELETE", made[0].headers["Location"], headers=TUS), 204)
    ok(create(person, MAX_BYTES), 201)


def test_pieces_go_when_an_upload_is_deleted_used_expired_or_its_owner_erased(skipping):
    person, leaver = skipping.contributor(), skipping.contributor()
    deleted, used, idle = (Upload(person, b"bytes").finish() for _ in range(3))
    erased = Upload(leaver, b"bytes").finish()
    pieces = [pieces_of(skipping, one)[0] for one in (deleted, erased, used, idle)]
    (stray := pieces[0].with_name("stray")).touch()
    os.utime(stray, (time.time() - 25 * 3600,) * 2)

    ok(deleted.ask("DELETE"), 204)
    assert [piece.exists() for piece in pieces] == [False, True, True, True]
    attached(skipping, used)
    Visitor(skipping, leaver).send("/account/delete", email=leaver.email)
    skipping.run(skipping.reconciler.tidy(skipping.now()))
    assert [piece.exists() for piece in [stray, *pieces]] == [False, False, False, True, True]
    sweep(skipping, minutes=61)
    assert [piece.exists() for piece in pieces] == [False, False, False, True]
    sweep(skipping, hours=24)
    assert not pieces[-1].exists()
    assert {one.ask("HEAD").status_code for one in (deleted, used, idle)} == {404}


def test_an_upload_that_has_expired_or_lost_a_piece_must_start_again(skipping):
    expired, damaged = (Upload(skipping.contributor(), b"bytes").finish() for _ in range(2))
    skipping.sql("UPDATE uploads SET expires_at = now() WHERE id = %s", expired.id)
    pieces_of(skipping, damaged)[0].unlink()

    for upload in (expired, damaged):
        assert refusal(upload.named_in(ATTACHMENTS)) == (404, "upload_not_found")
        assert upload.ask("HEAD").status_code == 404
