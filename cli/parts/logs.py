"""One line on stderr for each thing that happens: JSON in production, and text in the sandbox."""

import logging
import sys
from typing import Any

import structlog
from structlog.typing import EventDict, Processor
from temporalio import activity

from domain.settings import LogFormat, Settings

_QUIET = ("alembic", "httpx", "mcp", "uvicorn")  # httpx would log the URLs that users give us


def start_logging(settings: Settings) -> None:
    """Code logs through `logging`. What it has bound to its context is added to each line."""
    rendering: list[Processor] = (
        [structlog.processors.format_exc_info, structlog.processors.JSONRenderer()]
        if settings.logs_as is LogFormat.JSON
        else [
            structlog.dev.ConsoleRenderer(
                colors=False, exception_formatter=structlog.dev.plain_traceback
            )
        ]
    )
    formatter = structlog.stdlib.ProcessorFormatter(
        foreign_pre_chain=[
            structlog.processors.TimeStamper("iso", key="timestamp"),
            structlog.stdlib.add_log_level,
            structlog.stdlib.add_logger_name,
            structlog.contextvars.merge_contextvars,
            _add_workflow,
        ],
        processors=[structlog.stdlib.ProcessorFormatter.remove_processors_meta, *rendering],
    )
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(formatter)
    logging.basicConfig(level=settings.log_level.upper(), handlers=[handler])
    logging.captureWarnings(True)
    logging.raiseExceptions = False  # a full disk has no room for a complaint about it either
    for name in _QUIET:
        logging.getLogger(name).setLevel(max(logging.WARNING, logging.root.level))


def _add_workflow(_logger: Any, _method: str, line: EventDict) -> EventDict:
    if activity.in_activity():
        info = activity.info()
        line.update(workflow_id=info.workflow_id, activity=info.activity_type)
    return {name: value for name, value in line.items() if value is not None}
