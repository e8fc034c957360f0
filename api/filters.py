"""The query parameters of a trainer's search."""

from typing import Annotated

from fastapi import Depends, Query

from domain.hiring.search import Filters


async def _filters(filters: Annotated[Filters, Query()]) -> Filters:
    return filters


WantedListings = Annotated[Filters, Depends(_filters)]
