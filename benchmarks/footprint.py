"""What one text submission costs from submit to approved. The capacity plan is worked from this."""

from collections import Counter
from statistics import mean

import psycopg
from temporalio.client import Client

from benchmarks.client import Api, each, until_ended
from benchmarks.figure import Figure
from benchmarks.sandboxes import process_of
from cli.stack.sandbox import Sandbox

COUNT = 1000
_PARTS = ("gateway", "worker", "postgres", "temporal")
_BYTES = """
    SELECT relname::text, pg_total_relation_size(relid) FROM pg_stat_user_tables
    UNION ALL SELECT 'wal', pg_current_wal_lsn() - '0/0'
"""
_TABLES = ("submissions", "postings", "entries", "events", "commands")


async def measure(api: Api, temporal: Client, sandbox: Sandbox) -> list[Figure]:
    buyer, people = await api.buyer(), await api.contributors(COUNT // 10)
    job_id = await api.text_job(buyer)

    async def live(person: str) -> str:
        await api.approve(buyer, submission_id := await api.submit_text(job_id, person))
        return submission_id

    await each(people, live)  # to warm up
    bytes_before, cpu_before = _bytes(sandbox), _cpu_seconds(sandbox)
    ids = await each(people * 10, live)
    await until_ended(temporal, ids[-20:])
    cpu, grown = _cpu_seconds(sandbox), _bytes(sandbox)
    cpu_ms = {part: (cpu[part] - cpu_before[part]) * 1000 / COUNT for part in _PARTS}
    grown.subtract(bytes_before)

    handles = [temporal.get_workflow_handle(f"submission-{one}") for one in ids[:100]]
    runs = [(await handle.describe()).raw_info for handle in handles]
    return [
        Figure(
            "State transitions in Temporal for one submission",
            mean(run.state_transition_count for run in runs),
            f"{mean(run.history_length for run in runs):.1f} events, "
            f"in {mean(run.history_size_bytes for run in runs):.0f} bytes of history",
        ),
        Figure(
            "Bytes in PostgreSQL for one submission",
            sum(grown[table] for table in _TABLES) / COUNT,
            ", ".join(f"{name} {grown[name] / COUNT:.0f}" for name in (*_TABLES, "wal")),
        ),
        Figure(
            "Milliseconds of CPU for one submission",
            sum(cpu_ms.values()),
            ", ".join(f"{part} {ms:.1f}" for part, ms in cpu_ms.items()),
        ),
    ]


def _bytes(sandbox: Sandbox) -> Counter[str]:
    with psycopg.connect(sandbox.database_url) as conn:
        return Counter({name: int(size) for name, size in conn.execute(_BYTES)})


def _cpu_seconds(sandbox: Sandbox) -> dict[str, float]:
    """With each part's children, living and dead."""
    parts = {part: process_of(sandbox, part) for part in _PARTS}
    return {
        part: sum(sum(one.cpu_times()[:4]) for one in (process, *process.children()))
        for part, process in parts.items()
    }
