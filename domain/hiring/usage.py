"""The work on a contract that annotation platforms have reported, in all."""

from datetime import datetime
from decimal import Decimal

from domain.model import Model

SECONDS_PER_HOUR = 3600


class Usage(Model):
    seconds: int = 0
    tasks: int = 0
    labels: int = 0
    reported_at: datetime | None = None

    @property
    def hours(self) -> Decimal:
        return Decimal(self.seconds) / SECONDS_PER_HOUR
