"""All that one transaction does to a contract, worked out before anything is written.

Every change of a milestone's status goes through here, which derives the postings, the events
and the notice to both parties from it. They therefore cannot disagree.
"""

from datetime import datetime
from typing import Any
from uuid import UUID

from domain.deadlines import is_due
from domain.errors import Conflict, Invalid
from domain.events.events import Event
from domain.events.types import EventType
from domain.hiring import reported_work
from domain.hiring.contracts import Contract
from domain.hiring.events import ContractEvent
from domain.hiring.milestones import ANSWER_WITHIN, IN_ESCROW, Milestone, MilestoneStatus, fees_on
from domain.money import escrow, money
from domain.money.ledger import Posting
from domain.settings import Settings


class ContractChanges:
    def __init__(self, contract: Contract, now: datetime) -> None:
        self.contract = contract.but(updated_at=now)
        self.now = now
        self.changed: dict[UUID, Milestone] = {}
        self.postings: list[Posting] = []
        self.events: list[Event] = []
        self.notices: list[str] = []

    def add(self, milestone: Milestone) -> Milestone:
        self.contract = self.contract.but(milestones=(*self.contract.milestones, milestone))
        return self._move(milestone, MilestoneStatus.UNFUNDED, "was added")

    def cancel(self, milestone: Milestone) -> Milestone:
        milestone.require(MilestoneStatus.UNFUNDED, reason="milestone_not_cancellable")
        return self._move(milestone, MilestoneStatus.CANCELLED, "was cancelled")

    def fund(self, milestone: Milestone, settings: Settings) -> Milestone:
        self.contract.check_active()
        milestone.require(MilestoneStatus.UNFUNDED, reason="milestone_not_fundable")
        fee_micros, initiation_micros = fees_on(milestone.amount_micros, milestone.number, settings)
        funded = self._move(
            milestone,
            MilestoneStatus.FUNDED,
            "is funded",
            fee_micros=fee_micros,
            initiation_fee_micros=initiation_micros,
        )
        key, employer_id = f"milestone:{funded.id}:hold", self.contract.account_id
        self.postings.append(escrow.hold(key, funded.id, employer_id, funded.held_micros))
        return funded

    def submit(self, milestone: Milestone, note: str) -> Milestone:
        self.contract.check_active()
        milestone.require(MilestoneStatus.FUNDED, reason="milestone_not_submittable")
        deadline = self.now + ANSWER_WITHIN
        return self._move(
            milestone,
            MilestoneStatus.SUBMITTED,
            "is ready for review",
            note=note,
            deadline=deadline,
        )

    def release(self, milestone: Milestone) -> Milestone:
        self.contract.check_active()
        is_unfunded = milestone.status is MilestoneStatus.UNFUNDED
        milestone.require(
            *IN_ESCROW, reason="milestone_not_funded" if is_unfunded else "milestone_not_releasable"
        )
        return self._settle(milestone, milestone.amount_micros)

    def dispute(self, milestone: Milestone, complaint: str) -> Milestone:
        milestone.require(
            MilestoneStatus.FUNDED, MilestoneStatus.SUBMITTED, reason="milestone_not_disputable"
        )
        return self._move(
            milestone, MilestoneStatus.DISPUTED, "is with an operator", complaint=complaint
        )

    def rule(self, milestone: Milestone, paid_micros: int) -> Milestone:
        milestone.require(MilestoneStatus.DISPUTED, reason="milestone_not_disputed")
        if not 0 <= paid_micros <= milestone.amount_micros:
            raise Invalid(f"The trainer can be paid up to {money.dollars(milestone.amount_micros)}")
        return self._settle(milestone, paid_micros)

    def time_out(self) -> None:
        """Silence neither pays nor refuses, since a release needs a human's word."""
        for milestone in self.contract.milestones:
            if is_due(milestone.deadline, self.now):
                self.dispute(
                    milestone, f"The employer did not answer in {ANSWER_WITHIN.days} days."
                )

    def end(self) -> None:
        """Money that nobody has worked for goes back. Work handed in or reported is disputed."""
        self.contract.check_active()
        worked_on = reported_work.reached(self.contract)
        for milestone in self.contract.milestones:
            if milestone.status is MilestoneStatus.UNFUNDED:
                self.cancel(milestone)
            elif milestone.status is MilestoneStatus.FUNDED and milestone.id in worked_on:
                self.dispute(milestone, reported_work.complaint(self.contract.usage))
            elif milestone.status is MilestoneStatus.FUNDED:
                self._settle(milestone, 0)
            elif milestone.status is MilestoneStatus.SUBMITTED:
                self.dispute(milestone, "The contract was ended after this was handed in.")
        self.contract = self.contract.but(ended_at=self.now)
        self.announce(ContractEvent.CONTRACT_ENDED, self.contract.id)
        self.notices.append("The contract has ended.")

    def leave(self) -> None:
        """The trainer's way to end it, which nobody co-signs, and so must move no money."""
        if self.contract.in_escrow:
            raise Conflict("A milestone is still funded. Have it paid, or dispute it, first.")
        self.notices.append("The trainer has left.")
        self.end()

    def announce(self, event_type: EventType, subject_id: UUID, **data: Any) -> None:
        contract = self.contract
        ids = {name: str(value) for name, value in (data | {"contract_id": contract.id}).items()}
        self.events += [
            Event(
                account_id=party,
                type=event_type,
                subject_id=subject_id,
                job_id=contract.listing_id,
                data=ids,
            )
            for party in (contract.account_id, contract.trainer_id)
        ]

    def _settle(self, milestone: Milestone, paid_micros: int) -> Milestone:
        """A payment and a whole refund share one key, so that escrow can never end both ways."""
        if not paid_micros:
            refunded = self._move(milestone, MilestoneStatus.REFUNDED, "was refunded")
            self._give_back(refunded, "settlement", refunded.held_micros)
            return refunded
        words = f"was paid: {money.dollars(paid_micros)}"
        paid = self._move(milestone, MilestoneStatus.PAID, words, paid_micros=paid_micros)
        key, earnings = f"milestone:{paid.id}:settlement", {self.contract.trainer_id: paid_micros}
        self.postings.append(
            escrow.pay(key, paid.id, self.contract.account_id, earnings, paid.kept_fee_micros)
        )
        if rest_micros := paid.held_micros - paid_micros - paid.kept_fee_micros:
            self._give_back(paid, "remainder", rest_micros)
        return paid

    def _give_back(self, milestone: Milestone, step: str, amount_micros: int) -> None:
        key, employer_id = f"milestone:{milestone.id}:{step}", self.contract.account_id
        self.postings.append(escrow.give_back(key, milestone.id, employer_id, amount_micros))

    def _move(
        self, milestone: Milestone, status: MilestoneStatus, words: str, **facts: Any
    ) -> Milestone:
        moved = self.changed[milestone.id] = milestone.but(
            **{"deadline": None} | facts, status=status
        )
        milestones = tuple(moved if one.id == moved.id else one for one in self.contract.milestones)
        self.contract = self.contract.but(milestones=milestones)
        self.announce(
            ContractEvent.MILESTONE_STATUS_CHANGED, moved.id, status=status.published, stage=status
        )
        self.notices.append(f"Milestone {moved.number} {words}.")
        return moved
