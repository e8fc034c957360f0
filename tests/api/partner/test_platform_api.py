"""The Platform API's rules. A platform's whole life is in tests/api/web/test_partners.py."""

from functools import partial

import pytest

from tests.support.agents import API, reason, subscribe, updates
from tests.support.market import ok
from tests.support.partners import Platform, connected, consent, day, linked_hire
from tests.support.stack import LoneGateway
from tests.support.visitor import Visitor, operator_of
from tests.support.waiting import eventually, together
from tests.support.web import running_site


@pytest.fixture(scope="module")
def deal(stack):
    return linked_hire(stack.market)


@pytest.fixture
def site():
    with running_site("127.0.0.1") as site:
        yield site


def deliveries(platform):
    return platform.read(f"{platform.endpoint}/deliveries")["deliveries"]


def test_reports_replace_a_days_figures_and_cross_each_threshold_once(market, site):
    deal = linked_hire(market)
    platform, report = deal.platform, partial(deal.platform.report, deal.contract_id)
    platform.subscribe(site)

    report(2, tasksCompleted=5, labelsCompleted=40)
    assert report(1.5)["consumed"] == {"seconds": 5400, "hours": 1.5, "labels": 40, "tasks": 5}
    together(*(partial(report, 3, ago) for ago in (1, 2, 3, 4)))
    platform.hear("milestone.budget_low", "milestone.budget_depleted")

    assert [report(hours, ago)["state"] for hours, ago in ((0, 1), (0, 2))] == ["DEPLETED", "OK"]
    report(9, 1)
    platform.hear("milestone.budget_low", "milestone.budget_depleted")
    warnings = "SELECT count(*) FROM notices WHERE account_id = %s AND news = 'work_unfunded'"
    assert market.sql(warnings, deal.trainer.id) == [(1,)]
    assert "16.5 hours, 40 labels" in deal.employer.owner.read(f"/contracts/{deal.contract_id}")


def test_bad_input_is_refused_and_changes_nothing(market, deal):
    platform, today = deal.platform, {"workDate": day(), "totalSeconds": 60}
    entries = [
        [],
        [today] * 2,
        [today | {"workDate": day(ago)} for ago in range(101)],
        *([today | {"workDate": bad}] for bad in (day(-2), "2026-02-30", "0001-01-01", 0)),
        *([today | {"totalSeconds": bad}] for bad in (86_401, -1, 1.5, "60")),
        *([today | {"externalReportId": bad}] for bad in ("a\0", "\ud800", "x" * 201)),
        [today | {"labelsCompleted": 2**63}],
        [today | {"workerOpentrainUserId": deal.employer.id}],
    ]
    project, hook = {"externalProjectId": "7"}, {"eventTypes": ["contract.ended"]}
    cases = [
        *((f"/contracts/{deal.contract_id}/usage", {"entries": bad}, 400) for bad in entries),
        *(("/project-links", {"externalProjectId": bad}, 400) for bad in ("", "\0", "x" * 201)),
        ("/project-links", project | {"externalProjectUrl": "javascript:alert(1)"}, 400),
        ("/project-links", project | {"jobId": "nonsense"}, 404),
        ("/project-links", {"externalProjectId": "42"}, 409),
        ("/webhook-endpoints", hook | {"url": "ftp://localhost/"}, 400),
        ("/webhook-endpoints", {"url": "https://localhost/", "eventTypes": ["job.posted"]}, 400),
    ]

    for path, body, status in cases:
        assert platform.call("POST", path, body).status_code == status, body
    for query, status in (("limit=201", 400), ("status=x", 400), ("projectLinkId=x", 404)):
        assert platform.call("GET", f"/contracts?{query}").status_code == status
    assert platform.read(f"/contracts/{deal.contract_id}/budget")["lastUsageAt"] is None


def test_an_install_reaches_a_contract_only_while_it_links_the_job(market, deal, site):
    platform, stranger = (
        connected(market, owner) for owner in (deal.employer.owner, Visitor(market, market.buyer()))
    )
    platform.subscribe(site)
    body = {"externalProjectId": "42", "jobId": deal.job_id}
    assert stranger.call("POST", "/project-links", body).status_code == 404
    assert platform.read("/contracts")["contracts"] == []

    link = platform.link(deal.job_id)
    (listed,) = platform.read(f"/contracts?status=active&projectLinkId={link['id']}")["contracts"]
    assert (listed["id"], listed["projectLinkIds"]) == (deal.contract_id, [link["id"]])
    assert platform.read("/contracts?status=ended")["contracts"] == []
    assert ok(platform.call("DELETE", f"/project-links/{link['id']}"))["projectLink"] == link

    heard = platform.hear("project_link.created", "project_link.removed")
    assert heard == [{"projectLink": link}] * 2
    assert platform.call("GET", f"/contracts/{deal.contract_id}/budget").status_code == 404
    assert platform.read("/project-links") == {"projectLinks": []}
    assert platform.link(None)["externalProjectId"] == link["externalProjectId"]


