"""The commands that use a marketplace. Most run in this process, since a new one costs a second."""

import json
import stat
import subprocess
import sys

import pytest

from cli.errors import CommandError
from cli.remote import display
from cli.remote.flags import values_from
from domain.scored.firsthand import read_id
from gleanery import credentials
from gleanery.client import OPERATIONS
from gleanery.operations import Arg, Parameter
from tests.support.agents import answer, new_email, signed_in
from tests.support.answering import answer_a_page
from tests.support.clients import open_shell
from tests.support.hiring import Employer, Trainer
from tests.support.market import ok, photo
from tests.support.scored import Slot
from tests.support.stack import GLEANERY, environment
from tests.support.waiting import eventually
from tests.support.web import running_site

HILL = {"name": "hill", "type": "choice", "options": ["low", "high"]}


@pytest.fixture
def run(market, tmp_path, monkeypatch):
    return open_shell(market, tmp_path, monkeypatch)


def test_every_command(market, run, tmp_path):
    email = new_email()
    assert "access_token" not in run("auth register --name Bot --org-name Lab")
    assert stat.S_IMODE(credentials.path().stat().st_mode) == 0o600
    with pytest.raises(CommandError, match="saved already"):
        run("auth register")
    started, human = run(f"auth claim --email {email}"), signed_in(market, email)
    token = started["verification_uri"].partition("token=")[2]
    human.send("/claim", token=token, code=started["user_code"], agree="on")
    assert run("auth claim-status --wait")["status"] == "claimed"
    assert (set(credentials.load()), "jobs:write" in run.text("whoami")) == (
        {"apiToken", "baseUrl"},
        True,
    )

    employer, trainer = Employer(market), Trainer(market)
    run(f"auth login --api-key {employer.key}")
    assert run("auth capabilities")
    (tmp_path / "brief.txt").write_text("Classify 500 café reviews, $14/hr.", "utf-16")
    job = f"--job-id {run('jobs draft create --description-file brief.txt')['jobId']}"
    draft = run(f"jobs draft update {job} --set experienceLevel=EXPERT --set 'skills=[\"a\"]'")
    assert "café" in draft["normalizedFields"]["jobDescription"]
    job_id = run(f"jobs publish {job}")["jobId"]
    run(f"jobs update-published {job} --patch-json '{{\"pricePerHour\": 15}}'")
    assert job_id in run.text("jobs list --status OPEN")
    assert job_id in run.text("jobs search --q café --pay-type PAY_PER_HOUR")
    run(f"jobs invite {job} --freelancer-id {trainer.id}")
    proposal = f"--proposal-id {trainer.apply(job_id, 15)}"
    assert "Trainer S." in run.text(f"proposals list {job}")
    assert run(f"proposal get {proposal} --interview")["interview"] is None
    assert "Trainer S." in run.text(f"freelancers get --id {trainer.slug}")
    thread = run(f"messages start-proposal-thread {proposal}")["conversationId"]
    run(f"messages send --conversation-id {thread} --content Hello")
    ok(trainer.say(thread, "[bold]Hi\x1b[2J"), 201)
    assert "[bold]Hi [2J" in run.text("messages unread")
    assert len(run(f"messages read --conversation-id {thread}")["messages"]) == 2
    asked = run(f"proposals hire {proposal} --amount 30.10 --milestone-name First")["approval"]
    answer(employer.owner, asked)
    confirmed = run(f"approvals get --approval-id {asked['id']}")["approval"]
    contract = f"--contract-id {confirmed['contractId']}"
    assert run(f"contracts list {job}")["contracts"][0]["milestones"][0]["amountUsd"] == 30.1
    second = run(f"milestones create {contract} --description More --volume 2")["milestone"]["id"]
    assert "/approvals/" in run.text(f"milestones fund --milestone-id {second}")
    assert "PENDING_FUNDING" in run.text("payments pending")
    first = run(f"contracts get {contract}")["contract"]["milestones"][0]["id"]
    assert run(f"milestones approve --milestone-id {first}")["approval"]["status"] == "pending"
    assert run(f"contracts end {contract}")["approval"]["type"] == "contract_end"
    assert run(f"jobs close {job}")["status"] == "ARCHIVED"

    assert run("credits balance") == employer.read("/credits")
    assert "HOLD" in run.text("credits ledger --limit 1")
    top_up = run("credits top-up --amount 10")["topUpId"]
    assert "PENDING" in run.text(f"credits top-up-status --top-up-id {top_up}")
    assert "contract.created" in run.text("updates poll")
    hook = run("webhooks create --url https://localhost/ --events job.filled,job.deleted")[
        "webhook"
    ]
    assert (
        run(f"webhooks get {hook['id']}")["webhook"] == run("webhooks list")["webhooks"][0] == hook
    )
    assert run(f"webhooks delete --webhook-id {hook['id']}")["deleted"]
    run(f"team invite --email {email}x")
    assert f"{email}x" in run.text("team show")

    (tmp_path / "example.jpg").write_bytes(photo(0))
    example = run("collect upload example.jpg")["path"]
    post = f"collect post --instructions hills --pay-cents 10 --target 10 --example {example}"
    made, spare = run(f"{post} --set media_orientation=horizontal"), run(post)
    good, bad = (market.contributor().submit(made, file=photo(seed))["id"] for seed in (1, 2))
    assert good in run.text(f"collect review {made['id']}")
    with pytest.raises(CommandError, match="not among the ids"):
        run(f"collect approve {good} --down-to {bad}")
    approved = run(f"collect approve {good} {bad} --down-to {good}")["approved"]
    assert [one["id"] for one in approved] == [good]
    with pytest.raises(CommandError, match="1 of these could not be decided"):
        run(f"collect reject {good} {bad} --reason Dark")
    assert [
        one["id"]
        for one in run(f"collect submissions {made['id']} --status rejected")["submissions"]
    ] == [bad]
    run(f"collect update {made['id']} --set is_active=false")
    assert run(f"collect watch {made['id']}") == run(f"collect get {made['id']}")
    run(f"collect delete {spare['id']}")
    assert len(run("collect list")["jobs"]) == run(f"collect download {made['id']}")["items"] == 1

    form = {"title": "Which hill?", "show": [{"type": "image", "from": "photo"}], "ask": [HILL]}
    (tmp_path / "form.json").write_text(json.dumps(form))
    create = "projects create --form-file form.json --set pay_micros=20000"
    project, draft = run(create)["id"], run(create)["id"]
    run(f"projects delete {draft}")
    assert run(f"projects import {project} example.jpg")["added"] == 1
    (tmp_path / "items.json").write_text('[{"key": "007", "data": {"photo": "example.jpg"}}]')
    run(f"projects add {project} --items-file items.json")
    assert run(f"projects start {project}") == run(f"projects get {project}")
    page = answer_a_page(market.contributor(), project)
    assert run(f"projects wait {project} --seconds 5")["is_complete"]
    [shown] = run(f"projects review {project}")["submissions"]
    first = shown["answers"][0]["item_id"]
    run(f"projects reject-answers {page['id']} --item-ids {first} --reason Careless")
    assert "values.hill" in run.text(f"projects results {project}")
    assert run(f"projects export {project} --format csv")["answers"] == 1
    [person] = (one["contributor_id"] for one in run("contributors list")["contributors"])
    run(f"contributors bonus --contributor-id {person} --amount-micros 5000 --reason Careful")
    assert "Careful" in run.text("contributors bonuses")
    with pytest.raises(CommandError, match="needs no invitations"):
        run(f"contributors invite {project} --contributor-ids {person}")
    assert [run(f"contributors block --submission-id {bad}")] == run("contributors blocks")[
        "blocks"
    ]
    run(f"contributors unblock {bad}")
    run(f"projects stop {project}")
    assert "stopped" in run.text("projects list")

    terms = "--files-needed 2 --price-per-file-cents 10 --accepted-formats image/png"
    scored = run(f"scored post --description 'Some green hills' {terms}")["id"]
    slots = f"/work/v1/scored-jobs/{read_id('job', scored)}/slots"
    Slot(trainer, ok(trainer.post(slots), 201)).scored()
    assert "image/png" in run.text(f"scored files {scored}")
    [sent] = run(f"scored submissions {scored}")["data"]
    with pytest.raises(CommandError, match="not waiting for your review"):
        run(f"scored decide --submission-id {sent['id']} --decision reject")
    assert run(f"export {scored} --format webdataset")["items"] == 1
    assert run(f"scored cancel {scored}") == run(f"scored get {scored}")
    assert "cancelled" in run.text("scored list")

    drop = run("drops run --prompt 'A tagline' --confirmed")["id"]
    assert drop in run.text("drops board")
    with pytest.raises(CommandError, match="needs no payment"):
        run(f"drops pay {drop}")
    run(f"auth login --token {trainer.key}")
    run(f"drops claim {drop}")
    entry = run(f"drops enter {drop} --text Rise")["submission"]["id"]
    run(f"auth login --token {employer.key}")
    run(f"drops cancel {drop}")
    eventually(lambda: run(f"drops get {drop}")["status"] == "awaiting_ranking")
    run(f"drops rank {drop} --entry-ids {entry} --grades A")
    assert "Rise" in run.text(f"drops entries {drop}")
    assert "verified" in run.text("drops list")

    run(f"tokens revoke --token-id {run('tokens list')['tokens'][0]['id']}")
    run.text("auth logout")
    assert not credentials.path().exists()
    assert run.used == {one.name for one in OPERATIONS if one.commands}


