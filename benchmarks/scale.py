"""Whether a request takes longer with a million submissions stored than with ten thousand.

Two sandboxes run side by side and are asked in turn, so that the machine's moods fall on both.
"""

import asyncio
import random
from collections import defaultdict
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from statistics import median, quantiles
from uuid import UUID

import aiohttp
import psycopg
from temporalio.client import Client

from benchmarks.client import Api, each
from benchmarks.figure import Figure
from benchmarks.sandboxes import fresh_sandbox
from benchmarks.stock import stock
from cli.stack.sandbox import Sandbox
from domain.paging import Cursor

SMALL, LARGE = 10_000, 1_000_000
BUYERS = 20
SAMPLES, WARM_UP = 300, 30


@dataclass
class _Market:
    """As the buyer sees it who has half of all the submissions, on one job."""

    api: Api
    key: str
    job_id: str
    places: list[tuple[datetime, UUID]]  # from all through the job's history
    event_numbers: list[int]
    pending_ids: list[str]

    def list_page(self) -> str:
        created_at, last_id = self.places.pop()
        cursor = Cursor(created_at=created_at, id=last_id).encode()
        return f"GET /v1/jobs/{self.job_id}/submissions?cursor={cursor}"


_REQUESTS: dict[str, Callable[[_Market], str]] = {
    "listing the newest page": lambda it: f"GET /v1/jobs/{it.job_id}/submissions",
    "listing any page": _Market.list_page,
    "reading a job": lambda it: f"GET /v1/jobs/{it.job_id}",
    "reading the account": lambda it: "GET /v1/account",
    "reading its funds": lambda it: "GET /work/v1/me",
    "polling updates": lambda it: f"GET /api/public/v1/updates?cursor={it.event_numbers.pop()}",
    "approving": lambda it: f"PATCH /v1/submissions/{it.pending_ids.pop()}/approve",
}


async def measure(api: Api, temporal: Client, sandbox: Sandbox) -> list[Figure]:
    seconds = defaultdict(list)
    async with _stocked(LARGE) as large, _stocked(SMALL) as small:
        for name, request in _REQUESTS.items():
            for _ in range(WARM_UP + SAMPLES):
                for count, it in ((SMALL, small), (LARGE, large)):
                    seconds[name, count].append(await it.api.seconds_for(request(it), it.key))
    p95 = {which: quantiles(times[WARM_UP:], n=20)[-1] for which, times in seconds.items()}
    return [
        Figure(
            f"p95 of {name} at {LARGE:,} submissions / at {SMALL:,}",
            p95[name, LARGE] / p95[name, SMALL],
            " and ".join(
                f"{p95[name, n] * 1000:.1f} ms (median {median(seconds[name, n]) * 1000:.1f})"
                for n in (LARGE, SMALL)
            ),
            at_most=1.5,
        )
        for name in _REQUESTS
    ]


@asynccontextmanager
async def _stocked(count: int) -> AsyncIterator[_Market]:
    wanted, dice = WARM_UP + SAMPLES, random.Random(count)
    with fresh_sandbox(embedding_model="none") as sandbox:
        async with aiohttp.ClientSession(sandbox.url) as http:
            api = Api(http)
            keys = [await api.buyer() for _ in range(BUYERS)]
            job_id, *_ = [await api.text_job(key) for key in keys]
            await asyncio.to_thread(stock, sandbox.database_url, count)
            with psycopg.connect(sandbox.database_url) as conn:
                of_the_job = "SELECT created_at, id FROM submissions WHERE job_id = %s"
                places = conn.execute(of_the_job, [job_id]).fetchall()
            yield _Market(
                api=api,
                key=keys[0],
                job_id=job_id,
                places=dice.sample(places, wanted),
                event_numbers=dice.sample(range(2 * count), wanted),
                pending_ids=await each(
                    await api.contributors(wanted), partial(api.submit_text, job_id)
                ),
            )
