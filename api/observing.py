"""A request's line in the log, and its place in the metrics.

Neither has the path or the query, which may hold a share token, a media key or a signature.
"""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager
from uuid import UUID

from prometheus_client import Counter, Histogram
from starlette.types import Scope
from structlog.contextvars import bind_contextvars, bound_contextvars

log = logging.getLogger(__name__)

_REQUESTS = Counter(
    "gleanery_requests", "Requests that were answered", ["surface", "operation", "status"]
)
_SECONDS = Histogram(
    "gleanery_request_seconds",
    "From a request's first byte to its answer's last",
    ["surface", "operation"],
    buckets=(0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30),
)


def note_account(account_id: UUID) -> None:
    bind_contextvars(account_id=str(account_id))


def note_command(command_id: UUID) -> None:
    """Its workflow has the same id, or takes an update that has."""
    bind_contextvars(command_id=str(command_id))


@contextmanager
def observed(scope: Scope) -> Iterator[None]:
    started_at, state = time.monotonic(), scope["state"]
    with bound_contextvars(request_id=state["request_id"], account_id=None, command_id=None):
        try:
            yield
        finally:
            seconds, status = time.monotonic() - started_at, state.get("status", 500)
            surface = state.get("surface", "")
            operation = getattr(scope.get("route"), "name", "other")
            _REQUESTS.labels(surface, operation, status).inc()
            _SECONDS.labels(surface, operation).observe(seconds)
            with bound_contextvars(
                method=scope["method"],
                surface=surface,
                operation=operation,
                status=status,
                ms=round(seconds * 1000),
            ):
                log.log(logging.DEBUG if operation == "get_health" else logging.INFO, "request")
