import re

import pytest

from tests.support.agents import (
    API,
    Agent,
    answer,
    approval,
    ask,
    holding,
    mint,
    new_email,
    reason,
    signed_in,
    subscribe,
)
from tests.support.market import TEXT_JOB, Contributor, ok, refusal
from tests.support.visitor import Visitor
from tests.support.waiting import eventually


def invite(buyer, email):
    return ok(buyer.post(f"{API}/team/invites", {"email": email}))


def key_from(visitor, person):
    return holding(
        person, re.search(r"odk_[\w-]{43}", visitor.send("/desk/keys", name="Theirs"))[0]
    )


@pytest.fixture
def team(market):
    """An account, and a member whose browser and key are both buying for it."""
    boss, member = market.buyer(5000), market.buyer(1)
    assert invite(boss, member.email)["status"] == "member_added"
    browser = Visitor(market, member)
    assert "You are buying for" in browser.send(f"/desk/switch/{boss.id}")
    return boss, member, browser, key_from(browser, member)


def test_an_invitation_is_accepted_by_its_address_within_seven_days(skipping):
    boss, email, late = skipping.buyer(0), new_email(), new_email()
    sent = invite(boss, email.upper())
    assert (sent["status"], invite(boss, email)["team"]) == ("invite_created", sent["team"])
    [mail] = eventually(lambda: skipping.outside.mail_to(email))
    path, guest = re.search(r"/invitations/\S+", mail)[0], signed_in(skipping, email)
    assert signed_in(skipping, new_email()).post(path).status_code == 404

    assert "Developer terms" in guest.send(path)

    assert "You are buying for" in guest.send("/desk/terms", agree="on")
    team = invite(boss, late)["team"]
    assert [(one["email"], one["role"]) for one in team["members"]] == [
        (boss.email, "OWNER"),
        (email, "MEMBER"),
    ]
    assert invite(boss, email)["status"] == "already_member"
    skipping.skip(days=7, minutes=1)
    assert (
        signed_in(skipping, late).post(f"/invitations/{team['invites'][0]['id']}").status_code
        == 404
    )


def test_an_address_does_not_reveal_a_contributor_and_an_invitation_can_be_withdrawn(market):
    boss, person = market.buyer(0), market.contributor(name="Private Name")

    sent = invite(boss, person.email)

    assert (sent["status"], "Private" in str(sent), person.id in str(sent)) == (
        "invite_created",
        False,
        False,
    )
    [pending] = sent["team"]["invites"]
    assert ok(boss.delete(f"{API}/team/invites/{pending['id']}"))["team"]["invites"] == []
    assert Visitor(market, person).post(f"/invitations/{pending['id']}").status_code == 404
    unclaimed = Agent(market).post(f"{API}/team/invites", {"email": person.email})
    assert reason(unclaimed) == (403, "account_claim_required")


def test_a_member_works_on_the_teams_jobs_and_keeps_their_own_money(market, team):
    boss, member, browser, team_key = team
    work = market.contributor().submit(boss.text_job())

    by_cookie = {"X-CSRF-Token": browser.csrf, "Idempotency-Key": "review"}
    ok(browser.http.patch(f"/v1/submissions/{work['id']}/approve", headers=by_cookie))

    assert (team_key.money(), member.money()) == ((4900, 0), (1, 0))
    assert ok(browser.http.get("/work/v1/me", headers=by_cookie))["actual_balance_cents"] == 1
    assert refusal(team_key.post("/work/v1/withdrawals")) == (403, "missing_scope")
    me = ok(team_key.get(f"{API}/auth/me"))
    assert (me["token"]["ownerOrganizationId"], me["account"]["memberRole"]) == (boss.id, "MEMBER")
    assert [token["name"] for token in ok(team_key.get(f"{API}/tokens"))["tokens"]] == ["Theirs"]


def test_an_agent_cannot_get_round_its_allowance_by_inviting_an_accomplice(market, team):
    boss, member, browser, team_key = team
    [(allowance_id,)] = market.sql(
        "SELECT allowance_id FROM teammates WHERE account_id = %s", boss.id
    )
    asked = ask(team_key)
    form = TEXT_JOB | {"instructions": "a word", "pay": "1"}
    assert "An owner must confirm this" in browser.send("/desk/jobs/new", **form)

    for path, fields in {
        f"/approvals/{asked['id']}": {"answer": "confirm"},
        f"/desk/allowances/{allowance_id}": {"unlimited": "yes"},
        f"/desk/team/members/{member.id}/role": {"owner": "yes"},
        "/desk/team/invitations": {"addresses": new_email()},
    }.items():
        assert "Only an owner" in browser.send(path, **fields), path
    promotion = ok(boss.patch(f"{API}/team/members/{member.id}", {"role": "OWNER"}), 202)[
        "approval"
    ]

    assert browser.post(f"/approvals/{promotion['id']}", answer="confirm").status_code == 404
    assert ok(boss.get("/v1/jobs"))["jobs"] == []
    answer(Visitor(market, boss), promotion)
    assert approval(boss, promotion)["result"] == {"userId": member.id, "role": "OWNER"}
    assert "Confirmed and carried out" in answer(browser, asked)


def test_someone_whom_a_token_invites_can_do_no_more_than_it(market):
    boss, accomplice = market.buyer(), market.buyer(0)
    browser, job = Visitor(market, accomplice), boss.text_job()
    invite(mint(boss, scopes=["team:write"]), accomplice.email)

    assert "must first give you access" in browser.send(f"/desk/switch/{boss.id}")
    assert refusal(market.acting_as(Contributor, accomplice).send(job)) == (403, "own_job")
    eventually(lambda: market.sql("SELECT FROM mail WHERE recipient = %s", boss.email))
    Visitor(market, boss).send(f"/desk/team/members/{accomplice.id}/role")
    assert "You are buying for" in browser.send(f"/desk/switch/{boss.id}")


def test_demotion_and_removal_take_effect_at_once(market, team):
    boss, member, browser, _ = team
    owner, seat = Visitor(market, boss), f"/desk/team/members/{member.id}"
    owner.send(f"{seat}/role", owner="yes")
    unlimited = key_from(browser, member)
    subscribe(unlimited, "https://localhost/hook", "message.received")
    assert boss.delete(f"{API}/team/members/{member.id}").status_code == 403
    assert unlimited.delete(f"{API}/team/members/{boss.id}").status_code == 409

    owner.send(f"{seat}/role")
    assert unlimited.get("/v1/jobs").status_code == 401
    limited = key_from(browser, member)
    ok(boss.delete(f"{API}/team/members/{member.id}"))

    assert (limited.get("/v1/jobs").status_code, ok(boss.get(f"{API}/webhooks"))) == (
        401,
        {"webhooks": []},
    )
    assert "You are buying for" not in browser.read("/desk")
    ok(member.get("/v1/jobs"))
