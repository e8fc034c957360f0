"""A platform's whole life with one employer, and the pages that begin and end it."""

import uuid
from urllib.parse import parse_qsl, urlencode, urlsplit

from playwright.sync_api import expect

from tests.support.agents import API
from tests.support.browser import MARKUP, fill, look, press
from tests.support.hiring import Employer, applied
from tests.support.market import ok
from tests.support.partners import (
    HOURLY,
    WORK_DOMAIN,
    Platform,
    app_form,
    connected,
    consent,
    question_on,
    register,
)
from tests.support.visitor import Visitor
from tests.support.web import running_site


def warnings_to(market, person):
    query = "SELECT news FROM notices WHERE account_id = %s AND topic = 'low_funds' ORDER BY id"
    return [news for (news,) in market.sql(query, person.id)]


def test_a_platform_follows_a_contract_from_consent_to_its_end(market, open_page):
    deal = applied(market, bid=10, **HOURLY)
    employer, maker = deal.employer, Visitor(market, market.buyer(0))
    _, link = register(maker, name=MARKUP, redirect_uris="https://boxes.example/done")
    echoed = {"state": " a&b=c ", "external_project_id": "42"}
    query = urlencode(echoed | {"redirect_uri": "https://boxes.example/done/42?tab=1"})

    page = open_page(employer)
    page.goto(f"{link}?{query}")
    look(page, "partner-consent")
    page.get_by_label("Share the work addresses").check()
    press(page, "Connect")
    platform = Platform(market, page.locator(".copyable code").inner_text())
    expect(page.locator("h1")).to_contain_text(MARKUP)
    back = urlsplit(page.get_by_role("link", name="Return to the app").get_attribute("href"))
    assert (back.netloc, back.path) == ("boxes.example", "/done/42")
    install_id = platform.install()["id"]
    assert dict(parse_qsl(back.query)) == echoed | {"tab": "1", "opentrain_install_id": install_id}

    with running_site("127.0.0.1") as site:
        platform.subscribe(site)
        project_link = platform.link(deal.job_id)
        hire = employer.co_sign(employer.ask_to_hire(deal.proposal_id, 100))
        contract_id = hire["result"]["contractId"]
        _, started, _ = platform.hear(
            "project_link.created", "contract.started", "milestone.funded"
        )
        assert started["projectLink"] == project_link
        assert started["freelancer"] == platform.participant(contract_id) | {"country": "Kenya"}
        assert started["freelancer"]["displayName"] == "Trainer S."
        assert [address.split("@")[1] for address in platform.members] == [WORK_DOMAIN]

        states = [platform.report(contract_id, hours)["state"] for hours in (7, 8, 8, 9)]
        assert states == ["OK", "LOW", "LOW", "LOW"]
        (low,) = platform.hear("milestone.budget_low")
        assert (low["budget"]["consumedFraction"], low["milestone"]["volume"]) == (0.8, 10)
        budget = platform.report(contract_id, 1, ago=1)
        assert platform.hear("milestone.budget_depleted")[0]["budget"] == budget
        assert employer.contract(contract_id)["budget"] == budget
        assert warnings_to(market, employer) == ["budget_low", "budget_used_up"]
        assert warnings_to(market, deal.trainer) == ["work_unfunded"]

        milestone_id = employer.add_milestone(contract_id, volume=10)
        employer.co_sign(employer.call(f"/milestones/{milestone_id}/fund"))
        (funded,) = platform.hear("milestone.funded")
        assert funded["milestone"]["id"] == milestone_id
        assert (funded["budget"]["state"], funded["budget"]["remainingVolume"]) == ("OK", 10)
        platform.report(contract_id, 7, ago=1)
        platform.hear("milestone.budget_low")

        employer.co_sign(employer.call(f"/contracts/{contract_id}/end"))
        (ended,) = platform.hear("contract.ended")
        assert (ended["contract"]["status"], platform.members) == ("ended", set())
        assert "workEmail" not in platform.participant(contract_id)

        page.goto("/desk/integrations")
        look(page, "partner-integrations")
        press(page, "Disconnect")
        assert platform.hear("install.revoked")[0]["installId"] == install_id
        assert platform.call("GET", "/installs/current").status_code == 401
        assert "Specimen" not in str(site.posts)
        assert deal.trainer.email not in str(site.posts)


