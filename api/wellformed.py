"""What no request may hold, whichever field it is in: it could not be stored, or sent back."""

import math
from collections.abc import Iterator
from typing import Any

from fastapi import Request
from fastapi.exceptions import RequestValidationError

from domain.errors import NotFound
from domain.text import UNSTORABLE_DETAIL, is_storable

MAX_DEPTH = 64
_MAX_NUMBER = 2**63

Place = tuple[str | int, ...]


async def check_wellformed(request: Request) -> None:
    if not is_storable(request.scope["path"]):
        raise NotFound
    parts: dict[str, Any] = {}
    if request.scope["query_string"]:
        parts["query"] = dict(request.query_params)
    if request.scope["route"].body_field is not None and await request.body():
        try:
            parts["body"] = await request.json()
        except (ValueError, RecursionError):
            return  # FastAPI says so itself
    for place, fault in _faults(parts, ()):
        raise RequestValidationError([{"type": "value_error", "loc": place, "msg": fault}])


def _faults(value: Any, place: Place) -> Iterator[tuple[Place, str]]:
    if isinstance(value, str):
        if not is_storable(value):
            yield place, UNSTORABLE_DETAIL
    elif isinstance(value, int | float):
        if not (abs(value) < _MAX_NUMBER and math.isfinite(value)):
            yield place, "This number is out of range"
    elif len(place) > MAX_DEPTH:
        yield place[:2], f"This is nested more than {MAX_DEPTH} deep"
    elif isinstance(value, list):
        for index, item in enumerate(value):
            yield from _faults(item, (*place, index))
    elif isinstance(value, dict):
        for name, item in value.items():
            yield from _faults(name, place)
            yield from _faults(item, (*place, name))
