"""All that one transaction does to a scored job, worked out before anything is written.

Every place changes hands here, and the counters, postings and events are derived from that.
"""

from collections.abc import Collection, Iterable, Mapping
from datetime import datetime, timedelta
from typing import Any
from uuid import UUID

from domain.accounts.complaints import VOIDED
from domain.deadlines import is_due
from domain.errors import AlreadyReviewed, Conflict, SubmitterInactive
from domain.events.events import Event
from domain.events.types import EventType
from domain.money import escrow, money
from domain.money.ledger import Posting
from domain.scored.events import ScoredEvent
from domain.scored.files import (
    REJECTED_KEPT_FOR,
    UNDECIDED,
    Details,
    FileStatus,
    Origin,
    ScoredFile,
)
from domain.scored.jobs import ScoredJob, Slot
from domain.scored.scoring import Score
from domain.scored.terms import MAX_FILES
from domain.settings import Settings


class ScoredChanges:
    def __init__(self, job: ScoredJob, settings: Settings, now: datetime) -> None:
        self.before = self.job = job
        self.now = now
        self.slots: dict[UUID, Slot] = {}
        self.files: dict[UUID, ScoredFile] = {}
        self.paid_late_ids: list[UUID] = []
        self.postings: list[Posting] = []
        self.events: list[Event] = []
        self._settings = settings

    def post(self) -> None:
        job = self.job
        key = f"scored-job:{job.id}:hold"
        self.postings.append(escrow.hold(key, job.id, job.account_id, job.terms.total_micros))
        self._announce(ScoredEvent.SCORED_JOB_POSTED, job.id)

    def cancel(self, slots: Iterable[Slot], undecided: Collection[ScoredFile]) -> None:
        """A file whose review is overdue is paid for first, as its timer is about to do."""
        for file in undecided:
            self.time_out(file)
        self.job.check_live()
        self._end(slots, undecided, "The buyer cancelled the job.")

    def void(
        self,
        action_id: UUID,
        slots: Iterable[Slot],
        undecided: Collection[ScoredFile],
        junk: Collection[ScoredFile],
        available: Mapping[UUID, int],
    ) -> int:
        """Cancel it, and take back what `junk` was paid. Returns how much is out of reach."""
        if self.job.cancelled_at is None:
            self._end(slots, undecided, "An operator voided the job.")
        job, left = self.job, dict(available)
        for file in junk:
            recovered_micros = min(file.net_micros, left[file.contributor_id])
            left[file.contributor_id] -= recovered_micros
            self._take(1)
            self.void_file(
                file.but(approved_at=None, kept_micros=file.net_micros - recovered_micros)
            )
        self.job = job.but(approved_count=job.approved_count - len(junk))
        recovered = {person_id: available[person_id] - left[person_id] for person_id in left}
        fee_micros = sum(file.fee_micros for file in junk)
        if fee_micros or any(recovered.values()):
            key = f"scored-job:{job.id}:void:{action_id}"
            self.postings.append(
                escrow.take_back(key, job.id, job.account_id, recovered, fee_micros)
            )
        return sum(self.files[file.id].kept_micros for file in junk)

    def void_file(self, file: ScoredFile) -> None:
        """It is deleted at once, and cannot be appealed."""
        self._move(file, FileStatus.REJECTED, None, VOIDED)

    def take_down(self, slots: Iterable[Slot]) -> None:
        """It takes no more files. Those that it has are decided and paid as usual."""
        self.job = self.job.but(is_blocked=True)
        for slot in slots:
            self.release(slot)

    def take_file_down(self, file: ScoredFile) -> None:
        """Its content is deleted. An undecided file is voided, and a payment stands."""
        if file.status in UNDECIDED:
            self.void_file(file)
        ended = self.files.get(file.id, file)
        self.files[file.id] = ended.but(is_blocked=True, deadline=None, annotations=None)

    def end_if_taken_down(self) -> None:
        """Once no file awaits a decision, what is unspent goes back."""
        if self.job.is_blocked and not (self.job.has_ended or self.job.taken_count):
            self._end((), (), "")

    def award(self, appealed: ScoredFile) -> None:
        """Pay for it from a free place, or else from its buyer's balance."""
        job = self.job
        if not job.free_count:
            key = f"scored-file:{appealed.id}:appeal"
            self.postings.append(escrow.hold(key, job.id, job.account_id, appealed.gross_micros))
            needed = max(job.terms.files_needed, job.approved_count + job.taken_count + 1)
            if needed > MAX_FILES:
                raise Conflict("This job can hold no more files. Credit the contributor instead.")
            self.job = job.but(terms=job.terms.but(files_needed=needed))
        self._take(1)
        self._approve(appealed, "An operator upheld the appeal.")
        self.paid_late_ids.append(appealed.id)

    def rate(self, rating: int, feedback: str | None) -> None:
        if self.job.completed_at is None or self.job.rating is not None:
            raise Conflict("A job can be rated once, when it is completed")
        self.job = self.job.but(rating=rating, feedback=feedback)
        self._announce(ScoredEvent.SCORED_JOB_RATED, self.job.id, rating=rating)

    def accept(self, slot_id: UUID, contributor_id: UUID) -> None:
        places = min(self.job.terms.files_per_submission, self.job.free_count)
        self._take(places)
        self.slots[slot_id] = Slot(
            id=slot_id,
            job_id=self.job.id,
            contributor_id=contributor_id,
            places=places,
            created_at=self.now,
            deadline=self._slot_deadline,
        )

    def release(self, slot: Slot) -> None:
        self._take(-slot.places)
        self.slots[slot.id] = slot.but(places=0, deadline=None)

    def admit(
        self,
        file_id: UUID,
        slot: Slot,
        replaced: ScoredFile | None,
        details: Details,
        origin: Origin,
        sent_count: int,
    ) -> None:
        """A file whose slot ran out while it was at the gate gets in if a place is free.

        `sent_count` is of the slot's earlier first tries; or for a retry, of its earlier retries.
        """
        self.job.check_live()
        if replaced is not None and replaced.slot_id != slot.id:
            raise Conflict("That file is not waiting for a retry in this slot")
        self.job.terms.check_long_enough(details)
        if replaced is not None and replaced.status is FileStatus.RETRY_PENDING:
            self._reject(replaced, "A retry replaced it.")
            self._take(1)
        elif replaced is None and slot.places:
            left = slot.places - 1
            self.slots[slot.id] = slot.but(places=left, deadline=slot.deadline if left else None)
        elif sent_count >= self.job.terms.files_per_submission:
            raise Conflict("This slot is used up. Accept another.")
        else:
            self.job.check_has_room()
            self._take(1)
        price_micros = self.job.terms.price_micros
        file = self.files[file_id] = ScoredFile(
            id=file_id,
            job_id=self.job.id,
            slot_id=slot.id,
            buyer_id=self.job.account_id,
            contributor_id=slot.contributor_id,
            is_retry=replaced is not None,
            gross_micros=price_micros,
            fee_micros=money.fee_on(price_micros, self._settings.scored_fee_bps),
            details=details,
            origin=origin,
            created_at=self.now,
            deadline=self.now,
        )
        self._announce(ScoredEvent.SCORED_FILE_RECEIVED, file_id)
        if shortfall := self.job.terms.shortfall_in_size(details):
            self._reject(file.but(stars=1, scored_at=self.now), shortfall)

    def score(self, file: ScoredFile, score: Score) -> None:
        """It does nothing to a file that was cancelled, or scored, meanwhile."""
        if file.status is not FileStatus.PENDING_SCORE:
            return
        file = file.but(**score.model_dump(exclude={"may_approve"}), scored_at=self.now)
        if score.stars >= self.job.min_stars and score.may_approve and not self._is_stalled(file):
            self._approve(file)
        elif score.stars >= self.job.min_stars:
            self._move(file, FileStatus.PENDING_REVIEW, self.now + self._settings.review_window)
        elif score.stars > 1 and not file.is_retry:
            self._move(file, FileStatus.RETRY_PENDING, self._slot_deadline)
        else:
            self._reject(file)

    def review(self, file: ScoredFile, reason: str, *, is_approved: bool) -> None:
        if is_approved and file.is_under_appeal and not file.is_discarded:
            self._overturn(file)
            return
        is_too_late = is_due(file.deadline, self.now) and not self._is_stalled(file)
        if file.status is not FileStatus.PENDING_REVIEW or is_too_late:
            raise AlreadyReviewed("This file is not waiting for your review")
        if is_approved and not file.is_contributor_active:
            raise SubmitterInactive
        if is_approved:
            self._approve(file, "The buyer approved it.")
        else:
            self._reject(file, f"The buyer rejected it. {reason}".strip())

    def time_out(self, file: ScoredFile) -> None:
        if not is_due(file.deadline, self.now):
            return
        is_in_review = file.status is FileStatus.PENDING_REVIEW
        if self._is_stalled(file) if is_in_review else file.is_under_appeal:
            self.files[file.id] = file.but(deadline=self.now + self._settings.operator_recheck)
        elif is_in_review:
            self._approve(file, "The buyer did not answer in time, so it is approved.")
        elif file.status is FileStatus.RETRY_PENDING:
            self._reject(file, "No retry came in time.")
        elif file.status is FileStatus.REJECTED:
            self.files[file.id] = file.but(deadline=None)  # and so its content is deleted

    @property
    def _slot_deadline(self) -> datetime:
        return self.now + timedelta(seconds=self._settings.slot_seconds)

    def _is_stalled(self, file: ScoredFile) -> bool:
        return self.job.is_buyer_locked_down or not file.is_contributor_active

    def _end(self, slots: Iterable[Slot], undecided: Collection[ScoredFile], remark: str) -> None:
        job = self.job
        for slot in slots:
            self.release(slot)
        for file in undecided:
            if self.files.get(file.id, file).status in UNDECIDED:
                self._reject(file, remark)
        if job.unspent_micros:
            key = f"scored-job:{job.id}:refund"
            self.postings.append(escrow.give_back(key, job.id, job.account_id, job.unspent_micros))
        self.job = self.job.but(cancelled_at=self.now, completed_at=None)
        refund_cents = money.to_cents(job.unspent_micros)
        self._announce(ScoredEvent.SCORED_JOB_CANCELLED, job.id, refund_cents=refund_cents)

    def _take(self, places: int) -> None:
        self.job = self.job.but(taken_count=self.job.taken_count + places)

    def _overturn(self, appealed: ScoredFile) -> None:
        """Only from a free place, so that it spends nothing beyond what the job has in escrow."""
        if not appealed.is_contributor_active:
            raise SubmitterInactive
        self.job.check_has_room()
        self._take(1)
        self._approve(appealed, "The buyer approved it after an appeal.")
        self.paid_late_ids.append(appealed.id)

    def _approve(self, file: ScoredFile, remark: str = "") -> None:
        self._move(file.but(approved_at=self.now), FileStatus.APPROVED, None, remark)
        job = self.job = self.job.but(approved_count=self.job.approved_count + 1)
        key, earnings = f"scored-file:{file.id}:payment", {file.contributor_id: file.net_micros}
        self.postings.append(escrow.pay(key, job.id, job.account_id, earnings, file.fee_micros))
        if job.approved_count == job.terms.files_needed and not job.has_ended:
            self.job = job.but(completed_at=self.now)
            self._announce(ScoredEvent.SCORED_JOB_COMPLETED, job.id)

    def _reject(self, file: ScoredFile, remark: str = "") -> None:
        self._move(file, FileStatus.REJECTED, self.now + REJECTED_KEPT_FOR, remark)

    def _move(
        self, file: ScoredFile, status: FileStatus, deadline: datetime | None, remark: str = ""
    ) -> None:
        if status not in UNDECIDED:
            self._take(-1)
        reasoning = f"{file.reasoning} {remark}".strip()
        self.files[file.id] = file.but(status=status, deadline=deadline, reasoning=reasoning)
        self._announce(ScoredEvent(f"scored_file.{status}"), file.id, ai_star_rating=file.stars)

    def _announce(self, event_type: EventType, subject_id: UUID, **data: Any) -> None:
        job = self.job
        self.events.append(
            Event(
                account_id=job.account_id,
                type=event_type,
                subject_id=subject_id,
                job_id=job.id,
                data=data or None,
            )
        )
