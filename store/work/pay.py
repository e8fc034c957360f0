"""The finished work from which jobs' hourly pay is measured."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any
from uuid import UUID

from sqlalchemy import ColumnClause, Uuid, column, literal_column, select, text

from domain.work.offers import Offer
from domain.work.pay import MOST_PEOPLE, MOST_PIECES_EACH, Effort
from store.accounts import mailboxes
from store.database import Connection

# It steps through an index from one account to the next, so that someone who sends a great deal
# neither slows it down nor crowds the others out. Pieces that began together share their time.
_EFFORTS = """(
    WITH RECURSIVE people (job_id, buyer_id, person_id, place) AS (
        SELECT *, CAST('ffffffff-ffff-ffff-ffff-ffffffffffff' AS uuid), 0
        FROM unnest(CAST(:job_ids AS uuid[]), CAST(:buyer_ids AS uuid[]))
        UNION ALL
        SELECT p.job_id, p.buyer_id, following.person_id, place + 1 FROM people p, LATERAL (
            SELECT person_id FROM ({finished}) w
            WHERE w.job_id = p.job_id AND w.person_id < p.person_id ORDER BY 1 DESC LIMIT 1
        ) following WHERE place < {people}
    )
    SELECT p.*, coalesce(a.mailbox, uuid_send(a.id)) AS mailbox, totals.*
    FROM people p JOIN accounts a ON a.id = p.person_id, LATERAL (
        SELECT CAST(sum(pieces) AS int) AS pieces, CAST(sum(seconds) AS float) AS seconds,
               CAST(sum(net) AS bigint) AS net_micros, CAST(sum(paid) AS bigint) AS paid_micros
        FROM (
            SELECT count(*) AS pieces, extract(epoch FROM max(sent_at) - started_at) AS seconds,
                   sum(net_micros) AS net, sum(net_micros * CAST(is_paid AS int)) AS paid
            FROM (
                SELECT * FROM ({finished}) w WHERE w.job_id = p.job_id AND w.person_id = p.person_id
                ORDER BY sent_at DESC LIMIT {pieces}
            ) latest WHERE started_at IS NOT NULL GROUP BY started_at
        ) sittings
    ) totals WHERE pieces > 0
) effort"""
_IS_THE_BUYERS_OWN = mailboxes.is_own_job_column(
    literal_column("effort.buyer_id", Uuid), literal_column("effort.person_id", Uuid)
)


async def efforts_on(
    conn: Connection, finished_work: str, offers: Sequence[Offer]
) -> dict[UUID, list[Effort]]:
    """By job, and without the work of its buyer's aliases and team."""
    source = _EFFORTS.format(finished=finished_work, people=MOST_PEOPLE, pieces=MOST_PIECES_EACH)
    columns: list[ColumnClause[Any]] = [column(name) for name in ("job_id", *Effort._fields)]
    query = select(*columns).select_from(text(source)).where(~_IS_THE_BUYERS_OWN)
    ids = {"job_ids": [one.id for one in offers], "buyer_ids": [one.buyer_id for one in offers]}
    efforts: dict[UUID, list[Effort]] = defaultdict(list)
    for job_id, *effort in await conn.execute(query, ids):
        efforts[job_id].append(Effort(*effort))
    return efforts
