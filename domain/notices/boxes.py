"""How one person wants to be told, and when they can be told next."""

import hashlib
import hmac
from collections.abc import Iterable
from datetime import datetime
from enum import StrEnum
from uuid import UUID

from domain.errors import NotFound
from domain.model import Model
from domain.notices.notices import Notice, Topic, joined


class Channel(StrEnum):
    MAIL = "mail"
    PUSH = "push"


class BoxStatus(StrEnum):
    QUIET = "quiet"
    DUE = "due"  # something is unsent, and nothing was sent in the last hour
    JOINING = "joining"  # what comes before its deadline is sent then


class Box(Model):
    id: UUID  # its account's
    muted_mail: tuple[Topic, ...] = ()
    muted_push: tuple[Topic, ...] = ()
    deadline: datetime | None = None

    def wants(self, channel: Channel, topic: Topic) -> bool:
        return topic not in (self.muted_mail if channel is Channel.MAIL else self.muted_push)

    def wanted(self, channel: Channel, notices: Iterable[Notice]) -> list[Notice]:
        return joined(one for one in notices if self.wants(channel, one.news.topic))


def unsubscribe_token(secret: str, account_id: UUID) -> str:
    """It does not expire, since all that it can do is to stop mail."""
    signature = hmac.new(secret.encode(), f"unsubscribe:{account_id}".encode(), hashlib.sha256)
    return account_id.hex + signature.hexdigest()[:32]


def account_of_token(secret: str, token: str) -> UUID:
    try:
        account_id = UUID(hex=token[:32])
        if hmac.compare_digest(unsubscribe_token(secret, account_id).encode(), token.encode()):
            return account_id
    except ValueError:
        pass
    raise NotFound("This link is not one of ours. Sign in to choose what you are told.")
