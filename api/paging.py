"""The query parameters of a list."""

from typing import Annotated

from fastapi import Depends, Query

from domain.paging import DEFAULT_LIMIT, MAX_LIMIT, MAX_OFFSET, Cursor, Page


async def _page(
    limit: Annotated[int, Query(ge=1, le=MAX_LIMIT)] = DEFAULT_LIMIT,
    offset: Annotated[int, Query(ge=0, le=MAX_OFFSET)] = 0,
    cursor: Annotated[str | None, Query(description="The last page's next_cursor")] = None,
) -> Page:
    return Page(limit=limit, offset=offset, after=Cursor.decode(cursor))


RequestedPage = Annotated[Page, Depends(_page)]
