"""A sandbox whose disk fills up, and one that is put back from a backup."""

import json
import subprocess
from contextlib import contextmanager, suppress
from functools import partial

import pytest

from tests.support.agents import updates
from tests.support.chain import new_address
from tests.support.market import Buyer, Contributor, ok, photo
from tests.support.releases import RELEASES
from tests.support.stack import Stack, gleanery
from tests.support.uploads import Upload
from tests.support.waiting import eventually

UNLIMITED = {
    "rate_limits": "off",
    "embedding_model": "none",
    "submit_cooldown_seconds": 0,
    "submit_hourly_cap": 10_000,
    "submit_daily_cap": 10_000,
}


@contextmanager
def running(folder, **settings):
    stack = Stack(folder, **UNLIMITED | settings).start()
    try:
        yield stack
    finally:
        stack.stop()


@pytest.fixture
def small_disk(tmp_path):
    mount = ["mount", "-t", "tmpfs", "-o", "size=300m", "tmpfs", tmp_path]
    if subprocess.run(mount, capture_output=True).returncode != 0:
        pytest.skip("Only root can mount a small disk")
    yield tmp_path
    subprocess.run(["umount", "--lazy", tmp_path], check=True)


def fill(file):
    with suppress(OSError), file.open("ab", buffering=0) as ballast:
        while True:
            ballast.write(bytes(2**20))


def test_on_a_full_disk_writes_get_a_503_and_are_done_once_when_there_is_room(small_disk):
    with running(small_disk / "data") as stack:
        market, wallet = stack.market, new_address()
        buyer, person, earner = market.buyer(100_000), market.contributor(), market.earner(700)
        texts, photos = buyer.text_job(pictures_desired=1000), buyer.image_job()
        writes = [
            partial(person.send, photos, file=photo(1), key="photo"),
            partial(earner.withdraw, wallet, 700, key="withdrawal"),
        ]

        fill(small_disk / "ballast")
        answers = [write() for write in writes]
        while len(answers) == 2 or answers[-1].is_success:  # files have room left in them at first
            number = str(len(writes))
            writes.append(partial(person.send, texts, f"Text {number}", key=number))
            answers.append(writes[-1]())
        assert (answers[0].json()["code"], answers[-1].status_code) == ("no_storage", 503)
        assert answers[1].status_code in (202, 503)
        stack.part("gateway").kill()  # nor does a restart need room

        (small_disk / "ballast").unlink()
        stack.await_health()
        again = [eventually(lambda: (sent := write()).is_success and sent) for write in writes]  # noqa: B023

        acknowledged = {answer.json()["id"] for answer in answers if answer.is_success}
        assert acknowledged < {answer.json()["id"] for answer in again}
        assert buyer.money() == (100_000, 50 + 100 * (len(writes) - 2))
        earner.await_withdrawal(again[1], "confirmed", seconds=90)
        assert (market.wallet(wallet), market.findings()) == (7_000_000, [])


def test_a_running_sandbox_is_backed_up_and_goes_on_in_an_empty_folder(tmp_path):
    backup, old, new = tmp_path / "a backup.zip", tmp_path / "old", tmp_path / "new"
    with running(old, review_window_seconds=8) as stack:
        buyer, person, wallet = stack.market.buyer(), stack.market.contributor(), new_address()
        job = buyer.image_job(pay_rate=1000)
        paid = ok(buyer.approve(person.submit(job, file=photo(1)), key="pay"))
        person.await_withdrawal(person.withdraw(wallet, 100))
        content, seen = stack.market.http.get(paid["image_url"]).content, updates(buyer)
        waiting = person.submit(job, file=photo(2))
        upload = Upload(person, b"On its way").finish()
        stack.part("worker").suspend()  # so that its timer has not acted by then

        taken = gleanery("backup", backup, "--data-dir", old)
        stack.part("worker").resume()

    assert (taken.returncode, backup.stat().st_mode & 0o777) == (0, 0o600), taken.stderr
    assert upload.content not in backup.read_bytes()
    assert "not an empty folder" in gleanery("restore", backup, "--data-dir", old).stderr
    damaged = bytearray(backup.read_bytes())
    damaged[damaged.index(content[:64]) + 100] ^= 1
    (tmp_path / "damaged.zip").write_bytes(damaged)
    assert "is damaged" in gleanery("restore", tmp_path / "damaged.zip", "--data-dir", new).stderr
    restored = gleanery("restore", backup, "--data-dir", new)
    assert (restored.returncode, "Payouts go on" in restored.stdout) == (0, True), restored.stderr

    with running(new) as stack:
        market = stack.market
        buyer, person = market.acting_as(Buyer, buyer), market.acting_as(Contributor, person)
        again = ok(buyer.approve(paid, key="pay"))
        assert (again["reviewed_at"], market.http.get(again["image_url"]).content) == (
            paid["reviewed_at"],
            content,
        )
        assert upload.ask("HEAD", person).status_code == 404
        person.await_status(waiting, "auto_approved")
        later = [event["type"] for event in updates(buyer, cursor=seen["nextCursor"])["events"]]
        assert later == ["submission.received", "submission.auto_approved"]
        person.await_withdrawal(person.withdraw(wallet, 1300), "confirmed")
        assert (market.wallet(wallet), market.findings()) == (14_000_000, [])


@pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)
def test_the_work_that_a_release_left_open_goes_on(release, tmp_path):
    expected, wallet = json.loads((release / "expected.json").read_text()), new_address()
    assert gleanery("restore", release / "backup.zip", "--data-dir", tmp_path).returncode == 0

    with running(tmp_path) as stack:
        account = {"id": None, "email": None, "api_key": expected["contributor_key"]}
        person = Contributor(stack.market.http, account)
        person.await_status({"id": expected["waiting_id"]}, "auto_approved")
        person.await_withdrawal(person.withdraw(wallet, 1000), "confirmed")

        assert (stack.market.wallet(wallet), stack.market.findings()) == (10_000_000, [])
