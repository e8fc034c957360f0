"""Schemathesis loads this. It steers its requests past the 404s, and away from other hosts."""

import json
import os
import random
import re
from pathlib import Path

import schemathesis

PLAN = json.loads(os.environ["STEERING"])
_DICE = random.Random(0)
_URL = re.compile("https?:", re.IGNORECASE)


def _kept_at_home(value):
    """Gleanery calls the URLs that it is given, so each becomes that of the drill's own server."""
    if isinstance(value, dict):
        return {name: _kept_at_home(item) for name, item in value.items()}
    if isinstance(value, list):
        return list(map(_kept_at_home, value))
    return PLAN["url"] if isinstance(value, str) and _URL.search(value) else value


def _snake(name):
    return re.sub("[A-Z]", lambda capital: "_" + capital[0].lower(), name)


@schemathesis.hook
def before_call(context, case, kwargs):
    for parameters in (case.path_parameters or {}, case.query or {}):
        for name in parameters:
            if _snake(name) in PLAN["ids"] and _DICE.random() < 0.8:
                parameters[name] = PLAN["ids"][_snake(name)]
    valid = PLAN["bodies"].get(case.operation.definition.raw["operationId"])
    if valid is not None and isinstance(case.body, dict) and _DICE.random() < 0.7:
        # With all else in order, one odd field gets past the rules that would refuse the rest.
        count = min(_DICE.choice([0, 1, 1, 1]), len(case.body))
        case.body = valid | dict(_DICE.sample(list(case.body.items()), count))
    if isinstance(case.body, dict | list):
        case.body = _kept_at_home(case.body)


@schemathesis.hook
def after_call(context, case, response):
    with Path(PLAN["log"]).open("a") as log:
        print(case.operation.definition.raw["operationId"], response.status_code, file=log)
