"""A command is a write that a caller has asked for, stored before any workflow hears of it.

The stored command does three jobs. It keeps users' text out of workflow histories, which carry only
its id. It is the idempotency record, because its outcome is written in the transaction that carries
it out. And the gateway can withdraw it, so that a write answered with a 503 does not happen later.
"""

import hashlib
import json
from datetime import timedelta
from typing import Any, ClassVar
from uuid import UUID

from domain.accounts.accounts import Role
from domain.commands.approvals import Asker
from domain.commands.lifecycles import ERRAND, Lifecycle
from domain.commands.messages import MEDIA_QUEUE, TRANSCODE_QUEUE
from domain.errors import RefusalRecord
from domain.media.media import Modality, Screening
from domain.model import Model

MAX_KEY_CHARACTERS = 255
ABANDONED_AFTER = timedelta(hours=3)
KEPT_FOR = timedelta(days=30)
_ANYONE = Asker(person_id=UUID(int=0))
_ORDERS: dict[str, type["Order"]] = {}


class Order(Model):
    """What a command asks for."""

    kind: ClassVar[str]
    can_be_polled: ClassVar[bool] = False  # so its request need not wait for the outcome
    slowness: ClassVar[int] = 1  # it still waits this many times as long as the setting says
    is_slow: ClassVar[bool] = False  # it may need a language model, or to read or make a document

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if "kind" in vars(cls):
            _ORDERS[cls.kind] = cls

    @property
    def gate_queue(self) -> str | None:
        """The task queue of the media workers that this order needs, if any."""
        return None

    def fingerprint(self) -> bytes:
        """Equal for two requests that mean the same, however their JSON was spelled."""
        return hashlib.sha256(f"{self.kind}:{self.to_json()}".encode()).digest()

    def to_json(self) -> str:
        return self.model_dump_json(exclude_none=True)

    def payload(self) -> dict[str, Any]:
        return dict(json.loads(self.to_json()))


class Screened(Order):
    """An order that may bring a file for the gate."""

    screening: Screening | None = None

    @property
    def gate_queue(self) -> str | None:
        if self.screening is None:
            return None
        return MEDIA_QUEUE if self.screening.modality is Modality.IMAGE else TRANSCODE_QUEUE


class Routed(Order):
    """An order that is carried out by its handler, in the workflow that is its home."""

    def home(self, command_id: UUID) -> tuple[Lifecycle, UUID]:
        return ERRAND, command_id


class Signable(Order):
    """An order that may have to wait for a human's co-signature."""

    asker: Asker

    def fingerprint(self) -> bytes:
        """A request means the same when it is repeated with another of the account's tokens."""
        return Order.fingerprint(self.but(asker=_ANYONE))


class UploadExample(Screened):
    kind = "file_upload"
    can_be_polled = True
    sha256: str


class UploadLogo(UploadExample):
    can_be_polled = False


class Withdraw(Order):
    kind = "payout_request"
    address: str
    amount_micros: int
    is_by_key: bool  # and not by the account's signed-in owner


class ChangeRole(Routed, Signable):
    kind = "team_role"
    person_id: UUID
    role: Role


class Decide(Order):
    """An owner's answer to an approval. The gateway has seen that they are signed in."""

    kind = "approval_decide"
    approval_id: UUID
    person_id: UUID
    is_confirmed: bool


class SignableOutcome(Model):
    """The outcome of a signable order: it was carried out, or else it waits in this approval."""

    approval_id: UUID | None = None


class Done(Model):
    """The outcome of a command that has nothing to report."""


class Made(Model):
    id: UUID


class Command(Model):
    """A job, submission or upload takes the id of the command that made it."""

    id: UUID
    account_id: UUID
    kind: str
    fingerprint: bytes
    payload: dict[str, Any] | None  # the order; erased once the command is concluded
    outcome: dict[str, Any] | None
    refusal: RefusalRecord | None

    @property
    def is_open(self) -> bool:
        return self.payload is not None

    @property
    def order(self) -> Order:
        return read_order(self.kind, self.payload)


def read_order(kind: str, payload: object) -> Order:
    return _ORDERS[kind].model_validate(payload)
