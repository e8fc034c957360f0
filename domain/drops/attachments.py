"""Files that go with a drop's prompt or with an entry."""

from datetime import timedelta
from uuid import UUID

from domain.model import Model

MAX_PER_POST = 10
MAX_UNUSED = 100  # for one account
UNUSED_KEPT_FOR = timedelta(days=7)
OPAQUE = "application/octet-stream"


class Attachment(Model):
    """A picture has been through the gate. Any other file is kept as it came, and never opened."""

    id: UUID
    name: str
    size_bytes: int
    content_type: str

    @property
    def is_picture(self) -> bool:
        return self.content_type != OPAQUE
