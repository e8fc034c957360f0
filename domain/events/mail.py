"""A message to a person."""

from datetime import timedelta
from typing import NamedTuple
from uuid import UUID

from pydantic import Field

from domain.ids import new_id
from domain.model import Model

KEPT_FOR = timedelta(days=1)


class Note(NamedTuple):
    subject: str
    news: str
    link: str


class Mail(Model):
    id: UUID = Field(default_factory=new_id)
    recipient: str
    subject: str
    body: str
    unsubscribe_url: str | None = None  # only notices can be turned off
