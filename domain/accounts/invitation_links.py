"""A link that an operator hands out. It grants nothing, and only counts who comes by it."""

import secrets
from datetime import datetime, timedelta
from uuid import UUID

from domain.errors import Invalid
from domain.model import Model
from domain.text import is_blank, one_line

MAX_LABEL_CHARACTERS = 80
NEW_FOR = timedelta(hours=1)  # an account that is older was not brought by the link


class InvitationLink(Model):
    id: UUID
    token: str
    label: str
    mailed_count: int
    arrived_count: int
    created_at: datetime

    def url(self, base_url: str) -> str:
        return f"{base_url}/join/{self.token}"


def new_token() -> str:
    return secrets.token_hex(6)  # short enough to type from a poster


def label_in(typed: str) -> str:
    if is_blank(label := one_line(typed)) or len(label) > MAX_LABEL_CHARACTERS:
        raise Invalid(f"Say who the link is for, in up to {MAX_LABEL_CHARACTERS} characters")
    return label