def test_an_app_is_registered_and_turned_off_in_a_browser(market, open_page):
    page, slug = open_page(market.buyer(0)), uuid.uuid4().hex
    page.goto("/desk/apps")
    fill(page, Slug=slug, Name=MARKUP)
    press(page, "Register the app")
    expect(page.get_by_role("alert")).to_contain_text("at least one")

    page.get_by_label("contracts:read").check()
    press(page, "Register the app")
    press(page, "Deactivate")

    expect(page.get_by_role("button", name="Reactivate")).to_be_visible()
    look(page, "partner-app")
    assert page.goto(f"/integrations/{slug}/connect").status == 404


def test_a_bad_app_is_refused_with_its_cause(market):
    maker = Visitor(market, market.buyer(0))
    taken = register(maker)[1].split("/")[2]

    for fields, cause in [
        ({"slug": taken}, "Another app has this slug"),
        ({"slug": "Boxes!"}, "The slug must be"),
        ({"name": "x" * 121}, "1 to 120 characters"),
        ({"website_url": "javascript:alert(1)"}, "The website must be"),
        ({"redirect_uris": " ".join(f"https://a.example/{n}" for n in range(11))}, "can have 10"),
    ]:
        assert cause in maker.send("/desk/apps", **app_form(slug="unused") | fields)
        assert maker.status == 400


def test_consent_counts_only_from_an_owner_and_for_what_was_shown(market):
    employer, teammate = Employer(market), market.buyer(0)
    owner, member = employer.owner, Visitor(market, teammate)
    ok(employer.post(f"{API}/team/invites", {"email": teammate.email}))
    member.send(f"/desk/switch/{employer.id}")
    page, link = register(owner, ["contracts:read"], redirect_uris="https://boxes.example/done")
    shown = question_on(owner, link)

    assert "Only an owner" in member.read(link)
    assert "Only an owner" in member.send(link, question=shown)
    elsewhere = f"{link}?redirect_uri=https://elsewhere.example/done"
    assert "not one that the app has registered" in owner.read(elsewhere)
    assert "ot_ptk_" not in owner.send(elsewhere, question=shown)
    owner.read(link)
    owner.post(page, **app_form())
    assert "This has changed" in owner.send(link, question=shown)

    shown = question_on(owner, link)
    assert "ot_ptk_" in owner.send(link, question=shown)
    owner.read(link)
    assert "This has changed" in owner.send(link, question=shown)  # as a reload would send it


def test_reconnecting_replaces_the_grant_and_the_token(market):
    owner = Visitor(market, market.buyer(0))
    old = connected(market, owner)
    before = old.install()
    with running_site("127.0.0.1") as site:
        old.subscribe(site)
        owner.post(old.page, **app_form(["contracts:read"]))
        assert old.install() == before

        after = Platform(market, consent(owner, old.consent_link)).install()

        old.hear("install.revoked")
    assert old.call("GET", "/installs/current").status_code == 401
    assert (after["id"], after["scopes"]) == (before["id"], ["contracts:read"])
    assert (before["piiConsent"], after["piiConsent"]) == (True, False)


def test_a_deactivated_apps_tokens_wait_for_it(market):
    owner = Visitor(market, market.buyer(0))
    platform = connected(market, owner)

    for activate, status in (("", 403), ("yes", 200)):
        owner.post(f"{platform.page}/status", activate=activate)

        assert platform.call("GET", "/installs/current").status_code == status


def test_a_deleted_accounts_platform_is_told(market):
    person = market.buyer(0)
    owner = Visitor(market, person)
    platform = connected(market, owner)
    assert len(ok(owner.http.get("/account/export"))["integrations"]) == 1

    with running_site("127.0.0.1") as site:
        platform.subscribe(site)
        owner.post("/account/delete", email=person.email)

        platform.hear("install.revoked")
    assert platform.call("GET", "/installs/current").status_code == 401
