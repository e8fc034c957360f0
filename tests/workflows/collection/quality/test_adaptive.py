"""Results that are weighed by what is learnt, and asking again only where they are unsure."""

import csv
import io
import tarfile

from tests.support.connections import transaction
from tests.support.histories import keep
from tests.support.market import refusal
from tests.support.quality import Guarded, right, work, wrong
from tests.support.waiting import eventually

UNGUARDED = {"gold": None, "review": "manual"}


def await_lesson(market, project):
    query = "SELECT FROM projects WHERE id = %s AND NOT needs_learning"
    eventually(lambda: market.sql(query, project.id))


def counts(project):
    return [len(one["answers"]) for one in project.results()]


def test_only_the_items_on_which_people_differ_are_asked_again(skipping):
    overlap = {"min": 2, "max": 4, "confidence": 0.8}
    items = [*work(4), {"data": {"text": "Review 4"}, "overlap": 2}]
    project = Guarded(skipping, items=items, overlap=overlap, **UNGUARDED)
    assert project.read()["max_cost_micros"] == 18 * 20_000

    project.do(skipping.contributor())
    project.do(skipping.contributor(), lambda n: wrong(n) if n in (0, 4) else right(n))

    assert [one["is_done"] for one in project.results()] == [False, True, True, True, True]
    for how in (right, wrong):
        project.do(skipping.contributor(), how)
    assert counts(project) == [4, 2, 2, 2, 2]
    assert refusal(project.ask_for_page(skipping.contributor())) == (409, "nothing_left")
    project.buyer.bulk("approve", project.submissions())
    done = project.read()
    assert (done["status"], done["spent_micros"]) == ("done", 12 * 20_000)
    assert done["max_cost_micros"] == 18 * 20_000


def test_a_guess_is_never_shown_and_people_are_asked_again_where_it_is_wrong(skipping):
    items = [
        one | {"guess": (wrong if n % 10 == 0 else right)(n)} for n, one in enumerate(work(40))
    ]
    project = Guarded(skipping, items=items, overlap={"max": 5}, page_size=40, **UNGUARDED)
    people = [skipping.contributor() for _ in range(5)]
    assert "kind" not in str(project.take(people[0])["items"])

    for person in people:
        project.finish(person)
        await_lesson(skipping, project)

    assert all((count > 1) == (n % 10 == 0) for n, count in enumerate(counts(project)))
    assert [one["values"] for one in project.results()] == [right(n) for n in range(40)]


def test_one_good_record_outweighs_two_poor_ones_in_the_results_and_the_export(skipping):
    known = [{"data": {"text": f"Review {n}"}, "gold": right(n)} for n in range(100, 129)]
    project = Guarded(skipping, items=work(1) + known, overlap=3, page_size=30, **UNGUARDED)
    project.do(skipping.contributor(), lambda n: wrong(n) if n % 2 == 0 else right(n))
    project.do(skipping.contributor(), lambda n: wrong(n) if n % 4 < 2 else right(n))
    project.do(skipping.contributor())
    await_lesson(skipping, project)

    first = project.results()[0]

    assert [one["values"] for one in first["answers"]] == [wrong(0), wrong(0), right(0)]
    assert first["values"] == right(0)
    assert 0.5 < first["confidence"]["tone"] < 0.95
    assert abs(project.read()["krippendorff_alpha"]["tone"]) < 0.2  # two of the three guess
    assert skipping.result_of(f"learning-{project.id}") == "learnt"
    keep(skipping, f"learning-{project.id}", "learning")
    project.buyer.bulk("approve", project.submissions())
    with tarfile.open(
        fileobj=io.BytesIO(project.buyer.get(f"{project.path}/export", format="csv").content)
    ) as tar:
        name = next(one for one in tar.getnames() if "results" in one)
        row = next(csv.DictReader(io.StringIO(tar.extractfile(name).read().decode("utf-8-sig"))))
    assert row["tone"] == "kind"


def test_no_page_waits_for_a_lesson(skipping):
    project = Guarded(skipping, items=work(10), overlap={"min": 1, "max": 3}, **UNGUARDED)
    with transaction(skipping.database_url) as conn:
        conn.execute("LOCK voter_records IN EXCLUSIVE MODE")  # which only lessons write
        for _ in range(3):
            project.finish(skipping.contributor())
        assert project.read()["items_done"] == 10
        assert project.read()["krippendorff_alpha"] == {}

    await_lesson(skipping, project)
    assert project.read()["krippendorff_alpha"] == {"tone": 1}


def test_transcripts_are_weighed_after_their_hand_in_and_asked_again_where_they_differ(skipping):
    terms = {"ask": [{"name": "words", "type": "text"}], "overlap": {"min": 2, "max": 3}}
    project = Guarded(skipping, items=work(2), **terms | UNGUARDED)
    project.do(skipping.contributor(), lambda _: {"words": "the cat sat down"})

    project.do(
        skipping.contributor(), lambda n: {"words": "a bat sat" if n else "The cat sat down."}
    )

    eventually(lambda: [one["is_done"] for one in project.results()] == [True, False])
    project.do(skipping.contributor(), lambda _: {"words": "the cat sat down"})
    assert counts(project) == [2, 3]
