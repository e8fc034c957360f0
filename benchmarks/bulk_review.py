"""How long 200 approvals in one call take, against one approval."""

import time
from functools import partial
from statistics import median

from temporalio.client import Client

from benchmarks.client import Api, each, until_ended
from benchmarks.figure import Figure
from cli.stack.sandbox import Sandbox

BATCH = 200
ROUNDS = 5
SINGLES = 10


async def measure(api: Api, temporal: Client, sandbox: Sandbox) -> list[Figure]:
    buyer, people = await api.buyer(), await api.contributors(BATCH + SINGLES)
    singles, batches = [], []
    for _ in range(ROUNDS):
        ids = await each(people, partial(api.submit_text, await api.text_job(buyer)))
        for submission_id in ids[:SINGLES]:
            started = time.perf_counter()
            await api.approve(buyer, submission_id)
            singles.append(time.perf_counter() - started)

        started = time.perf_counter()
        answer = await api.call("POST /v1/submissions/approve", buyer, json={"ids": ids[SINGLES:]})
        batches.append(time.perf_counter() - started)
        assert len(answer["approved"]) == BATCH
        await until_ended(temporal, ids)

    batch, single = median(batches), median(singles)
    detail = f"{batch * 1000:.0f} ms for {BATCH} people, {single * 1000:.0f} ms for one (medians)"
    return [Figure("Bulk approval / single approval", batch / single, detail, at_most=8)]
