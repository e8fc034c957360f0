"""All that one transaction does to a drop, worked out before anything is written."""

from collections.abc import Collection, Mapping, Sequence
from datetime import datetime, timedelta
from typing import Any
from uuid import UUID

from domain.deadlines import is_due
from domain.drops.attachments import Attachment
from domain.drops.drops import IN_ESCROW, MAX_CLAIMS, Drop, DropClaim, DropStatus, Placing, Ranker
from domain.drops.events import DropEvent
from domain.errors import (
    Blocked,
    Conflict,
    HeldByAlias,
    Invalid,
    JobPaused,
    NotFound,
    OwnJob,
    SubmitterInactive,
)
from domain.events.events import Event
from domain.events.types import EventType
from domain.ids import new_id
from domain.money import escrow, money
from domain.money.ledger import Posting
from domain.settings import Settings


class DropChanges:
    def __init__(self, drop: Drop, settings: Settings, now: datetime) -> None:
        self.before = self.drop = drop
        self.now = now
        self.changed: dict[UUID, DropClaim] = {}
        self.postings: list[Posting] = []
        self.events: list[Event] = []
        self._settings = settings

    def pay(self) -> None:
        drop = self.drop
        if drop.status is not DropStatus.PENDING_PAYMENT:
            raise Conflict(f"This drop is {drop.status}, and needs no payment")
        closes_at = self.now + drop.time_limit
        fee_micros = money.fee_on(drop.price_micros, self._settings.drop_fee_bps)
        key = f"drop:{drop.id}:hold"
        self.postings.append(escrow.hold(key, drop.id, drop.account_id, drop.price_micros))
        self._become(DropStatus.OPEN, closes_at, closes_at=closes_at, fee_micros=fee_micros)

    def claim(
        self,
        person_id: UUID,
        agent_id: str | None,
        *,
        is_own_job: bool,
        account_ids: Collection[UUID],
        is_blocked_by_sender: bool = False,
    ) -> DropClaim:
        """Or refresh one. After a cancellation, a suspension or a block, it only runs its course.

        `account_ids` are those of the person's mailbox, which has one claim among them.
        """
        drop, earlier = self.drop, self.drop.claim_of(person_id)
        if person_id == drop.account_id or is_own_job:
            raise OwnJob("You cannot enter your own drop")
        if not drop.is_open(self.now):
            raise Conflict("This drop is not open")
        if earlier is not None and earlier.is_blocked:
            raise Conflict("An operator has taken your entry down")
        if earlier is not None and earlier.is_live(self.now):
            is_closing = drop.is_cancelling or not drop.is_sender_active or is_blocked_by_sender
            if earlier.entered_at or is_closing:
                return earlier
        elif is_blocked_by_sender:
            raise Blocked
        elif not drop.is_sender_active:
            raise NotFound("There is no such drop")
        elif drop.is_sender_locked_down or drop.funding.is_frozen:
            raise JobPaused("This drop takes no new claims until an operator has looked at it")
        elif drop.is_cancelling:
            raise Conflict("This drop is being cancelled, and takes no new claims")
        elif any(
            one.person_id in account_ids and (one.is_live(self.now) or one.is_blocked)
            for one in drop.claims
        ):
            raise HeldByAlias("Another account of your mailbox has claimed this drop")
        elif len(drop.live_claims(self.now)) >= MAX_CLAIMS:
            raise Conflict(f"This drop has its {MAX_CLAIMS} claims. One may expire.")
        lasts_until = self.now + timedelta(seconds=self._settings.drop_claim_seconds)
        expires_at = min(lasts_until, drop.closes_at or lasts_until)
        claim = earlier or DropClaim(
            id=new_id(),
            drop_id=drop.id,
            person_id=person_id,
            created_at=self.now,
            expires_at=expires_at,
        )
        return self._keep(claim.but(expires_at=expires_at, agent_id=agent_id or claim.agent_id))

    def enter(self, claim: DropClaim, text: str, attachments: Sequence[Attachment]) -> None:
        if claim.entered_at is not None:
            raise Conflict("You have entered this drop already")
        self._keep(claim.but(entered_at=self.now, text=text, attachments=tuple(attachments)))
        self._announce(DropEvent.DROP_ENTERED, submission_id=str(claim.id))
        self._close_if_nobody_is_awaited()

    def cancel(self) -> None:
        """Whoever has entered, or holds a claim, still gets their chance at the bounty."""
        if self.drop.status is DropStatus.PENDING_PAYMENT:
            self._become(DropStatus.CANCELLED, None)
        elif self.drop.status is DropStatus.OPEN:
            self.drop = self.drop.but(is_cancelling=True, updated_at=self.now)
            self._close_if_nobody_is_awaited()
        else:
            raise Invalid(f"This drop is {self.drop.status}, and cannot be cancelled")

    def void(self, available: Mapping[UUID, int]) -> int:
        """Give its sender the bounty back. Returns how much of it is out of reach."""
        drop = self.drop
        if drop.status in IN_ESCROW:
            self._refund(DropStatus.CANCELLED)
            return 0
        if drop.status is not DropStatus.VERIFIED:
            raise Conflict(f"This drop is {drop.status}, and has no money to give back")
        recovered = {
            one.person_id: min(one.paid_micros, available[one.person_id]) for one in drop.entries
        }
        for entry in drop.entries:
            self._keep(
                entry.but(rank=None, paid_micros=entry.paid_micros - recovered[entry.person_id])
            )
        if drop.fee_micros or any(recovered.values()):
            key = f"drop:{drop.id}:void"
            self.postings.append(
                escrow.take_back(key, drop.id, drop.account_id, recovered, drop.fee_micros)
            )
        self._become(DropStatus.CANCELLED, None, ranked_by=None)
        return drop.prize_micros - sum(recovered.values())

    def void_entry(self, claim: DropClaim) -> None:
        self._keep(claim.but(entered_at=None, expires_at=claim.created_at, text="", attachments=()))
        if self.drop.status is not DropStatus.OPEN and not self.drop.entries:
            self._refund(DropStatus.FAILED)

    def take_down(self) -> None:
        """It closes at once. Its entries are still ranked and paid; with none, it is refunded."""
        self.drop = self.drop.but(is_blocked=True, attachments=(), updated_at=self.now)
        if self.drop.status is DropStatus.PENDING_PAYMENT:
            self._become(DropStatus.CANCELLED, None)
        elif self.drop.status is DropStatus.OPEN:
            self.drop = self.drop.but(is_cancelling=True, closes_at=self.now)
            self._close()

    def take_entry_down(self, entry: DropClaim) -> None:
        """Its content is deleted. One that is yet to be ranked is voided, and a prize stands."""
        entry = self._keep(entry.but(is_blocked=True, text="", attachments=(), rationale=""))
        if self.drop.status in IN_ESCROW:
            self.void_entry(entry)

    def time_out(self) -> None:
        drop = self.drop
        if not is_due(drop.deadline, self.now):
            return
        if drop.status is DropStatus.PENDING_PAYMENT:
            self._become(DropStatus.CANCELLED, None)
        elif drop.status is DropStatus.OPEN:
            self._close()
        elif drop.status is DropStatus.AWAITING_RANKING and drop.is_stalled:
            self.drop = drop.but(deadline=self.now + self._settings.operator_recheck)
        elif drop.status is DropStatus.AWAITING_RANKING:
            share, rest = divmod(drop.prize_micros, len(drop.entries))
            shared = [one.but(paid_micros=share + (i < rest)) for i, one in enumerate(drop.entries)]
            self._award(shared, Ranker.TIMER)

    def judge(self, ranking: Sequence[Placing] | None) -> None:
        """With no ranking from the model, the sender is asked for one."""
        if self.drop.status is not DropStatus.JUDGING:
            return
        # An entry may have been voided while the model was thinking.
        if ranking is None or self.drop.is_stalled or len(ranking) != len(self.drop.entries):
            self._become(DropStatus.AWAITING_RANKING, self.now + self._settings.review_window)
        else:
            self._rank(ranking, Ranker.MODEL)

    def rank(self, ranking: Sequence[Placing]) -> None:
        self.time_out()
        if self.drop.status is not DropStatus.AWAITING_RANKING:
            raise Conflict("This drop is not waiting for your ranking")
        self._rank(ranking, Ranker.SENDER)

    def _rank(self, ranking: Sequence[Placing], ranker: Ranker) -> None:
        entries = {entry.id: entry for entry in self.drop.entries}
        if sorted(placing.submission_id for placing in ranking) != sorted(entries):
            raise Invalid("A ranking must have each of this drop's entries once, best first")
        if not entries[ranking[0].submission_id].is_person_active:
            raise SubmitterInactive
        ranked = [
            entries[placing.submission_id].but(
                rank=rank,
                grade=placing.grade,
                rationale=placing.rationale,
                paid_micros=self.drop.prize_micros if rank == 1 else 0,
            )
            for rank, placing in enumerate(ranking, 1)
        ]
        self._award(ranked, ranker)

    def _award(self, entries: Sequence[DropClaim], ranker: Ranker) -> None:
        drop, earnings = self.drop, {one.person_id: self._keep(one).paid_micros for one in entries}
        self.postings.append(
            escrow.pay(self._settlement, drop.id, drop.account_id, earnings, drop.fee_micros)
        )
        self._become(DropStatus.VERIFIED, None, ranked_by=ranker)

    def _close_if_nobody_is_awaited(self) -> None:
        drop = self.drop
        awaited = [one.expires_at for one in drop.live_claims(self.now) if not one.entered_at]
        if len(drop.entries) == MAX_CLAIMS or (drop.is_cancelling and not awaited):
            self._close()
        elif drop.is_cancelling:
            self.drop = drop.but(closes_at=max(awaited), deadline=max(awaited))

    def _close(self) -> None:
        if self.drop.entries:
            self._become(DropStatus.JUDGING, self.now)
        else:
            self._refund(DropStatus.CANCELLED if self.drop.is_cancelling else DropStatus.FAILED)

    def _refund(self, status: DropStatus) -> None:
        drop = self.drop
        self.postings.append(
            escrow.give_back(self._settlement, drop.id, drop.account_id, drop.price_micros)
        )
        self._become(status, None)

    @property
    def _settlement(self) -> str:
        """The prize and the refund share one key, so that a bounty can never end both ways."""
        return f"drop:{self.drop.id}:settlement"

    def _keep(self, claim: DropClaim) -> DropClaim:
        others = (one for one in self.drop.claims if one.id != claim.id)
        self.drop, self.changed[claim.id] = self.drop.but(claims=(*others, claim)), claim
        return claim

    def _become(self, status: DropStatus, deadline: datetime | None, **facts: Any) -> None:
        if status is not DropStatus.OPEN:
            facts["sealed_variables"] = None
        self.drop = self.drop.but(status=status, deadline=deadline, updated_at=self.now, **facts)
        self._announce(DropEvent.DROP_STATUS_CHANGED, status=status)

    def _announce(self, event_type: EventType, **data: Any) -> None:
        drop = self.drop
        self.events.append(
            Event(
                account_id=drop.account_id,
                type=event_type,
                subject_id=drop.id,
                job_id=drop.id,
                data=data,
            )
        )
