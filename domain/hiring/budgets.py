"""How much of a contract's funded work has been used up."""

from decimal import Decimal
from enum import StrEnum

from domain.hiring.contracts import Contract
from domain.hiring.fields import PaymentType
from domain.hiring.milestones import MilestoneStatus
from domain.model import Model

LOW_FROM = Decimal("0.8")


class BudgetState(StrEnum):
    OK = "OK"
    LOW = "LOW"
    DEPLETED = "DEPLETED"


class Budget(Model):
    """In hours or labels. A fixed price has no volume, and never runs low."""

    funded_volume: Decimal
    consumed_volume: Decimal

    @classmethod
    def of(cls, contract: Contract) -> "Budget":
        """Work counts as used once its trainer has handed it in."""
        metered = [] if contract.payment_type is PaymentType.FIXED_PRICE else contract.funded
        done = [one for one in metered if one.status is not MilestoneStatus.FUNDED]
        return cls(
            funded_volume=sum(one.volume or 0 for one in metered),
            consumed_volume=sum(one.volume or 0 for one in done),
        )

    @property
    def remaining_volume(self) -> Decimal:
        return max(Decimal(), self.funded_volume - self.consumed_volume)

    @property
    def consumed_fraction(self) -> Decimal:
        return self.consumed_volume / self.funded_volume if self.funded_volume else Decimal()

    @property
    def state(self) -> BudgetState:
        if self.consumed_fraction >= 1:
            return BudgetState.DEPLETED
        return BudgetState.LOW if self.consumed_fraction >= LOW_FROM else BudgetState.OK
