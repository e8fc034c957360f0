"""Turns refusals and faults into responses, in the `{detail, code}` envelope."""

import json
import logging
import math
from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel
from starlette.exceptions import HTTPException

from domain import errors
from store.database import OUTAGES

log = logging.getLogger(__name__)

_STATUS_OF_KIND = {
    errors.Invalid: 400,
    errors.Unauthenticated: 401,
    errors.Forbidden: 403,
    errors.NotFound: 404,
    errors.Conflict: 409,
    errors.TooLarge: 413,
    errors.Throttled: 429,
    errors.Unavailable: 503,
}
_MAX_PROBLEMS = 20
_MAX_ECHO_CHARACTERS = 200


class ErrorBody(BaseModel):
    detail: str | list[dict[str, Any]]
    code: str


DECLARED: dict[int | str, dict[str, Any]] = {
    status: {"model": ErrorBody} for status in (*_STATUS_OF_KIND.values(), 422)
}


def status_of(refusal: errors.Refusal) -> int:
    return next(status for kind, status in _STATUS_OF_KIND.items() if isinstance(refusal, kind))


def headers_of(refusal: errors.Refusal) -> dict[str, str]:
    if isinstance(refusal, errors.Unauthenticated):
        return {"WWW-Authenticate": "Bearer"}
    if isinstance(refusal, errors.Throttled | errors.Unavailable):
        return {"Retry-After": str(refusal.retry_after_seconds or 2)}
    return {}


def handle_errors(app: FastAPI) -> None:
    app.exception_handler(errors.Refusal)(_refused)
    app.exception_handler(RequestValidationError)(_malformed)
    app.exception_handler(HTTPException)(_unrouted)
    app.exception_handler(Exception)(_fault)
    for outage in OUTAGES:
        app.exception_handler(outage)(_outage)


async def _refused(request: Request, refusal: errors.Refusal) -> Response:
    body = {"detail": refusal.detail, "code": refusal.code}
    return _respond(status_of(refusal), body, headers_of(refusal))


async def _outage(request: Request, error: Exception) -> Response:
    log.warning("The database is unavailable: %s", error)
    is_read = request.method in ("GET", "HEAD")
    return await _refused(request, errors.Unavailable() if is_read else errors.OutcomeUnknown())


async def _malformed(request: Request, error: RequestValidationError) -> Response:
    if any(problem["loc"] == ("header", "Idempotency-Key") for problem in error.errors()):
        return await _refused(request, errors.IdempotencyKeyRequired())
    route_extras = getattr(request.scope.get("route"), "openapi_extra", None) or {}
    problems = [_describe(problem) for problem in error.errors()[:_MAX_PROBLEMS]]
    body = {"detail": problems, "code": "malformed"}
    return _respond(route_extras.get("x-malformed-status", 422), body)


async def _unrouted(request: Request, error: HTTPException) -> Response:
    code = errors.TooLarge.code if error.status_code == 413 else HTTPStatus(error.status_code).name
    return _respond(
        error.status_code, {"detail": error.detail, "code": code.lower()}, error.headers
    )


async def _fault(request: Request, error: Exception) -> Response:
    request_id = request.state.request_id
    log.error("Request %s failed: %r", request_id, error)
    body = {"detail": "Something went wrong here", "code": "fault", "request_id": request_id}
    return _respond(500, body)


def _describe(problem: Mapping[str, Any]) -> dict[str, Any]:
    """Pydantic's account of a problem, less anything huge or that JSON cannot carry."""
    described = {name: problem[name] for name in ("type", "loc", "msg")}
    if _can_echo(problem.get("input")):
        described["input"] = problem["input"]
    if context := {k: v for k, v in problem.get("ctx", {}).items() if _can_echo(v)}:
        described["ctx"] = context
    return described


def _can_echo(value: object) -> bool:
    if isinstance(value, str):
        return len(value) <= _MAX_ECHO_CHARACTERS and value.isprintable()
    return isinstance(value, int | float) and abs(value) < 2**63 and math.isfinite(value)


def _respond(status: int, body: object, headers: Mapping[str, str] | None = None) -> Response:
    return Response(json.dumps(body), status, headers, media_type="application/json")