def test_a_saved_token_goes_to_no_other_server(market, run):
    run(f"auth login --api-key {market.buyer().key}")

    with running_site("127.0.0.1") as other, pytest.raises(CommandError, match="404"):
        run(f"jobs publish --job-id 1 --base-url {other.url}")

    assert other.posts[0].headers["Authorization"] is None


@pytest.mark.parametrize(
    ("words", "said"),
    [("credits show", "(401 UNAUTHORIZED). Register"), ("jobs publish", "--job-id")],
)
def test_an_error_goes_to_stderr_with_exit_code_1(market, tmp_path, words, said):
    settings = environment(api_url=market.url) | {"XDG_CONFIG_HOME": str(tmp_path)}

    ended = subprocess.run([GLEANERY, *words.split()], env=settings, capture_output=True, text=True)

    assert (ended.returncode, ended.stdout, said in ended.stderr) == (1, "", True)


@pytest.mark.parametrize(
    "content", ["Hi".encode("utf-16-le"), b"\xef\xbb\xbfcaf\xe9", b"\xff\xfeH", b"\x81"]
)
def test_a_file_that_would_be_garbled_is_refused(run, tmp_path, content):
    (tmp_path / "words.txt").write_bytes(content)

    with pytest.raises(CommandError, match="Save it as UTF-8"):
        run("messages send --conversation-id 1 --content-file words.txt")


def test_a_guess_at_a_files_encoding_is_told(tmp_path, capsys):
    (file := tmp_path / "words.txt").write_text("café", "cp1252")
    text = Parameter("text", str, None, Arg(file_flag="--text-file"))

    assert values_from([text], {"text": None, "text_file": file}) == {"text": "café"}
    assert "Windows-1252" in capsys.readouterr().err


def test_a_value_that_is_given_in_two_ways_is_refused(run):
    with pytest.raises(CommandError, match="--ids or IDS, but not both"):
        run("collect approve --ids first second")


def test_a_table_shows_all_of_a_long_text_and_no_escape(capsys):
    display.show({"a\x1b[2J": [{"b\x1b[2J": "word " * 100 + "end"}]}, (), as_json=False)

    shown = capsys.readouterr().out
    assert (shown.count("word"), "end" in shown, "\x1b" in shown) == (100, True, False)


def test_help_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "cli", "--help"]

    imported = subprocess.run(command, capture_output=True, text=True, check=True).stderr.split()

    assert {"typer"} == {
        "typer",
        "httpx",
        "pydantic",
        "mcp",
        "fastapi",
        "sqlalchemy",
        "temporalio",
    } & set(imported)
