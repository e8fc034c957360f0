"""What a kind of job adds to the console. Finding it and taking it down need nothing here."""

from collections.abc import Awaitable, Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple
from uuid import UUID

from fastapi import APIRouter

from store.database import Connection


class Queue(NamedTuple):
    label: str
    template: str  # a section of the Queues page, which is given `waiting`
    read: Callable[[Connection], Awaitable[Sequence[object]]]


@dataclass(frozen=True, kw_only=True)
class Kind:
    name: str
    router: APIRouter | None = None
    job_pages: str | None = None  # the path under which each of its jobs has a page
    queue: Queue | None = None
    # Queries for the Temporal UI about one job, by their links' labels.
    job_searches: Mapping[str, Callable[[UUID], str]] = field(default_factory=dict)
    # Figures for an account's page, by their labels.
    account_stats: Callable[[Connection, UUID], Awaitable[Mapping[str, str]]] | None = None
