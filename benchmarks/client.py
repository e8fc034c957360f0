"""A client of the public API, for driving load. It shares the cores with what it measures, so it is
built on aiohttp, which takes a fraction of httpx's time for each request."""

import asyncio
import io
import time
import uuid
from collections.abc import Awaitable, Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar

import aiohttp
from temporalio.client import Client

Item = TypeVar("Item")
Result = TypeVar("Result")

CONCURRENCY = 16


class Api:
    def __init__(self, http: aiohttp.ClientSession) -> None:
        self.http = http

    async def call(self, route: str, key: str = "", **request: Any) -> Any:
        status, body = await self.send(route, key, **request)
        assert status < 400, f"{route} answered {status}: {body}"
        return body

    async def send(self, route: str, key: str = "", **request: Any) -> tuple[int, Any]:
        method, path = route.split()
        headers = {"Authorization": f"Bearer {key}", "Idempotency-Key": uuid.uuid4().hex}
        async with self.http.request(method, path, headers=headers, **request) as response:
            return response.status, await response.json()

    async def buyer(self) -> str:
        account = await self.call("POST /sandbox/buyers", json={"balance_cents": 100_000_000})
        return str(account["api_key"])

    async def contributors(self, count: int) -> list[str]:
        accounts = await each(range(count), lambda _: self.call("POST /sandbox/contributors"))
        return [account["api_key"] for account in accounts]

    async def post_job(self, buyer: str, **terms: Any) -> str:
        terms = {"instructions": "your street", "pay_rate": 25, "pictures_desired": 10**7} | terms
        return str((await self.call("POST /v1/jobs", buyer, json=terms))["id"])

    async def text_job(self, buyer: str) -> str:
        return await self.post_job(buyer, modality="text", example_text="Quiet, with lime trees.")

    async def media_job(self, buyer: str, modality: str, example: bytes) -> str:
        upload = await self.call("POST /v1/uploads", buyer, data={"file": io.BytesIO(example)})
        limits = {"audio_length_max_seconds": 600, "video_length_max_seconds": 600}
        return await self.post_job(
            buyer,
            modality=modality,
            example_image_url=upload["path"],
            audio_category="other",
            **limits,
        )

    async def submit_file(self, job_id: str, contributor: str, file: Path) -> tuple[int, Any]:
        """The verdict, however long it takes."""
        with file.open("rb") as content:
            route = f"POST /work/v1/jobs/{job_id}/submissions"
            status, body = await self.send(route, contributor, data={"file": content})
        while status == 202:
            await asyncio.sleep(0.5)
            status, body = await self.send(f"GET /work/v1/submissions/{body['id']}", contributor)
        return status, body

    async def submit_text(self, job_id: str, contributor: str) -> str:
        route = f"POST /work/v1/jobs/{job_id}/submissions"
        text = f"A busy street, number {uuid.uuid4()}"
        return str((await self.call(route, contributor, data={"text": text}))["id"])

    async def seconds_for(self, route: str, key: str, **request: Any) -> float:
        started = time.perf_counter()
        await self.call(route, key, **request)
        return time.perf_counter() - started

    async def approve(self, buyer: str, submission_id: str) -> None:
        await self.call(f"PATCH /v1/submissions/{submission_id}/approve", buyer)


async def each(items: Iterable[Item], work: Callable[[Item], Awaitable[Result]]) -> list[Result]:
    slots = asyncio.Semaphore(CONCURRENCY)

    async def run(item: Item) -> Result:
        async with slots:
            return await work(item)

    return await asyncio.gather(*map(run, items))


async def until_ended(temporal: Client, submission_ids: Iterable[str]) -> None:
    """So that one measurement's aftermath does not fall into the next."""
    for submission_id in submission_ids:
        await temporal.get_workflow_handle(f"submission-{submission_id}").result()
