"""A buyer lists its contributors, invites some, and blocks others."""

import uuid

from tests.support.clients import connected
from tests.support.contributors import Worker, listed
from tests.support.drops import Drop
from tests.support.mailboxes import alias_of, aliases
from tests.support.market import ok, refusal
from tests.support.projects import KIND, Project, texts
from tests.support.scored import Job
from tests.support.visitor import Visitor

BLOCKED = (403, "blocked")
FEEDS = ("jobs", "memberships", "projects", "scored-jobs", "drops")


def totals(record):
    return record["answers_paid"], record["answers_rejected"], record["earned_micros"]


def offered(person):
    return "".join(person.get(f"/work/v1/{feed}").text for feed in FEEDS)


def test_a_record_follows_every_decision_over_projects_and_aliases(skipping):
    older, newer = aliases(skipping)
    first = Worker(skipping, person=newer)
    second, buyer = Worker(skipping, first.buyer, older), first.buyer
    assert (first.id, totals(first.record())) == (second.id, (0, 0, 0))

    ok(buyer.reject(first.page, json={"reason": "Guesses"}))
    [shown] = second.project.submissions()
    two = [answer["item_id"] for answer in shown["answers"][:2]]
    ok(buyer.reject(second.page, json={"reason": "Guesses", "item_ids": two}))
    assert totals(first.record()) == (3, 7, 42_000)
    ok(buyer.patch(f"/v1/submissions/{first.page['id']}/overturn"))

    assert totals(first.record()) == (8, 2, 112_000)
    assert totals(first.record(project_id=first.project.id)) == (5, 0, 70_000)
    assert not {older.id, newer.id} & set(map(str, first.record().values()))
    stranger = skipping.buyer()
    assert listed(stranger) == []
    assert stranger.get("/v1/contributors", project_id=first.project.id).status_code == 404
    assert Worker(skipping, stranger, older).id != first.id


def test_the_list_has_accuracy_on_gold_and_is_paged(skipping):
    items = texts(30) + [one | {"gold": KIND} for one in texts(10, start=30)]
    gold = {"share": 0.5, "min_answers": 5}
    good = Worker(skipping, items=items, page_size=10, gold=gold)
    poor = good.project.answer(skipping.contributor(), values={"tone": "unkind"})["user_id"]
    untested = Worker(skipping, good.buyer).id

    start = ok(good.buyer.get("/v1/contributors", limit=2))
    rest = ok(good.buyer.get("/v1/contributors", limit=2, cursor=start["next_cursor"]))

    everyone = start["contributors"] + rest["contributors"]
    assert (len(everyone), rest["next_cursor"]) == (3, None)
    assert {one["contributor_id"]: (one["accuracy"], one["is_barred"]) for one in everyone} == {
        good.id: (1, False),
        poor: (0, True),
        untested: (None, False),
    }
    assert listed(good.buyer, min_accuracy=0.9) == [good.record()]
    for wrong in ({"min_accuracy": "nan"}, {"min_accuracy": 2}, {"cursor": "x"}, {"limit": 0}):
        assert good.buyer.get("/v1/contributors", **wrong).status_code in (400, 422)


def test_someone_who_is_invited_later_sees_the_project_from_any_alias(skipping):
    first = Worker(skipping)
    second, buyer = Worker(skipping, first.buyer), first.buyer
    project, alias = Project(skipping, buyer, invite=[first.id]), alias_of(skipping, second.person)

    def invite(*ids, to=project):
        return buyer.post(f"{to.path}/invitations", {"contributor_ids": ids})

    assert refusal(invite(second.id, str(uuid.uuid4()))) == (404, "contributor_not_found")
    assert refusal(invite(second.id, to=first.project)) == (409, "not_by_invitation")
    assert project.id not in offered(alias)

    assert ok(invite(second.id, first.id, second.id)) == {"contributor_ids": [first.id, second.id]}

    cards = {one["id"]: one["is_invited"] for one in ok(alias.get("/work/v1/projects"))["projects"]}
    assert (cards[project.id], cards[first.project.id]) == (True, False)
    assert "You are invited" in Visitor(skipping, alias).read("/projects")
    assert project.answer(alias)["user_id"] == second.id
    assert project.ask_for_page(skipping.contributor()).status_code == 404


def test_someone_who_is_invited_later_can_check_answers(skipping):
    first = Worker(skipping)
    second = Worker(skipping, first.buyer)
    terms = {"ask": [{"name": "reply", "type": "text"}], "check": {"pay_micros": 1000}}
    project = Project(skipping, first.buyer, items=1, invite=[first.id], **terms)
    project.answer(first.person, values={"reply": "Thank you"})
    assert "Check answers" not in second.person.get("/work/v1/projects", limit=2).text

    ok(first.buyer.post(f"{project.path}/invitations", {"contributor_ids": [second.id]}))

    assert "Check answers" in second.person.get("/work/v1/projects", limit=2).text


