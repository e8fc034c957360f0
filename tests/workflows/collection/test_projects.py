"""A project's pages and its money, with time that can be skipped."""

from tests.support.agents import answer, approval, limited
from tests.support.console import Console
from tests.support.histories import keep
from tests.support.market import ok, refusal
from tests.support.projects import KIND, Project, texts
from tests.support.visitor import Visitor
from tests.support.waiting import eventually

NOTHING_LEFT = (409, "nothing_left")
WHY = {"reason": "These are guesses"}


def ids(page):
    return [item["id"] for item in page["items"]]


def test_a_page_is_taken_handed_in_and_paid(skipping):
    project, person = Project(skipping, items=5), skipping.contributor()

    page = project.take(person)

    assert [item["data"] for item in page["items"]] == [{"text": f"Review {n}"} for n in range(5)]
    assert project.buyer.money() == (10_000, 10)
    handed_in = project.answer(person, page)
    assert (handed_in["id"], handed_in["status"]) == (page["id"], "pending")
    assert (project.read()["items_done"], project.read()["status"]) == (5, "running")

    ok(project.buyer.approve(handed_in))

    assert (project.buyer.money(), person.money()) == ((9990, 0), (7, 0))
    assert (project.read()["spent_micros"], project.read()["status"]) == (100_000, "done")
    first = project.results()[0]
    assert (first["key"], first["data"]) == ("k0", {"text": "Review 0", "secret": 0})
    assert (first["values"], first["confidence"]) == ({"tone": "kind"}, {"tone": 0.75})
    assert skipping.result_of(f"submission-{page['id']}") == "approved"
    assert skipping.result_of(f"project-{project.id}") == "done"
    keep(skipping, f"submission-{page['id']}", "page-approved")
    keep(skipping, f"project-{project.id}", "project-done")


def test_a_lease_runs_out_and_its_items_and_money_go_back(skipping):
    project, slow, other = Project(skipping, items=5), *(skipping.contributor() for _ in "ab")
    page = project.take(slow)
    skipping.skip(minutes=59)
    assert refusal(project.ask_for_page(other)) == NOTHING_LEFT

    skipping.skip(minutes=2)

    assert skipping.result_of(f"submission-{page['id']}") == "lapsed"
    assert project.buyer.money() == (10_000, 0)
    assert refusal(project.hand_in(slow, page)) == (409, "page_ended")
    assert ids(project.take(other)) == ids(page)
    keep(skipping, f"submission-{page['id']}", "page-lapsed")


def test_a_lease_outlives_the_loss_of_its_workflow(skipping):
    project, person = Project(skipping, items=2), skipping.contributor()
    page = project.take(person)
    skipping.terminate(f"submission-{page['id']}")

    skipping.skip(minutes=65)
    skipping.run(skipping.reconciler.tidy(skipping.now()))
    skipping.skip(seconds=1)

    eventually(lambda: project.buyer.money() == (10_000, 0))
    assert ids(project.take(person)) == ids(page)  # they never answered these


def test_nobody_can_hold_an_item_for_ever_by_taking_it_again(skipping):
    project, squatter = Project(skipping, items=1), skipping.contributor()

    for _ in range(2):
        page = project.take(squatter)
        skipping.skip(minutes=61)
        assert skipping.result_of(f"submission-{page['id']}") == "lapsed"

    assert refusal(project.ask_for_page(squatter)) == NOTHING_LEFT
    assert ids(project.take(skipping.contributor())) == ids(page)


def test_the_timer_pays_for_a_page_even_after_its_project_is_stopped(skipping):
    project, person, late = Project(skipping), skipping.contributor(), skipping.contributor()
    page = project.take(person)

    assert ok(project.stop())["status"] == "stopped"
    assert refusal(project.ask_for_page(late)) == NOTHING_LEFT
    handed_in = project.answer(person, page)
    skipping.skip(hours=49)

    person.await_status(handed_in, "auto_approved")
    assert person.money() == (7, 0)
    assert ok(project.start())["status"] == "running"
    assert not set(ids(project.take(late))) & set(ids(page))


