"""Anything that an account buys, of whatever kind, as its desk lists it."""

from datetime import datetime
from enum import StrEnum
from uuid import UUID

from domain.model import Model


class State(StrEnum):
    """Each kind has states of its own. These are what they have in common."""

    DRAFT = "draft"
    RUNNING = "running"
    NEEDS_FUNDS = "needs_funds"
    PAUSED = "paused"
    FINISHED = "finished"
    CANCELLED = "cancelled"
    TAKEN_DOWN = "taken_down"


class Standing(Model):
    """How far it has come, and what it has cost."""

    title: str
    done: int
    wanted: int | None
    spent_micros: int
    budget_micros: int | None


class Purchase(Standing):
    kind: str
    id: UUID
    created_at: datetime
    state: State
    waiting_count: int  # for its buyer's decision
