"""Drops with no model, in real time."""

import io
import re

from PIL import Image

from tests.support.agents import API, Agent, answer, holding, limited
from tests.support.drops import RUN, Drop
from tests.support.market import ok
from tests.support.pictures import exif, saved, scene
from tests.support.stack import LoneGateway
from tests.support.visitor import Visitor
from tests.support.waiting import together


def upload(person, name, content):
    return ok(person.post("/api/uploads", files={"file": (name, content)}), 201)


def test_an_estimate_makes_nothing_and_clamps_what_is_out_of_bounds(market):
    sender = market.buyer()

    def estimate(**terms):
        given = ok(sender.post("/api/jobs/run", {"prompt": "A tagline"} | terms))
        return given["estimated_price_cents"], given["estimated_time_limit_seconds"]

    packs = ("roast", "scout", "code", "cook", "wild")
    assert [estimate(pack=pack)[0] for pack in packs] == [100, 200, 300, 500, 100]
    assert estimate(price_cents=-5, time_limit_seconds=10**18) == (25, 86_400)
    assert ok(sender.get("/api/jobs"))["jobs"] == []
    for body in ({}, {"prompt": " "}, RUN | {"pack": "bake"}, RUN | {"envVars": {"A": 1}}):
        assert ok(sender.post("/api/jobs/run", body), 400)["error"]


def test_a_drop_that_cannot_be_paid_for_waits_until_it_is(market):
    first = Drop(market, price_cents=800)
    sender = first.sender

    short = ok(sender.post("/api/jobs/run", RUN), 402)

    assert (short["payment_required"], short["required"], short["available"]) == (True, 300, 200)
    path, board = f"/api/jobs/{short['id']}", lambda: ok(market.http.get("/api/board"))["jobs"]
    assert short["id"] not in [drop["id"] for drop in board()]
    assert market.contributor().get(path).status_code == 404
    assert ok(sender.get(path))["prize_cents"] == 240
    assert ok(first.cancel())["status"] == "cancelled"
    assert first.cancel().status_code == 400
    paid = together(*[lambda: sender.post(f"{path}/pay")] * 3)
    assert (sorted(one.status_code for one in paid), first.balance()) == ([200, 409, 409], 700)
    assert board()[0]["id"] == short["id"]


def test_a_drop_beyond_the_allowance_is_co_signed(market):
    agent, owner = limited(market, "2")
    asked = ok(agent.post("/api/jobs/run", RUN), 202)["approval"]
    assert ok(agent.post(f"/api/jobs/{asked['jobId']}/pay"), 202)["approval"] == asked

    answer(owner, asked)

    assert ok(agent.get(f"/api/jobs/{asked['jobId']}"))["status"] == "open"


def test_20_simultaneous_claims_yield_five(market):
    drop, people = Drop(market), [market.contributor() for _ in range(20)]

    answers = together(*[lambda one=one: drop.claim(one) for one in people])

    assert sorted(one.status_code for one in answers) == [201] * 5 + [409] * 15
    by_status = {a.status_code: (p, a.json()) for p, a in zip(people, answers, strict=True)}
    assert ok(drop.claim(by_status[201][0]), 201)["id"] == by_status[201][1]["id"]
    assert drop.enter(by_status[409][0]).status_code == 409
    assert len(ok(by_status[201][0].get("/api/users/status"))["active"]) == 1


def test_who_may_enter(market):
    drop, rival = Drop(market), market.buyer(0)
    market.sql("UPDATE tokens SET scopes = '{jobs:write}' WHERE account_id = %s", rival.id)

    assert [drop.enter(who).status_code for who in (drop.sender, Agent(market), rival, rival)] == [
        403,
        403,
        200,
        409,
    ]
    assert drop.enter(market.contributor(), " ").status_code == 400


def test_variables_are_stored_sealed_and_shown_only_to_claimants(market):
    drop, person = Drop(market, envVars={"TOKEN": "swordfish"}), market.contributor()
    assert [drop.read(who)["envVars"] for who in (person, drop.sender)] == [None, None]

    ok(person.post(f"/work/v1/drops/{drop.id}/claim"), 201)

    assert drop.read(person)["envVars"] == {"TOKEN": "swordfish"}
    for table in ("drops", "commands", "events"):
        assert market.sql(f"SELECT FROM {table} t WHERE strpos(t::text, 'swordfish') > 0") == []
    ok(drop.enter(person))
    ok(drop.cancel())
    assert drop.read(person)["envVars"] is None


