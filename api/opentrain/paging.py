"""This dialect's lists. Their cursor is null as soon as nothing follows."""

import re
from collections.abc import Sequence
from typing import Annotated, Any

from fastapi import Depends, Query

from domain.errors import Invalid
from domain.paging import Cursor, Page

MAX_LIMIT = 100


def pages_of(default: int) -> Any:
    async def dependency(limit: Annotated[int, Query(ge=1)] = default, cursor: str = "") -> Page:
        return Page(limit=min(limit, MAX_LIMIT), after=Cursor.decode(cursor))

    return Depends(dependency)


Page25 = Annotated[Page, pages_of(25)]


def one_of(typed: str, statuses: Sequence[str]) -> str | None:
    """A status filter, however it is capitalised and spaced."""
    status = re.sub(r"[\s-]+", "_", typed.strip()).upper()
    if status and status not in statuses:
        raise Invalid(
            "This is not a status",
            field="status",
            status=typed[:100],
            supported_statuses=[*statuses],
        )
    return status or None
