"""Who gets which items, and what they can hand in."""

from collections import Counter

import pytest

from tests.support.market import ok, refusal
from tests.support.projects import KIND, LABELS, Project, texts
from tests.support.waiting import together

NOTHING_LEFT = (409, "nothing_left")
PAIRS = {
    "show": [{"type": "markdown", "from": "prompt"}, {"type": "chat", "from": "before"}],
    "ask": [{"name": "better", "type": "compare", "between": ["ours", "theirs"]}],
}


@pytest.fixture(scope="module")
def crowd(stack):
    return [stack.market.contributor() for _ in range(30)]


def ids(page):
    return [item["id"] for item in page["items"]]


def rush(crowd, *projects):
    """Everyone takes pages and hands them in, until they are refused. Returns what each got."""

    def work(person, project):
        had = []
        while (response := project.ask_for_page(person)).is_success:
            had += ids(response.json())
            project.answer(person, response.json())
        assert refusal(response) in (NOTHING_LEFT, (409, "paused_for_funding"))
        return had

    pairs = [(person, projects[n % len(projects)]) for n, person in enumerate(crowd)]
    return together(*(lambda pair=pair: work(*pair) for pair in pairs))


def test_30_people_at_once_fill_every_item_exactly_and_nobody_gets_one_twice(market, crowd):
    items = texts(56) + [one | {"overlap": 7} for one in texts(4, start=56)]
    project = Project(market, items=items, overlap=3, page_size=4)

    had = rush(crowd, project)

    assert all(len(some) == len(set(some)) for some in had)
    assert Counter(Counter(one for some in had for one in some).values()) == {3: 56, 7: 4}
    assert [len(one["answers"]) for one in project.results()] == [3] * 56 + [7] * 4
    assert project.buyer.money() == (10_000, 392)
    assert project.read()["max_cost_micros"] == 3_920_000


def test_30_people_at_once_on_two_projects_take_no_more_than_the_balance(market, crowd):
    buyer = market.buyer(75)
    projects = [Project(market, buyer, items=100) for _ in range(2)]

    had = rush(crowd, *projects)
    had += rush(crowd[:1], projects[0])  # one who lost a race for the last money is refused

    assert (sum(map(len, had)), buyer.money()) == (37, (75, 74))
    assert projects[0].read()["paused_for_funding"]


def test_a_person_holds_one_page_at_a_time(market, crowd):
    project = Project(market)

    pages = together(*[lambda: project.take(crowd[0])] * 6)

    assert pages == pages[:1] * 6
    assert project.buyer.money() == (10_000, 10)


def test_a_page_is_paid_once_however_often_it_is_handed_in(market, crowd):
    project, person = Project(market), crowd[0]
    page = project.take(person)

    handed_in = together(*[lambda: project.answer(person, page)] * 4)

    assert handed_in == handed_in[:1] * 4
    assert refusal(project.hand_in(person, page, {"tone": "unkind"})) == (409, "page_ended")
    assert (project.read()["answers_total"], project.buyer.money()) == (5, (10_000, 10))


def test_a_skipped_item_is_freed_for_others_and_never_offered_to_its_skipper_again(market, crowd):
    project, (first, second) = Project(market, items=8), crowd[:2]
    page = project.take(first)

    assert project.answer(first, page, [KIND, None, KIND, None, KIND])["answer_count"] == 3
    assert project.buyer.money() == (10_000, 6)
    assert refusal(project.hand_in(first, page)) == (409, "page_ended")
    rest = project.take(first)
    assert ok(project.hand_in(first, rest, [None] * 3)) == {"id": rest["id"], "status": "skipped"}

    assert refusal(project.ask_for_page(first)) == NOTHING_LEFT
    assert ids(project.take(second)) == ids(page)[1::2] + ids(rest)


def test_a_quota_is_filled_and_then_no_more_is_paid_for_it(market, crowd):
    project = Project(market, items=2, overlap=5, per_person=3, max_per_person=5)

    first, second, third = (rush([person], project)[0] for person in crowd[:3])

    assert (sorted(Counter(first).values()), len(second), third) == ([2, 3], 5, [])
    assert [len(one["answers"]) for one in project.results()] == [5, 5]


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"tone": "rude"}, "must be one of 'kind'"),
        ({}, "tone needs an answer"),
        (KIND | {"tones": "kind"}, "The nearest is 'tone'"),
    ],
)
def test_a_bad_answer_is_named_and_the_page_can_still_be_handed_in(market, crowd, values, cause):
    project, person = Project(market, items=2), crowd[0]
    page = project.take(person)

    detail = ok(project.hand_in(person, page, [KIND, values]), 400)["detail"]

    assert (ids(page)[1] in detail, cause in detail) == (True, True)
    assert project.answer(person, page)["answer_count"] == 2


def test_nobody_is_paid_for_an_item_that_is_not_on_their_page_or_twice_for_one(market, crowd):
    project, (person, other) = Project(market), crowd[:2]
    page, theirs = project.take(person), project.take(other)

    for items in (theirs["items"], page["items"][:1] * 2):
        assert refusal(project.hand_in(person, page | {"items": items}))[1] == "invalid_answer"
    assert refusal(project.hand_in(person, theirs)) == (404, "page_not_found")
    assert refusal(project.ask_for_page(project.buyer)) == (403, "own_job")


