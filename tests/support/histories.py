"""Workflow histories that are kept in the repository, for every later version to replay."""

import base64
import json
import os
import re
from pathlib import Path

FOLDER = Path(__file__).parents[1] / "workflows" / "histories"


def history_of(market, workflow_id):
    return market.run(market.workflow(workflow_id).fetch_history())


def keep(market, workflow_id, name):
    """With RECORD_HISTORIES=1, save a history that has no file yet. None is ever replaced."""
    file = FOLDER / f"{name}.json"
    if os.environ.get("RECORD_HISTORIES") and not file.exists():
        events = history_of(market, workflow_id).to_json_dict()
        file.write_text(json.dumps({"workflow_id": workflow_id, **events}, indent=1) + "\n")


def readable(history):
    """A history as text, with its payloads decoded."""
    text = history.to_json()
    payloads = re.findall(r'"data": "([^"]*)"', text)
    return text + "".join(base64.b64decode(data).decode(errors="replace") for data in payloads)
