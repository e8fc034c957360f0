"""Identifiers in a request: a platform's own, and ours."""

from typing import Annotated
from uuid import UUID

from pydantic import StringConstraints

from domain.errors import NotFound

# A platform gets these back exactly as it sent them, so they are not normalized as text is.
Verbatim = Annotated[str, StringConstraints(pattern=r"^[^\x00]*$")]


def read_id(given: str | None, otherwise: NotFound) -> UUID | None:
    """Our ids are opaque to a platform, so one of the wrong shape is just not found."""
    try:
        return None if given is None else UUID(given)
    except ValueError:
        raise otherwise from None
