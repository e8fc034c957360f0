"""Runs the benchmarks that are named, or all, against a fresh sandbox."""

import importlib
import sys

import aiohttp
import uvloop

from benchmarks.client import Api
from benchmarks.figure import Figure
from benchmarks.sandboxes import fresh_sandbox
from cli.stack.sandbox import Sandbox
from domain.settings import Settings
from workflows.connection import connect

WITHOUT_A_SANDBOX = ("aggregation", "flowers")
BENCHMARKS = (
    *WITHOUT_A_SANDBOX,
    "crowd",
    "bulk_review",
    "throughput",
    "gate_samples",
    "repeats",
    "scoring",
    "photo_latency",
    "big_upload",
    "export",
    "footprint",
    "timers",
    "deposit_watch",
    "scale",
    "project_scale",
    "console_home",
    "reading",
    "label_studio",
)


async def run(sandbox: Sandbox, names: list[str]) -> list[Figure]:
    figures = []
    temporal = await connect(Settings(temporal_address=sandbox.temporal_address))
    async with aiohttp.ClientSession(sandbox.url) as http:
        for name in names:
            benchmark = importlib.import_module(f"benchmarks.{name}")
            for figure in await benchmark.measure(Api(http), temporal, sandbox):
                print(figure, flush=True)
                figures.append(figure)
    return figures


def main() -> None:
    names = sys.argv[1:] or list(BENCHMARKS)
    if unknown := set(names) - set(BENCHMARKS):
        sys.exit(f"No benchmark is called {', '.join(unknown)}. Try {', '.join(BENCHMARKS)}.")
    figures = []
    for name in [name for name in names if name in WITHOUT_A_SANDBOX]:
        names.remove(name)
        for figure in importlib.import_module(f"benchmarks.{name}").measure():
            print(figure, flush=True)
            figures.append(figure)
    if names:
        with fresh_sandbox() as sandbox:
            figures += uvloop.run(run(sandbox, names))
    sys.exit(0 if all(figure.is_met for figure in figures) else 1)


if __name__ == "__main__":
    main()
