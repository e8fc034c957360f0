"""A buyer's block, which keeps one person from all of its new work."""

from datetime import datetime
from uuid import UUID

from domain.model import Model


class Known(Model):
    """Someone who has worked for a buyer, and the id by which that buyer knows them.

    That is a project's pseudonym, or else the id of a submission that shows who sent it. The two
    are never joined, since the pseudonym would then hide nobody.
    """

    account_id: UUID  # never shown to the buyer
    known_as: UUID
    is_pseudonym: bool

    @property
    def contributor_id(self) -> UUID | None:
        return self.known_as if self.is_pseudonym else None

    @property
    def submission_id(self) -> UUID | None:
        return None if self.is_pseudonym else self.known_as


class Block(Known):
    created_at: datetime

    @property
    def id(self) -> UUID:
        return self.known_as