def test_attachments_are_their_owners_and_are_served_only_as_downloads(market):
    drop, person = Drop(market), market.contributor()
    page = upload(person, '../"é".html', b"<script>1</script>")
    picture = upload(person, "a.heic", saved(scene(), exif=exif({271: "Secret maker"})))

    assert drop.enter(market.contributor(), files=[page]).status_code == 400
    ok(drop.enter(person, "", attachments=[page, picture]))

    served = [market.http.get(one["url"]) for one in drop.entries()[0]["output_attachments"]]
    assert (served[0].content, served[0].headers["Content-Type"]) == (
        b"<script>1</script>",
        "application/octet-stream",
    )
    assert served[0].headers["Content-Disposition"].startswith("attachment; ")
    assert (picture["name"], dict(Image.open(io.BytesIO(served[1].content)).getexif())) == (
        "a.jpeg",
        {},
    )


def test_the_fifth_entry_closes_it_and_the_sender_ranks(market):
    drop = Drop(market)
    people = drop.entered_by(5)
    drop.await_status("awaiting_ranking")
    ranking = [
        {"submission_id": one["id"], "grade": "A", "rationale": "Good"}
        for one in drop.entries()[::-1]
    ]

    def rank(ranking):
        return drop.sender.post(f"{drop.path}/rank", {"ranking": ranking}).status_code

    assert [rank(ranking[1:]), rank([ranking[0]] * 5), drop.cancel().status_code] == [400] * 3
    assert sorted(together(*[lambda: rank(ranking)] * 3)) == [200, 409, 409]

    assert ([one.money()[0] for one in people], drop.balance()) == ([0, 0, 0, 0, 240], 700)
    assert (drop.read()["output_text"], drop.read(people[0])["output_text"]) == ("Entry 4", None)
    latest = ok(market.http.get("/api/feed"))["feed"][0]
    assert (latest["id"], latest["grade"], latest["submissions_count"]) == (drop.id, "A", 5)


def test_the_cron_route_checks_its_secret(stack, market):
    def status(gateway, secret):
        headers = {"Authorization": f"Bearer {secret}"}
        return gateway.http.get("/api/cron/enforce-deadlines", headers=headers).status_code

    with LoneGateway(stack, cron_secret="right") as guarded:
        assert [status(guarded, "right"), status(guarded, "wrong"), status(market, "None")] == [
            200,
            401,
            401,
        ]


def test_a_teams_key_does_not_see_what_its_owner_has_claimed(market):
    drop, boss, member = Drop(market, envVars={"A": "b"}), market.buyer(0), market.buyer(0)
    ok(drop.enter(boss))
    ok(boss.post(f"{API}/team/invites", {"email": member.email}))
    browser = Visitor(market, member)
    browser.send(f"/desk/switch/{boss.id}")
    key = holding(member, re.search(r"odk_[\w-]{43}", browser.send("/desk/keys", name="Team"))[0])

    seen = drop.read(key)

    assert (seen["envVars"], seen["submission"]) == (None, None)
    assert key.get("/api/users/status").status_code == 403
    ok(drop.cancel())
    assert (key.get(drop.path).status_code, boss.get(drop.path).status_code) == (404, 200)


def test_a_suspended_senders_drop_is_only_for_those_who_have_claimed_it(market):
    drop, early, late = Drop(market), market.contributor(), market.contributor()
    ok(drop.claim(early), 201)

    market.sql("UPDATE accounts SET is_active = false WHERE id = %s", drop.sender.id)

    answers = (late.get(drop.path), drop.claim(late), drop.enter(late), drop.enter(early))
    assert [one.status_code for one in answers] == [404, 404, 404, 200]


def test_a_run_that_is_repeated_at_once_gives_one_drop_and_no_error(market):
    sender = market.buyer(1000)

    answers = together(*[lambda: sender.post("/api/jobs/run", RUN, key="once")] * 4)

    assert (len({ok(one, 201)["id"] for one in answers}), sender.money()[0]) == (1, 700)
