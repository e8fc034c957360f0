"""The client, against answers that each test makes up."""

import json

import httpx
import pytest

from gleanery import Client, ClientError, credentials
from tests.support.connections import in_background

URL = "http://market.invalid"
ISSUED = {"access_token": "ot_pat_new", "claim_token": "ot_clm_new"}


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path))


def call(name, *arguments, answer=None, status=200, **options):
    """With no answer, the server echoes what it is sent."""

    def serve(request):
        return httpx.Response(status, json=answer or json.loads(request.content or "{}"))

    async def run():
        async with Client(URL, transport=httpx.MockTransport(serve)) as client:
            return await getattr(client, name)(*arguments, **options)

    return in_background(run()).result()


def test_logging_in_with_no_key_or_the_same_one_loses_nothing():
    call("register_agent", answer=ISSUED)
    saved = credentials.load()

    with pytest.raises(ClientError, match="empty"):
        call("log_in", "")
    call("log_in", "ot_pat_new\n")

    assert credentials.load() == saved
    call("log_in", "ot_pat_other")
    assert "claimToken" not in credentials.load()


def test_a_token_that_cannot_be_saved_is_shown(tmp_path):
    (tmp_path / "gleanery").symlink_to("nowhere")

    claimed = call("claim_status", "ot_clm_old", answer=ISSUED)

    assert (claimed["access_token"], "not be saved" in claimed["warning"]) == ("ot_pat_new", True)


def test_a_new_token_that_the_environment_hides_is_pointed_out(monkeypatch):
    monkeypatch.setenv(credentials.TOKEN_VARIABLE, "ot_pat_old")

    assert credentials.TOKEN_VARIABLE in call("register_agent", answer=ISSUED)["warning"]


def test_a_licence_among_the_options_is_sent():
    options = {"license": "cc0-1.0", "modality": "text", "example_text": "Toast."}

    sent = call("create_collection_job", "your breakfast", 10, 10, options=options)

    assert options.items() <= sent.items()


@pytest.mark.parametrize("answer", [{"error": ["no"]}, {"error": "no", "details": "why"}, ["no"]])
def test_a_refusal_in_a_strange_envelope_is_still_one(answer):
    with pytest.raises(ClientError, match="400"):
        call("get_credits", answer=answer, status=400)


def test_another_kind_of_server_is_named_as_one(tmp_path):
    for name, *arguments in (["register_agent"], ["export_job", "1", tmp_path / "out"]):
        with pytest.raises(ClientError, match="does not answer as Gleanery"):
            call(name, *arguments)


def test_a_job_is_changed_by_the_names_that_it_was_posted_with():
    assert call("update_collection_job", "1", {"target": 20}) == {"pictures_desired": 20}
    with pytest.raises(ClientError, match="tagret cannot be changed"):
        call("update_collection_job", "1", {"tagret": 20})
