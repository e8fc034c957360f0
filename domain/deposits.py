"""Money coming in."""

from uuid import UUID

from pydantic import Field

from domain.ids import new_id
from domain.model import Model


class DepositAddress(Model):
    """The `number`th wallet that the master secret gives. It is made before anyone needs it."""

    number: int
    address: str
    token_account: str
    account_id: UUID | None = None
    last_signature: str | None = None  # its history has been read up to and including this
    unswept_micros: int = 0  # credited and not yet swept: what it holds when nothing is new


class Deposit(Model):
    """All that one transaction added to one token account."""

    id: UUID = Field(default_factory=new_id)
    account_id: UUID
    signature: str
    token_account: str
    amount_micros: int
