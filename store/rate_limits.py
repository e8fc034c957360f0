"""A sliding window for each key, shared by every gateway process."""

import math
from uuid import UUID

from sqlalchemy import text

from domain.errors import Throttled
from domain.rate_limits import RateLimit
from store.database import Connection

# `hits` holds the times of the last `limit` requests that were let through, oldest first.
_SPEND = text("""
    INSERT INTO rate_limits AS r VALUES (:subject_id, :bucket, ARRAY[now()])
    ON CONFLICT (subject_id, bucket) DO UPDATE
    SET hits = (r.hits || now())[greatest(cardinality(r.hits) + 2 - :limit, 1):]
    WHERE cardinality(r.hits) < :limit OR r.hits[1] <= now() - interval '1 minute'
    RETURNING true
""")
_WAIT = text("""
    SELECT extract(epoch FROM hits[1] + interval '1 minute' - now()) FROM rate_limits
    WHERE subject_id = :subject_id AND bucket = :bucket
""")


async def spend(conn: Connection, subject_id: UUID, limit: RateLimit) -> None:
    """Count one request, or refuse it. A refused request is not counted."""
    window = {"subject_id": subject_id, "bucket": limit.bucket}
    if not await conn.scalar(_SPEND, window | {"limit": limit.per_minute}):
        wait = max(1, math.ceil(await conn.scalar(_WAIT, window)))
        raise Throttled(
            f"Rate limit exceeded: {limit.per_minute} a minute. Try again in {wait} s.",
            retry_after_seconds=wait,
        )
