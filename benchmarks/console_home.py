"""How long the figures of the operator's home take to read, with a million paid submissions."""

import asyncio
import time
from statistics import median

import aiohttp
from temporalio.client import Client

from benchmarks.client import Api
from benchmarks.figure import Figure
from benchmarks.sandboxes import fresh_sandbox
from benchmarks.stock import stock
from cli.stack.sandbox import Sandbox
from domain.accounts.figures import WINDOW_DAYS, window
from store.accounts import figures
from store.database import Database

SUBMISSIONS, BUYERS, SAMPLES = 1_000_000, 20, 7


async def measure(api: Api, temporal: Client, sandbox: Sandbox) -> list[Figure]:
    with fresh_sandbox(embedding_model="none") as own:
        async with aiohttp.ClientSession(own.url) as http:
            for _ in range(BUYERS):
                await Api(http).text_job(await Api(http).buyer())
        await asyncio.to_thread(stock, own.database_url, SUBMISSIONS)
        db = Database(own.database_url)
        try:
            return [await _read(db, days) for days in WINDOW_DAYS]
        finally:
            await db.close()


async def _read(db: Database, days: int) -> Figure:
    """As of the day of the last submission."""
    seconds = []
    for _ in range(SAMPLES):
        async with db.snapshot() as tx:
            latest = await tx.exec_driver_sql("SELECT max(created_at) FROM submissions")
            began_at = time.perf_counter()
            found = await figures.read(tx, window(days, latest.scalar_one()))
            await figures.first_steps(tx)
            seconds.append(time.perf_counter() - began_at)
    return Figure(
        f"seconds to read the figures of {days} days",
        median(seconds),
        f"{sum(line.sent for line in found.work):,} of {SUBMISSIONS:,} submissions are in them",
        at_most=2,
    )
