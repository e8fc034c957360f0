"""Fills a database with paid text submissions, by SQL: through the API a million would take a day.

Each has what a real one leaves behind: two postings with their five entries, two events, and the
command that approved it. The audit passes on the result.
"""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

import psycopg

PEOPLE = 2000
GROSS_MICROS, FEE_MICROS = 250_000, 75_000

# Ids rise with time, as UUIDv7 do. Half of the rows are on the first job.
_ROWS = f"""
    CREATE FUNCTION pg_temp.id(n bigint, part int) RETURNS uuid IMMUTABLE
    RETURN encode(int8send(n * 65536 + 28672 + part) || int8send(0), 'hex')::uuid;
    CREATE TEMP VIEW work AS
    SELECT n, pg_temp.id(n, 0) AS id, pg_temp.id(n % {PEOPLE}, 9) AS contributor_id,
           ({{jobs}}::uuid[])[place] AS job_id, ({{buyers}}::uuid[])[place] AS buyer_id,
           '2026-01-01'::timestamptz + n * interval '10 s' AS at
    FROM generate_series(1::bigint, {{count}}) n,
         LATERAL (SELECT 1 + n % 2 * (1 + n / 2 % ({{job_count}} - 1)) AS place) chosen
"""
# Each LATERAL names a column of `work`, which keeps the rows in the order of time.
_TABLES = (
    f"""INSERT INTO entries
    SELECT posting_id, line, owner, book, amount FROM work, LATERAL (VALUES
        (pg_temp.id(n, 1), 0, buyer_id, 'available', -{GROSS_MICROS}),
        (pg_temp.id(n, 1), 1, buyer_id, 'earmarked', {GROSS_MICROS}),
        (pg_temp.id(n, 2), 0, buyer_id, 'earmarked', -{GROSS_MICROS}),
        (pg_temp.id(n, 2), 1, contributor_id, 'available', {GROSS_MICROS - FEE_MICROS}),
        (pg_temp.id(n, 2), 2, NULL, 'fees', {FEE_MICROS})
    ) e(posting_id, line, owner, book, amount)""",
    """INSERT INTO events (id, account_id, type, subject_id, job_id, created_at, number)
    SELECT event_id, buyer_id, type, id, job_id, at, nextval('event_numbers')
    FROM work, LATERAL (VALUES
        (pg_temp.id(n, 3), 'submission.received'), (pg_temp.id(n, 4), 'submission.approved')
    ) e(event_id, type)""",
    """INSERT INTO postings
    SELECT posting_id, concat('submission:', id, ':', key), kind, id, lines, at
    FROM work, LATERAL (VALUES
        (pg_temp.id(n, 1), 'earmark', 'earmark', 2), (pg_temp.id(n, 2), 'settlement', 'payment', 3)
    ) p(posting_id, key, kind, lines)""",
    f"""INSERT INTO submissions (id, job_id, buyer_id, contributor_id, modality, status,
        gross_micros, fee_micros, text, created_at, pending_since, reviewed_at)
    SELECT id, job_id, buyer_id, contributor_id, 'text', 'approved', {GROSS_MICROS}, {FEE_MICROS},
           'A busy street, number ' || id, at, at, at FROM work""",
    """INSERT INTO commands (id, account_id, kind, idempotency_key, fingerprint, outcome)
    SELECT pg_temp.id(n, 5), buyer_id, 'submission_review', md5(n::text), sha256(n::text::bytea),
           jsonb_build_object('decided_ids', ARRAY[id]) FROM work""",
)
_TOTALS = f"""
    INSERT INTO accounts (id, email, name)
    SELECT pg_temp.id(n, 9), n || '@example.com', '' FROM generate_series(0, {PEOPLE - 1}) n;
    INSERT INTO balances SELECT contributor_id, 'available', sum(gross_micros - fee_micros),
        sum(gross_micros - fee_micros) FROM submissions GROUP BY 1;
    INSERT INTO balances SELECT buyer_id, 'earmarked', 0, 0, sum(gross_micros)
    FROM submissions GROUP BY 1;
    UPDATE balances b SET amount_micros = b.amount_micros - spent.spent_micros FROM balances spent
    WHERE (b.account_id, b.book, spent.book) = (spent.account_id, 'available', 'earmarked');
    UPDATE jobs SET submitted_count = total, approved_count = total
    FROM (SELECT job_id, count(*) AS total FROM submissions GROUP BY 1) s WHERE id = job_id
"""


def stock(database_url: str, count: int) -> None:
    """On the jobs that there are, which must have no submission yet."""
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(partial(_run, database_url, count), _TABLES))
    _run(database_url, count, _TOTALS)
    with psycopg.connect(database_url, autocommit=True) as conn:
        conn.execute("VACUUM ANALYZE")
        conn.execute("CHECKPOINT")


def _run(database_url: str, count: int, statement: str) -> None:
    with psycopg.connect(database_url) as conn:
        jobs = conn.execute("SELECT id::text, buyer_id::text FROM jobs ORDER BY id").fetchall()
        job_ids, buyer_ids = ("'{" + ",".join(ids) + "}'" for ids in zip(*jobs, strict=True))
        conn.execute(_ROWS.format(jobs=job_ids, buyers=buyer_ids, count=count, job_count=len(jobs)))
        conn.execute("SET session_replication_role = replica; SET jit = off")  # so, no triggers
        conn.execute(statement)
