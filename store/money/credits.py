"""An account's postings, newest first."""

from uuid import UUID

from sqlalchemy import text

from domain.money.credits import Movement
from store.database import Connection

_MOVEMENTS = text("""
    SELECT p.id, p.key, p.kind, p.subject_id, p.created_at, e.available_micros, e.reserved_micros,
           CASE WHEN p.kind = 'card_payment' THEN p.subject_id ELSE d.top_up_id END AS top_up_id,
           (SELECT h.id FROM postings h JOIN entries ON posting_id = h.id
            WHERE e.reserved_micros < 0 AND h.subject_id = p.subject_id
              AND account_id = :account_id AND book <> 'available' AND amount_micros > 0
            ORDER BY h.id LIMIT 1) AS hold_id
    FROM (
        SELECT posting_id,
               coalesce(sum(amount_micros) FILTER (WHERE book = 'available'), 0) available_micros,
               coalesce(sum(amount_micros) FILTER (WHERE book <> 'available'), 0) reserved_micros
        FROM entries WHERE account_id = :account_id AND posting_id < :before
        GROUP BY 1 ORDER BY 1 DESC LIMIT :limit
    ) e
    JOIN postings p ON p.id = e.posting_id
    LEFT JOIN deposits d ON d.id = p.subject_id
    ORDER BY p.id DESC
""")


async def movements(
    conn: Connection, account_id: UUID, before: UUID | None, limit: int
) -> list[Movement]:
    bounds = {"account_id": account_id, "before": before or UUID(int=2**128 - 1), "limit": limit}
    return [
        Movement.model_validate(row) for row in (await conn.execute(_MOVEMENTS, bounds)).mappings()
    ]
