"""A client of the public API, for driving load."""

import asyncio
import uuid
from collections.abc import Awaitable, Callable, Iterable
from typing import Any, TypeVar

import httpx
from temporalio.client import Client

Item = TypeVar("Item")
Result = TypeVar("Result")

CONCURRENCY = 8


class Api:
    def __init__(self, http: httpx.AsyncClient) -> None:
        self.http = http

    async def call(self, route: str, key: str = "", **request: Any) -> Any:
        response = await self.send(route, key, **request)
        return response.raise_for_status().json()

    async def send(self, route: str, key: str = "", **request: Any) -> httpx.Response:
        method, path = route.split()
        headers = {"Authorization": f"Bearer {key}", "Idempotency-Key": uuid.uuid4().hex}
        return await self.http.request(method, path, headers=headers if key else {}, **request)

    async def buyer(self) -> str:
        account = await self.call("POST /sandbox/buyers", json={"balance_cents": 10_000_000})
        return str(account["api_key"])

    async def contributors(self, count: int) -> list[str]:
        accounts = await each(range(count), lambda _: self.call("POST /sandbox/contributors"))
        return [account["api_key"] for account in accounts]

    async def post_job(self, buyer: str, **terms: Any) -> str:
        terms = {"instructions": "your street", "pay_rate": 25, "pictures_desired": 10**6} | terms
        return str((await self.call("POST /v1/jobs", buyer, json=terms))["id"])

    async def text_job(self, buyer: str) -> str:
        return await self.post_job(buyer, modality="text", example_text="Quiet, with lime trees.")

    async def submit_text(self, job_id: str, contributor: str) -> str:
        route = f"POST /work/v1/jobs/{job_id}/submissions"
        text = f"A busy street, number {uuid.uuid4()}"
        return str((await self.call(route, contributor, data={"text": text}))["id"])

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
