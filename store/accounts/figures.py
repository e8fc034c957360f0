"""The operator's figures, over every kind of job, and the first steps that they have taken."""

from collections.abc import Sequence
from datetime import UTC, date, datetime

from sqlalchemy import exists, func, select, text

from domain.accounts.figures import Figures, People, Work, start_of
from domain.model import Model
from store.accounts import branding, operators
from store.accounts.tables import accounts, arrivals, operator_actions
from store.database import Connection
from store.kind import Activity
from store.kinds import KINDS
from store.money import flows, sanctions

_ACTIVITY = [line for kind in KINDS for line in kind.activity]
_POSTED = " UNION ALL ".join(line.posted for line in _ACTIVITY)
_SENT = " UNION ALL ".join(line.sent for line in _ACTIVITY)

_PEOPLE = text(f"""
    SELECT (SELECT count(*) FROM accounts WHERE created_at >= :since AND email IS NOT NULL) AS new,
           (SELECT count(*) FROM (SELECT DISTINCT author_id FROM ({_SENT}) sent) each) AS working,
           (SELECT count(DISTINCT buyer_id) FROM ({_POSTED}) posted) AS buying
""")
_ANY_JOB = text(f"SELECT EXISTS ({_POSTED})").bindparams(since=datetime(1970, 1, 1, tzinfo=UTC))
_OPERATORS = select(func.count(accounts.c.mailbox.distinct())).where(
    accounts.c.is_operator, accounts.c.is_active
)
_ANY_AUDIT = select(exists().where(operator_actions.c.action == operators.RAN_THE_AUDIT))


class FirstSteps(Model):
    is_branded: bool
    has_second_operator: bool
    has_sanctions_list: bool
    has_job: bool
    has_arrival: bool
    has_paid: bool
    has_audited: bool


async def read(tx: Connection, days: Sequence[date]) -> Figures:
    since = start_of(days[0])
    return Figures(
        people=People.model_validate((await tx.execute(_PEOPLE, {"since": since})).one()._asdict()),
        work=tuple([await _work(tx, line, since) for line in _ACTIVITY]),
        money=await flows.read(tx, days),
    )


async def first_steps(conn: Connection) -> FirstSteps:
    return FirstSteps(
        is_branded=(await branding.read(conn)).is_own,
        has_second_operator=(await conn.scalar(_OPERATORS) or 0) > 1,
        has_sanctions_list=await sanctions.count(conn) > 0,
        has_job=bool(await conn.scalar(_ANY_JOB)),
        has_arrival=bool(await conn.scalar(select(exists().select_from(arrivals)))),
        has_paid=await flows.has_paid_anyone(conn),
        has_audited=bool(await conn.scalar(_ANY_AUDIT)),
    )


async def _work(tx: Connection, line: Activity, since: datetime) -> Work:
    query = text(f"""
        WITH posted AS MATERIALIZED ({line.posted})
        SELECT count(*) AS posted, count(filled_at) AS filled,
               percentile_cont(0.5) WITHIN GROUP (ORDER BY filled_at - posted_at) AS median_fill,
               (SELECT count(*) FROM ({line.sent}) sent) AS sent
        FROM posted
    """)
    row = (await tx.execute(query, {"since": since})).one()
    return Work(label=line.label, filled_when=line.filled_when, **row._asdict())
