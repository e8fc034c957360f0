"""The event types of every kind of job, and the engine's."""

from domain.accounts.events import RightsEvent
from domain.collection.events import BonusEvent, CollectionEvent
from domain.commands.events import ApprovalEvent
from domain.drops.events import DropEvent
from domain.events.types import EventType
from domain.hiring.events import BudgetEvent, ContractEvent, MessageEvent, ProposalEvent
from domain.money.events import MoneyEvent
from domain.scored.events import ScoredEvent

# In the order in which they are published, which starts with OpenTrain's own.
_FAMILIES: tuple[type[EventType], ...] = (
    ProposalEvent,
    MessageEvent,
    ContractEvent,
    ApprovalEvent,
    BudgetEvent,
    CollectionEvent,
    ScoredEvent,
    DropEvent,
    MoneyEvent,
    RightsEvent,
    BonusEvent,
)
EVENT_TYPES = {one.value: one for family in _FAMILIES for one in family}
