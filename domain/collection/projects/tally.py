"""How many answers each item has and is promised, and the order in which items are handed out.

A project's queue has two parts: its new items, and ahead of them those that came back. Each person
remembers how far they have come through both, so no item is looked at twice for them in one turn,
however many they have done.

An item's overlap is its places. They grow only into what was committed for that: its own room
under adaptive overlap, or else the project's spare answers.
"""

from collections.abc import Iterable
from typing import NamedTuple

from domain.collection.events import CollectionEvent
from domain.collection.projects.items import Role
from domain.collection.projects.projects import Project, ProjectStatus
from domain.events.events import Event
from domain.model import Model

RETURNED = -(2**60)  # the turns of items that came back count up from here


class Count(Model):
    """The part of an item that changes."""

    number: int
    role: Role
    overlap: int
    room: int
    taken: int
    answered: int
    turn: int

    @property
    def is_done(self) -> bool:
        return self.role is not Role.WORK or self.answered == self.overlap

    @property
    def may_be_asked_again(self) -> bool:
        return self.is_done and self.room > 0


class Place(NamedTuple):
    """Where an answer stands."""

    number: int  # of its item
    is_replaced: bool  # its item has been given a place more, in its stead
    is_struck: bool  # its person is barred


class Tally:
    """Every change of an item's counts goes through here, which keeps the project's in step."""

    def __init__(self, project: Project, counts: Iterable[Count]) -> None:
        self.project = self._before = project
        self.counts = {count.number: count for count in counts}

    @property
    def events(self) -> list[Event]:
        """A project of checks is done whenever it has caught up, which is no news."""
        project, was_done = self.project, self._before.status is ProjectStatus.DONE
        if was_done or project.status is not ProjectStatus.DONE or project.checked_id:
            return []
        return [project.event(CollectionEvent.JOB_FILLED)]

    def lease(self, numbers: Iterable[int]) -> None:
        self._spend_spare(self._change(numbers, taken=1))

    def free(self, numbers: Iterable[int]) -> None:
        """They were skipped, or their lease ran out."""
        self._spend_spare(self._change(numbers, taken=-1, comes_back=True))

    def answer(self, numbers: Iterable[int]) -> None:
        self._change(numbers, answered=1, comes_back=self.project.terms.per_person > 1)

    def ask_again(self, numbers: Iterable[int]) -> None:
        """Their results are not yet sure enough."""
        self._change(numbers, places=1, room=-1, comes_back=True)

    def replace(self, numbers: Iterable[int]) -> None:
        """An answer to each has left the results, but keeps its place, since it may be paid for."""
        self._spend_spare(self._change(numbers, places=1, comes_back=True))

    def excuse(self, numbers: Iterable[int]) -> None:
        """Each needs one person fewer."""
        self._change(numbers, places=-1)

    def close(self, numbers: Iterable[int]) -> None:
        self._change(numbers, role=Role.CLOSED)

    def reject(self, places: Iterable[Place]) -> None:
        for is_replaced, numbers in _parted((one.is_replaced, one.number) for one in places):
            grown = self._change(
                numbers, taken=-1, answered=-1, places=-is_replaced, comes_back=not is_replaced
            )
            self._spend_spare(grown)

    def pay(self, answer_count: int) -> None:
        self.project = self.project.but(answers_paid=self.project.answers_paid + answer_count)

    def pay_late(self, places: list[Place]) -> int:
        """For rejected answers. Where another person has taken the place, the item gets one more.

        Returns what that adds to the commitment.
        """
        before = self.project
        for is_struck, numbers in _parted((one.is_struck, one.number) for one in places):
            grown = self._change(numbers, taken=1, answered=1, places=is_struck, may_grow=True)
            self._spend_spare(min(grown, self.project.spare_left))
        self.pay(len(places))
        self.project, added_micros = before.becoming(self.project)
        return added_micros

    def _spend_spare(self, count: int) -> None:
        if count and self.project.terms.gold:
            self.project = self.project.but(spare_used=self.project.spare_used + count)

    def _change(
        self,
        numbers: Iterable[int],
        *,
        taken: int = 0,
        answered: int = 0,
        places: int = 0,
        room: int = 0,
        role: Role | None = None,
        comes_back: bool = False,
        may_grow: bool = False,
    ) -> int:
        """Returns by how many places they have grown."""
        project, changed, grown, done = self.project, 0, 0, 0
        for changed, number in enumerate(numbers, 1):
            old = self.counts[number]
            overlap = old.overlap + places
            if (role or old.role) is not Role.WORK or (may_grow and overlap < old.taken + taken):
                overlap = old.taken + taken
            new = self.counts[number] = old.but(
                role=role or old.role,
                overlap=overlap,
                room=old.room + room,
                taken=old.taken + taken,
                answered=old.answered + answered,
                turn=RETURNED + project.returns + changed if comes_back else old.turn,
            )
            grown += new.overlap - old.overlap
            done += new.is_done - old.is_done
        self.project = project.but(
            items_done=project.items_done + done,
            answers_wanted=project.answers_wanted + grown,
            answers_taken=project.answers_taken + taken * changed,
            answers_total=project.answers_total + answered * changed,
            room=project.room + room * changed,
            returns=project.returns + comes_back * changed,
        )
        return grown


def _parted(marked: Iterable[tuple[bool, int]]) -> list[tuple[bool, list[int]]]:
    parts: dict[bool, list[int]] = {}
    for mark, number in marked:
        parts.setdefault(mark, []).append(number)
    return list(parts.items())