def test_a_work_address_needs_the_scope_the_consent_and_a_domain(stack, market, deal):
    owner, scopes = deal.employer.owner, ["project-links:write", "participants:read"]
    for platform in (connected(market, owner, pii_consent=""), connected(market, owner, scopes)):
        platform.link(deal.job_id)
        assert "workEmail" not in platform.participant(deal.contract_id)

    assert "workEmail" in deal.platform.participant(deal.contract_id)
    with LoneGateway(stack) as without_domain:
        platform = Platform(without_domain, deal.platform.token)
        assert "workEmail" not in platform.participant(deal.contract_id)


def test_the_operator_can_turn_the_api_off(stack, deal):
    with LoneGateway(stack, disabled_features="partners") as closed:
        response = Platform(closed, deal.platform.token).call("GET", "/installs/current")

    assert reason(response) == (403, "feature_disabled")


def test_an_installs_ten_endpoints_leave_the_account_its_own(market):
    buyer, hook = market.buyer(0), {"url": "https://localhost/", "eventTypes": ["contract.ended"]}
    platform = connected(market, Visitor(market, buyer))

    statuses = [platform.call("POST", "/webhook-endpoints", hook).status_code for _ in range(11)]

    assert statuses == [201] * 10 + [409]
    ok(buyer.post(f"{API}/webhooks", hook), 201)


def test_streams_stay_apart_and_an_alias_ends_with_its_contract(market, site):
    deal, operator = linked_hire(market), Visitor(market, operator_of(market))
    employer, platform = deal.employer, deal.platform
    unlinked = connected(market, employer.owner)
    own = subscribe(employer, site.serve("/own", b""), "contract.ended")["webhook"]
    for one in (platform, unlinked):
        one.subscribe(site)
    address = platform.participant(deal.contract_id)["workEmail"]
    assert deal.trainer.email in operator.read(f"/console?q={address}")

    employer.co_sign(employer.call(f"/contracts/{deal.contract_id}/end"))

    assert platform.hear("contract.ended")[0]["freelancer"]["workEmail"] == address
    assert deal.trainer.email not in operator.read(f"/console?q={address}")
    assert [event["type"] for event in updates(employer)["events"]].count("contract.ended") == 1
    assert len(employer.read(f"/webhooks/{own['id']}/deliveries")["deliveries"]) == 1
    assert (len(deliveries(platform)), deliveries(unlinked)) == (1, [])
    assert employer.owner.read("/desk/keys").count(site.url) == 1
    assert platform.call("GET", f"/webhook-endpoints/{own['id']}").status_code == 404
    assert employer.delete(f"{API}/webhooks/{platform.endpoint.split('/')[2]}").status_code == 404

    platform.token = consent(employer.owner, platform.consent_link, pii_consent="")
    again = {"deliveryId": deliveries(platform)[-1]["id"]}
    ok(platform.call("POST", f"{platform.endpoint}/redeliver", again))
    ended, _ = platform.hear("contract.ended", "install.revoked")
    assert "workEmail" not in ended["freelancer"]


def test_a_failed_delivery_is_sent_again_once_its_endpoint_is_active(market, site):
    platform = connected(market, Visitor(market, market.buyer(0)))
    platform.subscribe(site)
    pages, site.pages = site.pages, {}
    platform.link(None)
    platform.hear("project_link.created")
    eventually(lambda: deliveries(platform)[0]["status"] == "paused")
    change, redeliver = partial(platform.call, "PATCH", platform.endpoint), "/redeliver"

    assert ok(change({"status": "DISABLED"}))["webhookEndpoint"]["disabledReason"]
    assert deliveries(platform)[0]["status"] == "failed"
    assert ok(platform.call("POST", platform.endpoint + redeliver))["requeued"] == 1
    assert deliveries(platform)[0]["status"] == "queued"
    site.pages = pages
    ok(change({"status": "ACTIVE"}))

    platform.hear("project_link.created")
    assert len({post.headers["X-OpenTrain-Delivery"] for post in site.posts}) == 1
    assert (
        platform.call("POST", platform.endpoint + redeliver, {"deliveryId": ""}).status_code == 404
    )
    assert change({"eventTypes": []}).status_code == 400
    assert ok(platform.call("DELETE", platform.endpoint))["deleted"]
    assert platform.read("/webhook-endpoints") == {"webhookEndpoints": []}