def test_a_block_hides_every_kind_of_job_from_the_whole_mailbox_until_it_is_lifted(skipping):
    drop = Drop(skipping)
    worker, buyer = Worker(skipping, drop.sender), drop.sender
    job, private = buyer.text_job(pay_rate=5), buyer.text_job(pay_rate=5, visibility="private")
    scored, anothers = Job(skipping, buyer), skipping.buyer().text_job()
    ok(worker.person.join(private))
    ids = {"jobs": job["id"], "projects": worker.project.id}
    ids |= {"scored-jobs": str(scored.id), "drops": drop.id}

    block = worker.block()

    assert (worker.block(), worker.record()["is_blocked"]) == (block, True)
    assert ok(buyer.get("/v1/blocks"))["blocks"] == [block]
    for person in (worker.person, alias_of(skipping, worker.person)):
        visitor, seen = Visitor(skipping, person), offered(person)
        seen += "".join(visitor.http.get(f"/{p}").text for p in ("feed", "scored", "drops"))
        assert [one for one in (*ids.values(), private["id"]) if one in seen] == []
        assert anothers["id"] in seen
        tries = [person.get(f"/work/v1/{kind}/{one}") for kind, one in ids.items()]
        tries += [person.send(job), person.join(private), worker.project.ask_for_page(person)]
        tries += [scored.accept(person), drop.claim(person), drop.enter(person)]
        assert [refusal(one) for one in tries] == [BLOCKED] * 10
    for one in ids.values():
        assert "Thank you" in visitor.send(f"/reports/{one}", text="Unfair")

    ok(buyer.delete(f"/v1/blocks/{worker.id}"), 204)

    seen = offered(worker.person)
    assert all(one in seen for one in (*ids.values(), private["id"]))
    worker.person.submit(job)


def test_a_block_voids_nothing_that_was_taken(skipping):
    drop = Drop(skipping)
    worker, buyer = Worker(skipping, drop.sender), drop.sender
    person, project, scored = worker.person, worker.project, Job(skipping, buyer)
    page, slot, claim = project.take(person), scored.slot(person), drop.claim(person).json()

    worker.block()

    for path in (f"/projects/{project.id}", f"/scored/{scored.id}", f"/drops/{drop.id}"):
        assert Visitor(skipping, person).http.get(path).status_code == 200
    assert project.take(person)["id"] == page["id"]
    assert drop.claim(person).json() == claim  # it is not renewed
    ok(buyer.approve(project.answer(person, page)))
    ok(slot.send(), 201)
    ok(drop.enter(person))
    ok(buyer.reject(worker.page, json={"reason": "No"}))
    assert person.post(
        f"/work/v1/submissions/{worker.page['id']}/appeal", {"text": "Why?"}
    ).is_success
    assert totals(worker.record()) == (5, 5, 70_000)
    assert refusal(project.ask_for_page(person)) == BLOCKED


def test_a_collection_jobs_sender_is_blocked_or_paid_without_losing_their_pseudonym(skipping):
    worker = Worker(skipping)
    buyer, person = worker.buyer, worker.person
    sent, later = (person.submit(buyer.text_job()) for _ in range(2))

    block = ok(buyer.post("/v1/blocks", {"submission_id": sent["id"]}), 201)
    bonus = ok(worker.bonus(contributor_id=None, submission_id=sent["id"]), 201)

    assert ok(buyer.post("/v1/blocks", {"submission_id": later["id"]}), 201) == block
    assert refusal(worker.project.ask_for_page(person)) == BLOCKED
    assert (block["contributor_id"], bonus["contributor_id"], person.money()[0]) == (None, None, 70)
    assert (worker.record()["is_blocked"], worker.record()["bonus_count"]) == (False, 0)
    assert skipping.buyer().post("/v1/blocks", {"submission_id": sent["id"]}).status_code == 404
    by_page = ok(buyer.post("/v1/blocks", {"submission_id": worker.page["id"]}), 201)
    assert by_page["contributor_id"] == worker.id


def test_deleting_the_account_sheds_no_block(skipping):
    worker = Worker(skipping)
    alias, person = alias_of(skipping, worker.person), worker.person
    ok(worker.buyer.approve(worker.page))
    worker.block()

    assert "is deleted" in Visitor(skipping, person).send("/account/delete", email=person.email)
    skipping.sql("UPDATE accounts SET mailbox = NULL WHERE id = %s", person.id)  # 30 days on

    assert refusal(worker.project.ask_for_page(alias)) == BLOCKED


def test_two_tools_do_all_of_it(skipping):
    worker = Worker(skipping)
    project = Project(skipping, worker.buyer, invite=[str(uuid.uuid4())])
    named = {"contributorIds": [worker.id]}

    with connected(f"{skipping.url}/mcp?toolsets=contributors") as call:

        def manage(action, **arguments):
            return call("manage_contributors", action=action, token=worker.buyer.key, **arguments)

        assert set(call.tools()) == {"list_contributors", "manage_contributors"}
        bonus = {"amountMicros": 5000, "reason": "Good", "idempotencyKey": "k"}
        paid = [manage("bonus", **named, **bonus) for _ in range(2)]
        assert manage("list_bonuses")["bonuses"] * 2 == paid
        assert worker.id in manage("invite", **named, projectId=project.id)["contributor_ids"]
        assert [manage("block", **named)] == manage("list_blocks")["blocks"]
        manage("unblock", **named)
        assert call("list_contributors", token=worker.buyer.key)["contributors"] == [
            worker.record()
        ]
        assert "Name one" in call.attempt("manage_contributors", action="block").content[0].text
    assert not worker.record()["is_blocked"]