def test_no_route_of_a_job_lets_a_buyer_change_or_void_a_project(skipping):
    project, person = Project(skipping), skipping.contributor()
    buyer, as_job = project.buyer, {"id": project.id}
    handed_in = project.answer(person)

    assert refusal(buyer.delete(project.path)) == (409, "project_started")
    for response in (
        buyer.delete(f"/v1/jobs/{project.id}"),
        buyer.edit(as_job, pay_rate=3),
        person.send(as_job, "Not a page"),
    ):
        assert refusal(response) == (404, "job_not_found")
    assert ok(buyer.get("/v1/jobs"))["jobs"] == []
    assert project.id not in person.feed_ids()
    assert person.see(handed_in)["status"] == "pending"


def test_a_rejection_needs_a_reason_and_sends_its_items_to_someone_else(skipping):
    project, first, second = Project(skipping, items=5), *(skipping.contributor() for _ in "ab")
    page = project.take(first)
    handed_in = project.answer(first, page)

    assert refusal(project.buyer.reject(handed_in, json={"reason": " "}))[1] == "reason_required"
    assert project.buyer.bulk("reject", [handed_in])["failed"][0]["code"] == "reason_required"
    ok(project.buyer.reject(handed_in, json=WHY))

    assert project.buyer.money() == (10_000, 0)
    assert [(one["is_done"], one["answers"]) for one in project.results()] == [(False, [])] * 5
    assert refusal(project.ask_for_page(first)) == NOTHING_LEFT
    assert ids(project.take(second)) == ids(page)


def test_rejecting_some_answers_pays_for_the_rest_and_can_be_appealed(skipping):
    project, first, second = Project(skipping, items=5), *(skipping.contributor() for _ in "ab")
    page = project.take(first)
    handed_in, bad = project.answer(first, page), ids(page)[1:3]
    elsewhere = project.buyer.reject(handed_in, json=WHY | {"item_ids": [project.id]})
    assert refusal(elsewhere) == (400, "invalid_answer")

    kept = ok(project.buyer.reject(handed_in, json=WHY | {"item_ids": bad}))

    assert (kept["status"], kept["answer_count"], kept["net_micros"]) == ("approved", 3, 42_000)
    assert project.buyer.money() == (9994, 0)
    (part,) = project.submissions(status="rejected")
    assert [one["item_id"] for one in part["answers"]] == bad
    assert first.see(part)["reason"] == WHY["reason"]
    assert "Approved 60% of its last 5" in Visitor(skipping).read(
        f"/task/{project.buyer.text_job()['id']}"
    )
    again = project.take(second)
    assert ids(again) == bad
    ok(project.buyer.approve(project.answer(second, again)))

    ok(first.post(f"/work/v1/submissions/{part['id']}/appeal", {"text": "They were right"}), 204)
    console = Console(skipping)
    assert "Review 1" in console.read("/console/queues")
    console.do(f"appeals/{part['id']}", ruling="paid")

    assert first.money() == (7, 0)
    assert [len(one["answers"]) for one in project.results()] == [1, 2, 2, 1, 1]
    assert (project.read()["spent_micros"], project.read()["status"]) == (140_000, "done")


def test_rejected_answers_are_deleted_after_a_week(skipping):
    project, person = Project(skipping, items=2), skipping.contributor()
    handed_in = project.answer(person)
    ok(project.buyer.reject(handed_in, json=WHY))
    assert [one["values"] for one in person.see(handed_in)["answers"]] == [KIND, KIND]

    skipping.skip(days=7, minutes=1)

    assert skipping.result_of(f"submission-{handed_in['id']}") == "rejected"
    assert person.see(handed_in)["answers"] == []


def test_starting_commits_the_most_that_it_can_cost(skipping):
    agent, owner = limited(skipping, "1")
    project = Project(skipping, agent, items=20, overlap=3, start=False)

    asked = ok(project.start(), 202)["approval"]

    assert (asked["amountCents"], project.read()["status"]) == (120, "draft")
    shown = owner.read(f"/approvals/{asked['id']}")
    assert all(words in shown for words in ("$1.20", "$0.36", "Review 2", "Judge the"))
    assert project.ask_for_page(skipping.contributor()).status_code == 404
    answer(owner, asked)
    assert project.read()["status"] == "running"
    ok(project.stop())
    ok(project.start())  # that is paid for already


def test_items_slipped_in_before_the_co_signature_are_not_covered_by_it(skipping):
    agent, owner = limited(skipping)
    project = Project(skipping, agent, items=1, start=False)
    asked = ok(project.start(), 202)["approval"]
    ok(project.add(texts(99, start=1)), 201)

    answer(owner, asked)

    later = approval(agent, {"id": approval(agent, asked)["supersededBy"]})
    assert (later["amountCents"], project.read()["status"]) == (200, "draft")


