"""Deciding and listing 200 texts, here and in Label Studio. It runs only when it is named.

Label Studio is installed into an environment of its own, and reports to nobody.
"""

import os
import secrets
import subprocess
import sys
import time
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

import aiohttp
from temporalio.client import Client

from benchmarks.client import Api, each, until_ended
from benchmarks.figure import Figure
from cli.stack.ports import LOOPBACK, free_port, is_listening
from cli.stack.sandbox import Sandbox
from cli.stack.supervisor import Part

ITEMS, ROUNDS, LISTINGS = 200, 3, 10
_ENVIRONMENT = Path(__file__).parents[1] / ".venv-label-studio"
_SILENT = {
    "COLLECT_ANALYTICS": "false",
    "LATEST_VERSION_CHECK": "false",
    "SENTRY_DSN": "",
    "FRONTEND_SENTRY_DSN": "",
    "FEATURE_FLAGS_OFFLINE": "true",
    "LABEL_STUDIO_ENABLE_LEGACY_API_TOKEN": "true",
}
_FORM = """<View><Text name="text" value="$text"/><Choices name="verdict" toName="text">
<Choice value="Accept"/><Choice value="Reject"/></Choices></View>"""
_ACCEPT = {
    "from_name": "verdict",
    "to_name": "text",
    "type": "choices",
    "value": {"choices": ["Accept"]},
}


async def measure(api: Api, temporal: Client, sandbox: Sandbox) -> list[Figure]:
    token = secrets.token_hex(20)
    url = _start(sandbox, token)
    buyer, people = await api.buyer(), await api.contributors(ITEMS)
    ours, theirs = [], []
    async with aiohttp.ClientSession(url, headers={"Authorization": f"Token {token}"}) as http:
        for _ in range(ROUNDS):
            ours.append(await _ours(api, temporal, buyer, people))
            theirs.append(await _theirs(http))
    figures = []
    for step, (name, target) in enumerate((("Listing", 10), ("Deciding", 50))):
        here, there = (median(times[step] for times in side) for side in (ours, theirs))
        detail = f"{there * 1000:.0f} ms there, and {here * 1000:.1f} ms here (medians)"
        figures.append(
            Figure(f"{name} {ITEMS}: Label Studio's time / ours", there / here, detail, target)
        )
    return figures


async def _ours(api: Api, temporal: Client, buyer: str, people: list[str]) -> tuple[float, float]:
    job_id = await api.text_job(buyer)
    ids = await each(people, partial(api.submit_text, job_id))
    page = f"GET /v1/jobs/{job_id}/submissions?limit={ITEMS}"
    assert len((await api.call(page, buyer))["submissions"]) == ITEMS
    listing = median([await api.seconds_for(page, buyer) for _ in range(LISTINGS)])
    deciding = await api.seconds_for("POST /v1/submissions/approve", buyer, json={"ids": ids})
    await until_ended(temporal, ids)
    return listing, deciding


async def _theirs(http: aiohttp.ClientSession) -> tuple[float, float]:
    async def call(method: str, path: str, body: object = None) -> tuple[Any, float]:
        started = time.perf_counter()
        async with http.request(method, path, json=body, raise_for_status=True) as response:
            return await response.json(), time.perf_counter() - started

    project, _ = await call("POST", "/api/projects/", {"title": "Streets", "label_config": _FORM})
    texts = [{"text": f"A busy street, number {secrets.token_hex(18)}"} for _ in range(ITEMS)]
    await call("POST", f"/api/projects/{project['id']}/import", texts)
    page = f"/api/tasks/?project={project['id']}&page_size={ITEMS}"
    tasks = (await call("GET", page))[0]["tasks"]
    assert len(tasks) == ITEMS
    listing = median([(await call("GET", page))[1] for _ in range(LISTINGS)])
    accepting = [
        await call("POST", f"/api/tasks/{task['id']}/annotations/", {"result": [_ACCEPT]})
        for task in tasks
    ]
    return listing, sum(seconds for _, seconds in accepting)


def _start(sandbox: Sandbox, token: str) -> str:
    """As one more part of the sandbox, which stops it at the end."""
    uv, program = Path(sys.executable).with_name("uv"), _ENVIRONMENT / "bin" / "label-studio"
    if not program.exists():
        subprocess.run(
            [uv, "venv", "-q", "--clear", "-p", sys.executable, _ENVIRONMENT], check=True
        )
        install = ["pip", "install", "-q", "--compile-bytecode", "label-studio==1.23.*"]
        subprocess.run([uv, *install, "-p", _ENVIRONMENT], check=True)
    port, home = free_port(), str(sandbox.folder.scratch / "label-studio")
    command = [str(program), "start", "--no-browser", "--data-dir", home, "--log-level", "WARNING"]
    command += ["--internal-host", LOOPBACK, "--port", str(port), "--user-token", token]
    command += ["--username", "bench@example.com", "--password", token]
    environment = os.environ | _SILENT | {"HOME": home, "LABEL_STUDIO_BASE_DATA_DIR": home}
    sandbox.supervisor.start(Part("label-studio", command, popen_options={"env": environment}))
    sandbox.supervisor.wait_until(lambda: is_listening(port), "Label Studio", seconds=600)
    return f"http://{LOOPBACK}:{port}"
