"""A job that is live although its words are doubtful, and the question put to a model about it."""

from datetime import datetime, timedelta
from uuid import UUID

from domain.commands.commands import Routed
from domain.model import Model
from domain.moderation.moderator import Passage, Wording

MODEL_SECONDS = 10  # the longest that a posting waits for the model
CLEARED_FOR = timedelta(days=30)


class Doubt(Model):
    """It has the id of its job."""

    id: UUID
    passages: tuple[Passage, ...]
    created_at: datetime


class JudgeWording(Routed):
    """It is refused if the model finds a forbidden request."""

    kind = "wording_judge"
    is_slow = True
    wording: Wording