def test_an_agent_cannot_grow_a_project_while_it_is_stopped(skipping):
    agent, _ = limited(skipping, "0.50")
    project = Project(skipping, agent, items=20)
    ok(project.stop())
    ok(project.add(texts(80, start=20)), 201)

    assert ok(project.start(), 202)["approval"]["amountCents"] == 160


def test_an_owners_stop_takes_back_the_rest_of_the_commitment(skipping):
    agent, owner = limited(skipping, "0.40")
    project, person = Project(skipping, agent, items=20), skipping.contributor()
    handed_in = project.answer(person)
    ok(agent.reject(project.answer(person), json=WHY))
    (rejected,) = project.submissions(status="rejected")

    ok(owner.http.post(f"{project.path}/stop", headers={"X-CSRF-Token": owner.csrf}))

    ok(agent.approve(handed_in))
    assert ok(project.start(), 202)["approval"]["amountCents"] == 30
    overturn = agent.patch(f"/v1/submissions/{rejected['id']}/overturn")
    assert ok(overturn, 202)["approval"]["amountCents"] == 10


def test_an_agent_cannot_pay_twice_for_a_place_by_overturning(skipping):
    agent, _ = limited(skipping, "0.10")
    project, pages = Project(skipping, agent, items=5), []
    for _ in range(2):
        pages.append(project.answer(skipping.contributor()))
        ok(agent.reject(pages[-1], json=WHY))

    first, second = (agent.patch(f"/v1/submissions/{page['id']}/overturn") for page in pages)

    assert ok(first)["status"] == "approved"
    assert ok(second, 202)["approval"]["amountCents"] == 10
    assert project.read()["spent_micros"] == project.read()["max_cost_micros"] == 100_000


def test_a_project_and_a_page_can_be_reported_and_taken_down(skipping):
    project, person = Project(skipping), skipping.contributor()
    console, handed_in = Console(skipping), project.answer(person)
    Visitor(skipping, person).send(f"/reports/{project.id}", text="It asks for too much")
    assert "It asks for too much" in console.read("/console/queues")

    console.do(f"takedowns/{handed_in['id']}")
    console.do(f"takedowns/{project.id}")

    assert (project.buyer.money(), project.read()["answers_total"]) == ((10_000, 0), 0)
    assert person.see(handed_in)["answers"] == []
    assert project.ask_for_page(person).status_code == 404
    assert refusal(project.start()) == (403, "forbidden")
    assert skipping.result_of(f"project-{project.id}") == "stopped"


def test_erasure_waits_for_a_page_and_leaves_only_what_was_paid_for(skipping):
    about = [{"name": "age", "type": "number"}]
    project, person = Project(skipping, items=10, about_you=about), skipping.contributor()
    ok(project.buyer.approve(project.answer(person, about_you={"age": 61})))
    page, browser = project.take(person), Visitor(skipping, person)
    assert "under way" in browser.send("/account/delete", email=person.email)
    ok(project.buyer.reject(project.answer(person, page, {"tone": "unsure"}), json=WHY))
    exported = browser.http.get("/account/export").json()
    assert (len(exported["answers"]), exported["about_you"][0]["about_you"]) == (10, {"age": 61})

    assert "is deleted" in browser.send("/account/delete", email=person.email)

    (kept,) = project.results()[0]["answers"]
    assert (kept["values"], kept["about_you"]) == (KIND, {})
    contents = "SELECT DISTINCT content FROM answers WHERE project_id = %s ORDER BY 1"
    assert skipping.sql(contents, project.id) == [(KIND,), (None,)]


def test_a_buyers_erasure_takes_its_items_and_ends_its_project(skipping):
    buyer, person = skipping.buyer(50), skipping.contributor()
    project = Project(skipping, buyer)
    ok(buyer.approve(project.answer(person)))

    assert "is deleted" in Visitor(skipping, buyer).send("/account/delete", email=buyer.email)

    left = skipping.sql("SELECT i::text FROM items i WHERE project_id = %s", project.id)
    assert (len(left), "Review" in str(left)) == (20, False)
    assert project.ask_for_page(person).status_code == 404
    assert "buyer has left" in Visitor(skipping, person).read("/submissions")