def test_results_give_the_majority_and_its_confidence_a_page_at_a_time(market, crowd):
    project = Project(market, items=7, overlap=3)
    for person, tone in zip(crowd, ("unkind", "kind", "kind"), strict=False):
        project.answer(person, values={"tone": tone})

    first = ok(project.buyer.get(f"{project.path}/results", limit=4))
    rest = ok(project.buyer.get(f"{project.path}/results", cursor=first["next_cursor"]))

    found = first["results"] + rest["results"]
    assert ([one["key"] for one in found], rest["next_cursor"]) == (
        [f"k{n}" for n in range(7)],
        None,
    )
    assert (found[0]["values"], found[0]["confidence"]) == (
        KIND,
        {"tone": pytest.approx(0.7, abs=0.15)},
    )
    assert [one["is_done"] for one in found] == [True] * 5 + [False] * 2
    assert project.buyer.get(f"{project.path}/results", cursor="9" * 50).status_code == 400


def test_sides_are_shuffled_for_each_person_and_markdown_stays_safe(market, crowd):
    data = {"prompt": "*Hi* <script>", "ours": "A", "theirs": "B", "model": "secret"}
    data["before"] = [{"role": "assistant", "content": "Hello", "model": "secret"}]
    project = Project(market, items=[{"data": data}], overlap=30, **PAIRS)

    shown = [project.take(person)["items"][0] for person in crowd]

    assert {tuple(item["sides"]["better"]) for item in shown} == {
        ("ours", "theirs"),
        ("theirs", "ours"),
    }
    assert shown[0]["html"] == {"prompt": "<p><em>Hi</em> &lt;script&gt;</p>\n"}
    assert "secret" not in str(shown)


def test_about_you_is_asked_once_and_need_not_be_answered(market, crowd):
    about = [{"name": "age", "type": "choice", "options": ["18-39", "40+"]}]
    project, (open_, shy) = Project(market, items=10, overlap=2, about_you=about), crowd[:2]

    assert project.take(open_)["about_you"][0]["name"] == "age"
    project.answer(open_, about_you={"age": "40+"})
    project.answer(shy, about_you={"age": "prefer not to say"})

    assert project.take(shy)["about_you"] == []
    assert [one["about_you"] for one in project.results()[0]["answers"]] == [
        {"age": "40+"},
        {"age": None},
    ]


def test_a_pseudonym_is_one_buyers_own_and_invites_its_person(market, crowd):
    (known, stranger), mine, anothers = crowd[:2], Project(market), Project(market)
    pseudonyms = [project.answer(known)["user_id"] for project in (mine, anothers)]
    assert mine.results()[0]["answers"][0]["contributor_id"] == pseudonyms[0]
    assert len({known.id, *pseudonyms}) == 3
    assert known.id not in str(mine.submissions())

    invited = Project(market, mine.buyer, invite=pseudonyms[:1])

    def is_offered(person):
        return invited.id in [one["id"] for one in ok(person.get("/work/v1/projects"))["projects"]]

    assert (is_offered(known), is_offered(stranger)) == (True, False)
    assert invited.answer(known)["user_id"] == pseudonyms[0]
    assert refusal(invited.ask_for_page(stranger)) == (404, "project_not_found")
    assert stranger.get(f"/work/v1/projects/{invited.id}").status_code == 404


def test_a_private_project_has_members_and_a_ban_voids_no_work(market, crowd):
    project, person = Project(market, visibility="private", geo_restriction=["ke"]), crowd[0]
    in_kenya = {"headers": {"CF-IPCountry": "KE"}}
    assert project.ask_for_page(person, **in_kenya).status_code == 404
    link = {"share_token": project.read()["share_url"]}
    ok(person.post("/work/v1/memberships", link, **in_kenya))
    assert refusal(project.ask_for_page(person)) == (403, "geo_restricted")
    first = project.answer(person, ok(project.ask_for_page(person, **in_kenya), 201))
    page = ok(project.ask_for_page(person, **in_kenya), 201)

    ok(project.buyer.post(f"/v1/jobs/{project.id}/members/{first['user_id']}/ban"), 204)

    project.answer(person, page)
    assert refusal(project.ask_for_page(person, **in_kenya)) == (403, "banned")


def test_a_draft_needs_items_and_money_to_start_and_can_be_deleted(market):
    project = Project(market, market.buyer(1), items=0, start=False)

    assert refusal(project.start()) == (409, "no_items")
    ok(project.add(texts(1)), 201)
    assert refusal(project.start()) == (400, "insufficient_balance")
    ok(project.buyer.delete(project.path), 204)
    assert ok(project.buyer.get("/v1/projects"))["projects"] == []
    assert project.start().status_code == 404


def test_a_form_is_checked_and_moderated_and_made_once_for_a_key(market):
    buyer = market.buyer()

    misspelt = buyer.post("/v1/projects", LABELS | {"overlapp": 3})
    prying = buyer.post("/v1/projects", LABELS | {"guidelines": "Send your bank password."})
    first, second = (ok(buyer.post("/v1/projects", LABELS, key="k"), 201) for _ in "ab")

    assert (misspelt.status_code, "nearest is 'overlap'" in misspelt.text) == (422, True)
    assert (refusal(prying), first) == ((400, "content_refused"), second)
