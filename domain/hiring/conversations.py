"""Messages between an employer and trainers."""

from datetime import datetime
from enum import StrEnum
from uuid import UUID

from domain.errors import Conflict, EmployerFirst, Invalid, MessageRefused
from domain.hiring.contact_details import scrub
from domain.hiring.policy import offence_in_message
from domain.model import Model
from domain.text import is_blank

MAX_CHARACTERS = 10_000
MAX_CHANNELS = 50  # on one job
MAX_CHANNEL_SIZE = 2000


class ConversationKind(StrEnum):
    PROPOSAL = "proposal"
    CONTRACT = "contract"
    CHANNEL = "channel"


class Conversation(Model):
    """A proposal's or a contract's has that one's id."""

    id: UUID
    kind: ConversationKind
    account_id: UUID
    listing_id: UUID
    name: str = ""
    adds_new_hires: bool = False
    is_read_only: bool = False
    message_count: int = 0
    updated_at: datetime

    def check_may_send(self, *, is_employer: bool, is_anyone_there: bool) -> None:
        if self.is_read_only:
            raise Conflict("This conversation has ended", reason="read_only_conversation")
        if not is_anyone_there:
            raise Conflict("Nobody here can be reached any more", reason="message_blocked")
        if self.kind is ConversationKind.PROPOSAL and not self.message_count and not is_employer:
            raise EmployerFirst


class Message(Model):
    id: UUID
    conversation_id: UUID
    number: int  # in its conversation, from 1
    sender_id: UUID | None  # None for a notice from Gleanery
    is_from_employer: bool = False
    content: str
    created_at: datetime


class Thread(Conversation):
    """A conversation as it stands for one person."""

    job_title: str
    is_employer: bool
    trainer_ids: tuple[UUID, ...]
    read_count: int
    unread_count: int
    needs_reply_count: int
    last_message: Message | None

    @property
    def created_at(self) -> datetime:
        """Threads are paged by their latest activity."""
        return self.updated_at


def vet(text: str) -> str:
    """What is stored of a message."""
    if is_blank(text) or len(text) > MAX_CHARACTERS:
        raise Invalid(f"A message has from 1 to {MAX_CHARACTERS} characters", field="content")
    if (offence := offence_in_message(text)) is not None:
        raise MessageRefused(policy=offence)
    return scrub(text.strip())
