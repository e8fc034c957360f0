"""Every method of FirstHandAPI's own SDK, with nothing changed but its base URL."""

import inspect
import json

import pytest
from firsthandapi import (
    AsyncFirstHandClient,
    FirstHandApiError,
    FirstHandClient,
    verify_webhook_signature,
)

from tests.support.agents import holding, mint
from tests.support.connections import in_background
from tests.support.market import ok
from tests.support.scored import FH, TERMS, Job
from tests.support.waiting import eventually
from tests.support.web import running_site


class Recorded:
    """Either client, called in the plain way."""

    def __init__(self, client):
        self.client, self.called = client, set()

    def __getattr__(self, name):
        def call(*arguments, **options):
            self.called.add(name)
            result = getattr(self.client, name)(*arguments, **options)
            return in_background(result).result() if inspect.iscoroutine(result) else result

        return call


@pytest.mark.parametrize("kind", [FirstHandClient, AsyncFirstHandClient])
def test_every_method(market, kind):
    buyer = market.buyer(1000)
    with running_site("127.0.0.1") as site:
        sdk = Recorded(kind(buyer.key, base_url=f"{market.url}/firsthand"))

        sdk.update_settings({"name": "Lab", "default_min_star_rating": 4})
        assert sdk.get_settings()["name"] == "Lab"
        made = sdk.create_webhook_endpoint({"url": site.url, "events": ["job.completed"]})
        wanted = {"url": site.serve("/hook", b""), "events": ["submission.approved"]}
        assert sdk.update_webhook_endpoint(made["id"], wanted) == sdk.get_webhook_endpoint(
            made["id"]
        )
        secret = sdk.rotate_webhook_secret(made["id"])["secret"]
        assert [one["secret"] for one in sdk.list_webhook_endpoints()["data"]] == [None]

        waited = sdk.create_job_and_wait(TERMS | {"metadata": {"a": None}}, max_wait_seconds=2)
        assert (waited["status"], waited["min_star_rating"], waited["metadata"]) == (
            "open",
            4,
            {"a": None},
        )
        assert sdk.cancel_job(waited["id"])["status"] == "cancelled"
        with pytest.raises(FirstHandApiError) as refused:
            sdk.cancel_job(waited["id"])
        assert (refused.value.type, refused.value.request_id[:4]) == ("conflict", "req_")

        job = Job(market, buyer, files_needed=1)
        assert sdk.create_job(TERMS, idempotency_key="k") == sdk.create_job(
            TERMS, idempotency_key="k"
        )
        job.slot().scored()
        assert sdk.get_job(job.shown_id, wait_seconds=30)["status"] == "completed"
        assert [one["id"] for one in sdk.list_jobs(status="completed")["data"]] == [job.shown_id]
        [file], [sent] = (
            sdk.get_job_files(job.shown_id)["data"],
            sdk.get_job_submissions(job.shown_id)["data"],
        )
        assert [one["type"] for one in sdk.get_job_audit(job.shown_id)["data"]] == [
            "job.completed",
            "submission.approved",
            "submission.received",
            "job.posted",
        ]

        [event] = sdk.list_webhook_events(type="submission.approved")["data"]
        assert (event["data"]["file_id"], event["data"]["submission_id"]) == (
            file["id"],
            sent["id"],
        )
        assert sdk.replay_webhook_event(event["id"])["endpoint_ids"] == [made["id"]]
        eventually(lambda: len(site.posts) == 2)
        for post in site.posts:
            assert verify_webhook_signature(
                post.body, post.headers["X-FirstHandAPI-Signature"], secret
            )
            assert json.loads(post.body) == event
        sdk.delete_webhook_endpoint(made["id"])

    assert sdk.get_credit_balance()["balance_cents"] == 850
    assert [one["amount_cents"] for one in sdk.list_transactions(limit=2)["data"]] == [-50, -100]
    assert "/top-ups/" in sdk.purchase_credits({"amount_cents": 1000})["checkout_url"]

    old = sdk.create_api_key({"name": "CI"})
    new = sdk.rotate_api_key(old["id"])

    def statuses():
        return [holding(buyer, one["key"]).get(f"{FH}/jobs").status_code for one in (old, new)]

    assert (statuses(), new["key"][:8]) == ([200, 200], "fh_live_")
    sdk.revoke_api_key(new["id"])
    page = sdk.list_api_keys(limit=2)
    [last] = sdk.list_api_keys(cursor=page["next_cursor"])["data"]
    assert (statuses(), last["status"], last["key"]) == ([200, 401], "revoked", None)
    sdk.close()
    assert sdk.called == {name for name in vars(kind) if not name.startswith("_")}


def test_rotating_is_no_way_to_a_stronger_key(market):
    buyer = market.buyer()
    weak = mint(buyer, scopes=["jobs:read"])
    [_, strong] = ok(buyer.get(f"{FH}/api_keys"))["data"]

    assert (
        ok(weak.post(f"{FH}/api_keys/{strong['id']}/rotate"), 403)["error"]["code"]
        == "scope_escalation"
    )


def test_a_wait_ends_before_a_timeout_of_the_same_length(market):
    """The SDK's defaults are 30 s for both."""
    job = Job(market)
    base_url = f"{market.url}/firsthand"
    with FirstHandClient(job.buyer.key, base_url=base_url, timeout=3, max_retries=0) as sdk:
        assert sdk.get_job(job.shown_id, wait_seconds=3)["status"] == "open"
