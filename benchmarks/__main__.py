"""Runs the benchmarks that are named, or all, against one fresh sandbox."""

import importlib
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import aiohttp
import uvloop

from benchmarks.client import Api
from benchmarks.figure import Figure
from cli.audit import audit_installation
from cli.installation import Installation
from cli.stack.sandbox import Sandbox, running_sandbox
from domain.settings import Settings
from workflows.launcher import connect

BENCHMARKS = (
    "bulk_review",
    "throughput",
    "gate_samples",
    "repeats",
    "scoring",
    "photo_latency",
    "big_upload",
    "export",
)
_UNLIMITED = {
    "rate_limits": "off",
    "submit_cooldown_seconds": 0,
    "submit_hourly_cap": 1000,
    "submit_daily_cap": 1000,
}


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
    with (
        TemporaryDirectory() as folder,
        running_sandbox(Settings(data_dir=Path(folder)), _UNLIMITED) as sandbox,
    ):
        figures = uvloop.run(run(sandbox, names))
        audit_installation(Installation(sandbox.database_url))
    sys.exit(0 if all(figure.is_met for figure in figures) else 1)


if __name__ == "__main__":
    main()
