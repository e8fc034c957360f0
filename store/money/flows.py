"""What the ledger has moved lately, summed from its entries."""

from collections.abc import Sequence
from datetime import date

from sqlalchemy import text

from domain.accounts.figures import Flows, start_of
from store.database import Connection

# As in the index recent_postings.
_IS_RECENT = "created_at >= :since AND kind NOT IN ('earmark', 'release')"
_FIRST_ID = text(f"SELECT CAST(min(CAST(id AS text)) AS uuid) FROM postings WHERE {_IS_RECENT}")
# Ids rise with time, so `:first_id` spares the join all older entries.
_BY_DAY = text(f"""
    SELECT CAST(created_at AS date) AS day,
        coalesce(sum(amount_micros) FILTER (WHERE account_id IS NOT NULL AND (
            kind IN ('payment', 'capture') AND amount_micros > 0
            OR kind = 'reversal' AND amount_micros < 0
        )), 0) AS paid,
        coalesce(sum(amount_micros) FILTER (WHERE book = 'fees' AND kind <> 'fees_taken'), 0)
            AS fees,
        coalesce(-sum(amount_micros) FILTER (WHERE book = 'cards'
            OR book = 'custody' AND kind = 'deposit'), 0) AS paid_in,
        coalesce(sum(amount_micros) FILTER (WHERE book = 'custody' AND kind = 'payout'), 0)
            AS withdrawn
    FROM postings JOIN entries ON posting_id = id
    WHERE {_IS_RECENT} AND posting_id >= :first_id GROUP BY 1
""")
_HAS_PAID = text("SELECT EXISTS (SELECT FROM postings WHERE kind IN ('payment', 'capture'))")


async def read(tx: Connection, days: Sequence[date]) -> Flows:
    since = {"since": start_of(days[0])}
    first_id = await tx.scalar(_FIRST_ID, since)
    rows = (await tx.execute(_BY_DAY, since | {"first_id": first_id})).all() if first_id else []
    return Flows(
        paid_by_day=dict.fromkeys(days, 0) | {row.day: row.paid for row in rows},
        fees_micros=sum(row.fees for row in rows),
        paid_in_micros=sum(row.paid_in for row in rows),
        withdrawn_micros=sum(row.withdrawn for row in rows),
    )


async def has_paid_anyone(conn: Connection) -> bool:
    return bool(await conn.scalar(_HAS_PAID))
