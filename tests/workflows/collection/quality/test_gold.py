"""Gold items: who is barred, what is paid with nobody watching, and gold that is itself wrong."""

from tests.support.agents import limited, updates
from tests.support.console import Console
from tests.support.histories import keep
from tests.support.mailboxes import alias_of
from tests.support.market import ok, refusal
from tests.support.projects import Project
from tests.support.quality import FIRST_GOLD, GOLD, Guarded, gold, number_of, right, work, wrong

BARRED = (403, "barred")


def labels(project):
    return {one["key"]: one["values"] for one in project.results() if one["role"] == "work"}


def statuses(person, pages):
    return [person.see(page)["status"] for page in pages]


def test_gold_is_mixed_in_and_nothing_tells_it_apart(skipping):
    project = Guarded(skipping, items=work(60) + gold(40), review="manual")
    person, places, seen = skipping.contributor(), set(), []
    task_path = f"/work/v1/projects/{project.id}"

    for _ in range(8):
        page = project.take(person)
        are_gold = [number_of(item) >= FIRST_GOLD for item in page["items"]]
        assert sum(are_gold) == 2
        assert (
            len({str(item | {"id": 0, "data": list(item["data"])}) for item in page["items"]}) == 1
        )
        assert ok(person.get(task_path))["answers_left"] == 100
        places |= {place for place, is_gold in enumerate(are_gold) if is_gold}
        seen += map(number_of, page["items"])
        own = person.see(project.answer(person, page, [right(number_of(i)) for i in page["items"]]))
        assert {key for answer in own["answers"] for key in answer} == {"item_id", "values"}

    assert len(places) > 2
    assert len(seen) == len(set(seen))
    assert project.read()["pending_count"] == 8  # review is manual


def test_a_newcomers_pages_wait_for_the_trial_and_are_then_paid_as_they_come(skipping):
    project, person = Guarded(skipping), skipping.contributor()
    [first] = project.do(person)
    skipping.await_relay()
    assert statuses(person, [first]) == ["pending"]

    [second] = project.do(person)
    for page in (first, second):
        person.await_status(page, "approved")
    project.finish(person)

    done = project.await_status("done")
    assert done["items_done"] == done["items_total"] == 20
    assert done["spent_micros"] == 20 * 20_000 <= done["max_cost_micros"]
    assert labels(project) == {f"k{n}": right(n) for n in range(12)}
    assert skipping.result_of(f"submission-{first['id']}") == "approved"
    keep(skipping, f"submission-{first['id']}", "page-approved-by-gold")


def test_a_guesser_is_barred_and_unpaid_and_their_items_are_asked_again(skipping):
    project, guesser, careful = Guarded(skipping), skipping.contributor(), skipping.contributor()

    pages = project.do(guesser, wrong, pages=2)

    assert refusal(project.ask_for_page(guesser)) == BARRED
    assert refusal(project.ask_for_page(alias_of(skipping, guesser))) == BARRED
    assert project.id not in str(ok(guesser.get("/work/v1/projects")))
    assert not any(one["answers"] for one in project.results())
    for page in pages:
        guesser.await_status(page, "rejected")
    assert "0 of 4 answers of yours were right" in guesser.see(pages[0])["reason"]
    project.finish(careful)
    assert project.await_status("done")["spent_micros"] == 20 * 20_000
    assert labels(project) == {f"k{n}": right(n) for n in range(12)}
    assert guesser.money() == (0, 0)

    ok(guesser.post(f"/work/v1/submissions/{pages[0]['id']}/appeal", {"text": "Unfair"}), 204)
    Console(skipping).do(f"appeals/{pages[0]['id']}", ruling="paid")
    assert guesser.money() == (7, 0)
    assert labels(project) == {f"k{n}": right(n) for n in range(12)}


def test_aliases_share_one_trial(skipping):
    project, first = Guarded(skipping), skipping.contributor()
    second = alias_of(skipping, first)

    [page] = project.do(first, wrong)
    project.do(second, wrong)

    assert refusal(project.ask_for_page(first)) == BARRED
    first.await_status(page, "rejected")


