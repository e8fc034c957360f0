"""`gleanery up` under failure. These tests hurt their stack, so they have one of their own."""

import shutil
import signal
from contextlib import contextmanager
from functools import partial

import httpx
import psutil
import pytest

from tests.support.chain import FaultyProxy, new_address
from tests.support.market import TEXT_JOB, Buyer, Contributor, ok, refusal
from tests.support.stack import Stack, frozen, gleanery, health
from tests.support.waiting import eventually, together


@pytest.fixture(scope="module")
def own(tmp_path_factory, chain):
    proxy, folder = FaultyProxy(chain.url), tmp_path_factory.mktemp("a folder with spaces")
    stack = Stack(
        folder, rate_limits="off", embedding_model="none", solana_rpc_url=proxy.url
    ).start()
    stack.proxy = proxy
    yield stack
    stack.stop()


@pytest.fixture(autouse=True)
def audited(own):
    yield
    own.await_health()
    assert own.market.findings() == []


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@contextmanager
def down(stack, name, how):
    """A killed part stays dead while its supervisor is frozen."""
    with frozen(psutil.Process(stack.process.pid) if how == "killed" else stack.part(name)):
        if how == "killed":
            stack.part(name).kill()
        yield
    stack.await_health()


def test_it_prints_links_that_work(own):
    links = [word for word in own.banner.split() if word.startswith("http")][1:4]

    assert [httpx.get(link, trust_env=False).status_code for link in links] == [200] * 3


def test_it_says_when_it_runs_without_an_embedding_model(own):
    assert "no embedding model" in own.banner
    assert "no embedding model" in own.market.http.get("/healthz").json()["repeat_check"]


def test_a_folder_or_a_port_that_is_in_use_is_refused(own, tmp_path):
    folder = gleanery("up", "--data-dir", own.folder.path)
    port = gleanery("up", "--data-dir", tmp_path, "--port", own.port)

    assert (folder.returncode, "is in use" in folder.stderr) == (1, True)
    assert (port.returncode, f"Port {own.port} is in use" in port.stderr) == (1, True)
    assert health(own.url) == 200


@pytest.mark.parametrize(
    ("part", "how"), [("worker", "killed"), ("temporal", "killed"), ("temporal", "frozen")]
)
def test_in_an_outage_reads_work_and_writes_get_a_503_that_is_safe_to_retry(own, part, how):
    market = own.market
    buyer, person = market.buyer(), market.contributor()
    job = buyer.text_job()
    one = market.contributor().submit(job)
    writes = [
        partial(buyer.approve, one, key="pay"),
        partial(buyer.post, "/v1/jobs", TEXT_JOB, key="post"),
        partial(person.send, job, "no key at all", key=False),
    ]

    with down(own, part, how):
        answers = together(*writes)

        assert set(map(refusal, answers)) == {(503, "unavailable")}
        assert all("Retry-After" in answer.headers for answer in answers)
        assert buyer.submissions(job) == [one]
        assert health(own.url) == 503

    assert [answer.status_code for answer in together(*writes)] == [200, 201, 201]
    assert len(ok(buyer.get("/v1/jobs"))["jobs"]) == len(buyer.submissions(job)) == 2
    assert buyer.money() == (9900, 100)


@pytest.mark.parametrize("part", ["postgres", "gateway"])
def test_a_part_that_dies_is_restarted(own, part):
    buyer, victim = own.market.buyer(), own.part(part)

    victim.kill()

    eventually(lambda: own.folder.read_run_state().processes[part].pid != victim.pid)
    own.await_health()
    buyer.text_job()


def test_a_payout_is_made_once_though_the_worker_is_killed_after_each_step(own):
    person, wallet, sent = own.market.earner(140), new_address(), []

    def kill_before(request, forward):
        own.part("worker").kill()

    def kill_after(request, forward):
        sent.append(request["params"][0])
        forward()
        own.part("worker").kill()

    own.proxy.on("getLatestBlockhash", kill_before, times=1)  # reserved, and not yet signed
    own.proxy.on("sendTransaction", kill_before, times=1)  # stored, and not yet sent
    own.proxy.on("sendTransaction", kill_after, times=1)  # sent
    own.proxy.on("getSignatureStatuses", kill_after, times=1)  # final, and not yet settled

    ended = person.await_withdrawal(person.withdraw(wallet, 140), seconds=120)

    assert (ended["status"], sent[1], own.proxy.is_spent) == (
        "confirmed",
        [ended["signature"]],
        True,
    )
    assert (own.market.wallet(wallet), person.money()) == (1_400_000, (0, 0))


def test_after_kill_9_nothing_is_left_running_and_nothing_is_lost(own):
    buyer = own.market.buyer()
    job = ok(buyer.post("/v1/jobs", TEXT_JOB, key="post"), 201)
    one = own.market.contributor().submit(job)
    paid = ok(buyer.approve(one, key="pay"))
    waiting = own.market.contributor().submit(job)
    family = psutil.Process(own.process.pid).children(recursive=True)

    own.process.kill()
    own.process.communicate()
    eventually(lambda: all(map(is_gone, family)))
    buyer = own.start(review_window_seconds=4).market.acting_as(Buyer, buyer)

    assert ok(buyer.post("/v1/jobs", TEXT_JOB, key="post"), 201) == job
    assert ok(buyer.approve(one, key="pay")) == paid
    ok(buyer.approve(waiting))
    assert buyer.money() == (9800, 0)


def test_it_stops_cleanly_and_outlives_the_loss_of_temporals_data(own, chain):
    if own.settings.get("review_window_seconds") != 4:
        own.stop()
        own.start(review_window_seconds=4)
    person = own.market.contributor()
    submission = person.submit(own.market.buyer().text_job())
    address = ok(person.get("/v1/account"))["deposit_address"]
    family = psutil.Process(own.process.pid).children(recursive=True)

    own.process.send_signal(signal.SIGINT)
    own.process.communicate(timeout=60)

    assert (own.process.returncode, all(map(is_gone, family))) == (0, True)
    assert (
        gleanery("audit", "--data-dir", own.folder.path, solana_rpc_url=chain.url).returncode == 0
    )

    shutil.rmtree(own.folder.temporal)
    chain.call("sandboxFaucet", address, 1_234_567)
    # With the window back at 48 hours, only the original deadline can approve it now.
    person = own.start(review_window_seconds=48 * 3600).market.acting_as(Contributor, person)
    person.await_status(submission, "auto_approved")
    eventually(lambda: person.me()["actual_balance_micros"] == 700_000 + 1_234_567)
