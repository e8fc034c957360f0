"""Gold items: how many go on a page, what they say of a person, and when one is itself wrong."""

from collections.abc import Sequence
from typing import NamedTuple

from domain.collection.projects.projects import Project, ProjectStatus
from domain.collection.projects.quality.terms import Gold
from domain.errors import NothingLeft

_WINDOW = 50  # answers. With a longer memory, a good record would pay for a long run of guesses
_LEAST_TO_BE_GOOD = 3
_LEAST_GOOD_FAILURES = 3
# A checker has no gold. Their vote is wrong where all the other votes on an answer go against it.
_OF_CHECKERS = Gold(min_accuracy=0.65, min_answers=20)
# Most answers are good, so a checker who always says yes is mostly right, but catches nothing.
_MOST_LET_THROUGH, _BY_LUCK = 7, 1
_ANSWERS_FOR_ONE_GOLD = 50  # at most, once someone has had all the gold that there is


class Record(NamedTuple):
    right: int
    answered: int
    caught: int = 0  # a checker's right votes of no,
    let_through: int = 0  # and their wrong votes of yes

    @property
    def is_asleep(self) -> bool:
        return self.let_through > _MOST_LET_THROUGH and self.caught <= _BY_LUCK


class Standard(NamedTuple):
    """What a project asks of a person's latest answers to gold items."""

    min_accuracy: float
    trial: int  # the answers that come before any verdict
    is_for_checkers: bool = False

    @property
    def window(self) -> int:
        return max(_WINDOW, self.trial)

    def is_met_by(self, record: Record) -> bool:
        return record.answered >= self.trial and not self.is_out_of_reach(record)

    def is_missed_by(self, record: Record) -> bool:
        return record.answered >= self.trial and self.is_out_of_reach(record)

    def is_out_of_reach(self, record: Record) -> bool:
        """Even if the rest of their trial goes without a mistake."""
        whole = max(record.answered, self.trial)
        best = (whole - record.answered + record.right) / whole
        return best < self.min_accuracy or record.is_asleep

    def doubts(self, grades: Sequence[tuple[bool, Record]]) -> bool:
        """Whether good people keep failing an item. Each grade comes with its person's record."""
        of_good = [is_right for is_right, record in grades if self.is_good(record, is_right)]
        failures = of_good.count(False)
        return failures >= _LEAST_GOOD_FAILURES and 2 * failures > len(of_good)

    def is_good(self, record: Record, was_right: bool) -> bool:
        """Leaving one of their answers aside."""
        right, answered = record.right - was_right, record.answered - 1
        return answered >= _LEAST_TO_BE_GOOD and right / answered >= self.min_accuracy


def standard_of(project: Project) -> Standard | None:
    """Gold that has been flagged does not leave a trial too long to be finished."""
    if (gold := _OF_CHECKERS if project.checked_id else project.terms.gold) is None:
        return None
    trial = gold.min_answers
    if project.gold_count >= trial:
        trial = max(1, min(trial, project.gold_count - project.flagged_count))
    return Standard(gold.min_accuracy, trial, project.checked_id is not None)


def gold_wanted(
    project: Project, *, size: int, work: int, answered: int, has_worked: bool, toss: float
) -> int:
    """For a page of `size`, given how much `work` there is for it, and their gold answers so far.

    `toss`, from 0 to 1, rounds the share, so nobody can count their way to the next gold item.
    When work runs short, a newcomer gets the rest of their trial, or it could never end.
    """
    gold, standard = project.terms.gold, standard_of(project)
    if gold is None or standard is None or project.status is not ProjectStatus.RUNNING:
        return 0
    count = int(round(size * gold.share, 6) + toss) if work else 0
    if work + count < size:
        owed = standard.trial - answered if work or has_worked else 0
        count = min(max(int(gold.beside(work) + toss), owed), size - work)
    return min(count, project.spare_left)


def check_may_go_untested(project: Project, *, answered: int, taken: int) -> None:
    """For someone who has had all the gold. Skipping pages would otherwise be a way round it."""
    gold, standard = project.terms.gold, standard_of(project)
    if gold and standard and project.gold_count >= gold.min_answers:
        for_each = _ANSWERS_FOR_ONE_GOLD if answered >= standard.trial else 1 / gold.share
        if taken >= answered * for_each:
            raise NothingLeft("You have given as many answers as this project can take from you")


def answers_tested(project: Project) -> int:
    """How many one person gives before they have had all the gold."""
    gold = project.terms.gold
    return int((project.gold_count - project.flagged_count) / gold.share) if gold else 0


def spare_to_replace(project: Project) -> int:
    """How many answers can be asked for again, with enough left for the gold that is to come."""
    if (gold := project.terms.gold) is None:
        return 0
    to_come = project.answers_wanted - project.answers_taken + project.room
    return max(0, int((project.spare_left - gold.beside(to_come)) * (1 - gold.share)))