def test_someone_who_turns_to_guessing_keeps_their_pay_but_not_their_say(skipping):
    project = Guarded(skipping, items=work(12) + gold(12))
    turncoat, careful = skipping.contributor(), skipping.contributor()
    most = project.read()["max_cost_micros"]
    for page in project.do(turncoat, pages=2):
        turncoat.await_status(page, "approved")

    [page] = project.do(turncoat, wrong)

    assert refusal(project.ask_for_page(turncoat)) == BARRED
    turncoat.await_status(page, "rejected")
    project.finish(careful)
    done = project.await_status("done")
    assert turncoat.money() == (14, 0)
    assert done["spent_micros"] == 30 * 20_000 <= most == done["max_cost_micros"]
    assert all(len(one["answers"]) == 1 for one in project.results() if one["role"] == "work")
    [*_, struck] = project.submissions(status="approved")
    assert struck["user_id"] not in project.buyer.get(f"{project.path}/export", format="csv").text


def test_under_manual_review_a_barred_persons_pages_are_left_to_the_buyer(skipping):
    project = Guarded(skipping, review="manual")
    guesser, careful = skipping.contributor(), skipping.contributor()
    most = project.read()["max_cost_micros"]
    first, second = project.do(guesser, wrong, pages=2)
    assert refusal(project.ask_for_page(guesser)) == BARRED
    [listed, _] = project.submissions()
    assert (
        sorted(str(one.get("is_right")) for one in listed["answers"])
        == ["False"] * 2 + ["None"] * 3
    )

    ok(project.buyer.reject(first, json={"reason": "Guesses"}))
    project.finish(careful)
    skipping.skip(hours=49)

    guesser.await_status(second, "auto_approved")
    assert project.await_status("done")["spent_micros"] == 25 * 20_000 <= most
    assert [len(one["answers"]) for one in project.results()[:12]] == [1] * 12


def test_stopping_short_of_a_verdict_does_not_get_guesses_paid(skipping):
    project, guesser, careful = Guarded(skipping), skipping.contributor(), skipping.contributor()
    [guessed], [meant] = project.do(guesser, wrong), project.do(careful)

    skipping.skip(hours=49)

    guesser.await_status(guessed, "rejected")
    careful.await_status(meant, "auto_approved")
    assert refusal(project.ask_for_page(guesser)) == BARRED


def test_skipping_every_gold_item_is_no_way_round_them(skipping):
    project, person = Guarded(skipping, items=work(40) + gold(4)), skipping.contributor()

    for _ in range(2):
        ok(project.hand_in(person, project.take(person), [None] * 5))

    assert refusal(project.ask_for_page(person)) == (409, "nothing_left")


def test_someone_who_has_had_all_the_gold_can_give_only_so_much_more(skipping):
    terms = {"gold": {"share": 0.1, "min_answers": 2}, "page_size": 50}
    project, person = Guarded(skipping, items=work(300) + gold(2), **terms), skipping.contributor()
    assert "over 20 answers has had every gold item" in project.read()["warnings"][0]

    project.finish(person)

    assert project.read()["answers_total"] == 100


def test_a_page_that_is_left_to_lapse_comes_back_with_the_same_gold(skipping):
    project, person = Guarded(skipping, items=work(12) + gold(50)), skipping.contributor()
    first = project.take(person)

    skipping.skip(minutes=61)

    assert skipping.result_of(f"submission-{first['id']}") == "lapsed"
    assert set(map(number_of, project.take(person)["items"])) == set(map(number_of, first["items"]))


def test_a_buyer_is_told_of_answers_that_were_beyond_the_reserve(skipping):
    terms = {"gold": {"share": 0.02, "min_answers": 6}, "page_size": 100, "review": "manual"}
    project = Guarded(skipping, items=work(400) + gold(10), **terms)
    most = project.read()["max_cost_micros"]

    project.finish(skipping.contributor(), wrong)

    seen = project.read()
    lost = 294 - (seen["answers_wanted"] - 400 - 6)
    assert 90 < lost < 100
    assert f"{lost} answers of barred people" in str(seen["warnings"])
    assert seen["max_cost_micros"] == most


def test_a_newcomer_can_finish_their_trial_when_the_work_runs_out(skipping):
    project, person = Guarded(skipping, items=work(2) + gold(8)), skipping.contributor()

    assert refusal(project.finish(person)) == (409, "nothing_left")

    assert project.await_status("done")["answers_total"] == 2 + GOLD["min_answers"]
    assert refusal(project.ask_for_page(skipping.contributor())) == (409, "nothing_left")


