from uuid import UUID

import pytest

from domain.collection.projects.aggregation.crowds import GUESS, Crowd, Voter
from domain.collection.projects.answers import Answer
from domain.collection.projects.forms import Form
from domain.collection.projects.results import result_of


def box(x, label="a"):
    return {"x": x, "y": 0, "width": 10, "height": 10, "label": label}


def span(start):
    return {"start": start, "end": start + 1, "label": "a"}


MARKS = {"on": "it", "options": ["a", "b"]}
MERGED = {
    "choice": ({"options": ["a", "b"]}, ["a", "b", "b"], "b"),
    "compare": ({"between": ["a", "b"]}, ["b", "a"], "b"),
    "scale": ({}, [1, 4, 4, 5], 4),
    "number": ({}, [100, 102, 9000], 102),
    "text": ({}, ["zzzz", "a cat", "a cap", "A cat"], "a cat"),
    "spans": (MARKS, [[span(0), span(5)], [span(0)], [span(0)]], [span(0)]),
    "boxes": (MARKS, [[box(0), box(50)], [box(1)], [box(2), box(90, "b")]], [box(1)]),
}


def add_up(question, given, crowd=None, guess=None):
    form = Form.model_validate({"ask": [{"name": "q"} | question]})
    answers = [
        Answer.model_construct(contributor_id=UUID(int=n), values={"q": value})
        for n, value in enumerate(given)
    ]
    result = result_of(form, answers, crowd and {"q": crowd}, guess and {"q": guess})
    return result.values["q"], result.confidence["q"]


@pytest.mark.parametrize("kind", MERGED)
def test_answers_are_merged_and_are_surer_when_more_agree(kind):
    question, given, value = MERGED[kind]

    split, alone, unanimous = (
        add_up({"type": kind} | question, some) for some in (given, given[:1], given[:1] * 3)
    )

    assert (split[0], alone[0], unanimous[0]) == (value, given[0], given[0])
    assert max(split[1], alone[1]) < unanimous[1] < 1
    assert alone[1] < 0.8


@pytest.mark.parametrize(
    ("question", "right", "wrong"),
    [
        ({"type": "choice", "options": ["a", "b", "c"]}, "c", "a"),
        ({"type": "compare", "between": ["a", "b"], "allow_tie": True}, "tie", "b"),
        ({"type": "choice", "options": ["a", "b", "c"], "multiple": True}, ["a", "c"], ["b"]),
        ({"type": "text"}, "left", "right"),
    ],
)
@pytest.mark.parametrize("expert", [str(UUID(int=2)), GUESS])
def test_with_a_crowd_a_good_record_outweighs_two_poor_ones(question, right, wrong, expert):
    poor = {str(UUID(int=n)): Voter(accuracy=0.4) for n in range(2)}
    crowd = Crowd.unknown(3).but(voters=poor | {expert: Voter(accuracy=0.98)})
    given, guess = ([wrong, wrong], right) if expert == GUESS else ([wrong, wrong, right], None)

    assert add_up(question, given, crowd, guess)[0] == right


def test_each_option_of_a_multiple_choice_has_its_own_vote():
    question = {"type": "choice", "options": ["a", "b", "c"], "multiple": True}

    assert add_up(question, [["a", "b"], ["a"], ["a", "b", "c"]])[0] == ["a", "b"]
