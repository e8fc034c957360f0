"""The rules of gold and checks, and that nothing they do can outspend a project's commitment."""

from datetime import UTC, datetime
from uuid import uuid4

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from domain.collection.projects.imports.imports import Import, with_items
from domain.collection.projects.items import Item, Role
from domain.collection.projects.projects import ProjectTerms, open_project, started
from domain.collection.projects.quality import gold
from domain.collection.projects.quality.checks import Votes, grades_of, open_checks
from domain.collection.projects.quality.gold import Record, Standard
from domain.collection.projects.quality.grading import is_right
from domain.collection.projects.tally import Count, Place, Tally
from tests.support.projects import LABELS

NOW = datetime(2030, 1, 1, tzinfo=UTC)
MARKS = {"on": "it", "options": ["a", "b"]}
CHECK = {"pay_micros": 1000}


def box(x, label="a"):
    return {"x": x, "y": 0, "width": 10, "height": 10, "label": label}


def terms(**changes):
    return ProjectTerms.model_validate(LABELS | changes)


def draft(**changes):
    return open_project(uuid4(), uuid4(), terms(**changes), NOW, is_by_agent=False)


@pytest.mark.parametrize(
    ("question", "truth", "near", "far"),
    [
        ({"type": "choice", "options": ["a", "b"], "multiple": True}, ["a"], ["a"], ["a", "b"]),
        ({"type": "scale"}, 4, 5, 2),
        ({"type": "scale", "max": 3}, 2, 2, 3),
        ({"type": "number"}, 200, 209, 211),
        ({"type": "text"}, "The cat sat on the mat.", "the cat sat on a mat", "the cat sat"),
        ({"type": "text"}, "?", "?", "!"),
        ({"type": "boxes"} | MARKS, [box(0), box(50)], [box(2)], [box(0, "b"), box(56)]),
        ({"type": "boxes"} | MARKS, [], [], [box(0)]),
    ],
)
def test_an_answer_is_right_if_it_is_near_its_gold(question, truth, near, far):
    form = terms(ask=[{"name": "q", "optional": True} | question])
    item = Item.model_construct(gold={"q": truth})

    assert [is_right(form, item, one) for one in ({"q": near}, {"q": far}, {})] == [
        True,
        False,
        False,
    ]
    assert is_right(form, item.but(flagged_at=NOW), {"q": far}) is None


@pytest.mark.parametrize(
    ("record", "is_met", "is_missed", "is_out_of_reach"),
    [
        (Record(7, 10), True, False, False),
        (Record(6, 10), False, True, True),
        (Record(9, 9), False, False, False),
        (Record(0, 3), False, False, False),
        (Record(0, 4), False, False, True),
    ],
)
def test_a_verdict_needs_the_whole_trial(record, is_met, is_missed, is_out_of_reach):
    standard = Standard(0.7, 10)

    assert (standard.is_met_by(record), standard.is_missed_by(record)) == (is_met, is_missed)
    assert standard.is_out_of_reach(record) == is_out_of_reach


def test_a_vote_is_graded_only_by_a_unanimous_rest():
    assert grades_of(["yes", "yes", "no"]) == [None, None, False]
    assert grades_of(["no"] * 3) == [True] * 3
    assert grades_of(["yes", "no"]) == [None, None]


def test_checks_decide_by_a_majority_and_never_in_a_draw():
    assert [Votes(2, 1, 3, True).outcome(), Votes(1, 1, 2, True).outcome()] == [True, None]
    assert [Votes(0, 2, 3, False).outcome(is_final=one) for one in (False, True)] == [None, False]
    assert Votes(0, 1, 3, True).outcome(is_final=True) is None


def test_an_answer_with_the_name_of_its_items_data_is_shown_beside_it():
    ask = [{"name": name, "type": "text"} for name in ("Text", "key", "x" * 100)]

    checks = open_checks(draft(ask=ask, check=CHECK, title="T" * 200), NOW)

    assert list(checks.terms.data_types) == ["text", "Text 2", "key 2", "x" * 100]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"check": CHECK}, "check is for photos"),
        ({"gold": {"min_acuracy": 0.5}}, "The nearest is 'min_accuracy'"),
        ({"overlap": {"min": 3, "max": 2}}, "max must be at least min"),
        ({"ask": [{"name": "p", "type": "photo"}], "gold": {}}, "A file has no gold value"),
        ({"ask": [{"name": "p", "type": "photo"}], "overlap": {"max": 2}}, "must be a number"),
        ({"ask": [{"name": "p", "type": "audio"}], "check": CHECK | {"model": True}}, "only texts"),
    ],
)
def test_terms_that_cannot_work_say_why(changes, words):
    with pytest.raises(ValidationError, match=words):
        terms(**changes)


@given(
    share=st.floats(0.01, 0.9),
    steps=st.lists(st.tuples(st.sampled_from("gggtttaaarrblu"), st.integers(0, 99)), max_size=150),
)
def test_no_run_of_gold_barring_and_asking_again_outspends_the_commitment(share, steps):
    project = draft(gold={"share": share, "min_answers": 1}, overlap={"min": 1, "max": 3})
    added = Import(
        id=uuid4(), project_id=project.id, item_count=3, answers_wanted=2, room=4, gold_count=1
    )
    project, _ = with_items(project, added)
    project, committed = project.becoming(started(project, NOW))
    counts = [
        Count(
            number=n, role=role, overlap=int(n < 2), room=2 * (n < 2), taken=0, answered=0, turn=n
        )
        for n, role in enumerate((Role.WORK, Role.WORK, Role.GOLD))
    ]
    tally, leased, pending, rejected = Tally(project, counts), [], [], []

    for step, pick in steps:
        item = tally.counts[pick % 2]
        wish = {"size": 2, "work": 0, "answered": 0, "has_worked": True, "toss": 0.5}
        if step == "g" and gold.gold_wanted(tally.project, **wish):
            tally.lease([2]), leased.append(2)
        elif step == "t" and item.taken < item.overlap:
            tally.lease([item.number]), leased.append(item.number)
        elif step == "a" and leased:
            tally.answer([number := leased.pop()]), pending.append(Place(number, False, False))
        elif step == "u" and item.is_done and item.room:
            tally.ask_again([item.number])
        elif step == "b" and pending and gold.spare_to_replace(tally.project):
            if (place := pending[0]).number < 2 and not place.is_replaced:
                tally.replace([place.number])
                pending[0] = Place(place.number, True, True)
        elif step == "r" and pending:
            tally.reject([place := pending.pop(pick % len(pending))]), rejected.append(place)
        elif step == "l" and rejected:
            committed += tally.pay_late([rejected.pop()])

        now = tally.project
        assert all(0 <= c.answered <= c.taken <= c.overlap for c in tally.counts.values())
        assert now.answers_wanted == sum(count.overlap for count in tally.counts.values())
        assert now.spare_left >= 0
        assert now.answers_wanted * 20_000 <= now.max_cost_micros == committed