def test_gold_that_good_people_keep_failing_counts_against_nobody(skipping):
    terms = {"share": 0.8, "min_accuracy": 0.9, "min_answers": 4}
    project = Guarded(skipping, items=work(8) + gold(4, mistaken={0}), gold=terms)
    first, second, third = (skipping.contributor() for _ in range(3))
    pages = [project.do(person)[0] for person in (first, second)]
    first.await_status(pages[0], "rejected")
    assert refusal(project.ask_for_page(second)) == BARRED

    pages += project.do(third)

    for person, page in zip((first, second, third), pages, strict=True):
        person.await_status(page, "approved")
    [flagged] = ok(project.buyer.get(f"{project.path}/results", flagged=True))["results"]
    assert (flagged["key"], flagged["is_flagged"]) == ("g0", True)
    assert flagged["values"] == right(FIRST_GOLD)
    assert "1 of the gold items" in str(project.read()["warnings"])
    assert "job.gold_flagged" in str(updates(project.buyer))
    assert project.ask_for_page(first).is_success
    assert FIRST_GOLD not in map(number_of, project.take(skipping.contributor())["items"])


def test_guessers_cannot_get_gold_flagged(skipping):
    project = Guarded(skipping, items=work(20) + gold(4), gold=GOLD | {"share": 0.8})

    for _ in range(4):
        project.do(skipping.contributor(), wrong)

    assert project.read()["flagged_count"] == 0


def test_gold_and_its_reserve_are_committed_before_any_work(skipping):
    agent, _ = limited(skipping, dollars="0.50")
    plain = Project(skipping, agent, items=work(12) + gold(8), start=False)
    guarded = Guarded(skipping, agent, start=False)

    assert plain.read()["max_cost_micros"] == 20 * 20_000
    assert guarded.read()["max_cost_micros"] == (12 + 12) / 0.6 * 20_000
    assert guarded.start().status_code == 202
    assert plain.start().status_code == 200


def test_gold_pays_nobody_out_of_a_buyer_who_is_locked_down(skipping):
    project, person = Guarded(skipping), skipping.contributor()
    [first], page = project.do(person), project.take(person)
    skipping.sql("UPDATE accounts SET is_locked_down = true WHERE id = %s", project.buyer.id)

    second = project.answer(person, page, [right(number_of(item)) for item in page["items"]])
    skipping.skip(hours=1)

    assert statuses(person, [first, second]) == ["pending"] * 2


def test_practice_items_show_their_answer_and_are_never_handed_out(skipping):
    example = {"data": {"text": "Review 77", "secret": 1}, "gold": right(77)}
    project = Guarded(
        skipping, items=[example | {"practice": {"why": "It sneers."}}, *work(2), *gold(4)]
    )
    person = skipping.contributor()

    [shown] = ok(person.get(f"/work/v1/projects/{project.id}"))["practice"]

    assert (shown["data"], shown["right"], shown["why"]) == (
        {"text": "Review 77"},
        right(77),
        "It sneers.",
    )
    project.finish(person)
    assert project.results()[0]["answers"] == []
    without_gold = project.add([{"data": {"text": "Review 5"}, "practice": {"why": "So"}}])
    assert "needs a gold value" in without_gold.json()["detail"]
    too_many = project.add([example | {"practice": {"why": "So"}}] * 20)
    assert "at most 20" in too_many.json()["detail"]
    table = b"Text,Gold.Tone,Practice.Why\nReview 8,kind,It is warm\nReview 9,,\n"
    ok(project.buyer.post(f"{project.path}/items", files={"file": ("a.csv", table)}), 201)
    assert [one["role"] for one in project.results()[-2:]] == ["practice", "work"]


def test_answers_that_came_impossibly_fast_are_flagged_for_the_buyer(skipping):
    project = Guarded(skipping, items=work(200), gold=None, review="manual", page_size=100)
    hasty, slow = skipping.contributor(), skipping.contributor()
    page = project.take(slow)
    project.do(hasty)

    skipping.skip(minutes=2)
    project.answer(slow, page)

    assert [one["answers"][0]["is_too_fast"] for one in project.results()] == [False] * 100 + [
        True
    ] * 100
