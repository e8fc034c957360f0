"""The answers that were right or wrong, and the records that they add up to."""

from collections.abc import Mapping, Sequence
from uuid import UUID

from sqlalchemy import Row, text

from domain.collection.projects.pages import Participant
from domain.collection.projects.quality.checks import NO, QUESTION, YES
from domain.collection.projects.quality.gold import Record, Standard
from store.collection.projects.tables import answers
from store.database import Connection
from store.writes import updating, write

_GRADES_ON_AN_ITEM = 200  # the latest

_LATEST = text(f"""
    SELECT item_number, is_right, vote
    FROM unnest(CAST(:account_ids AS uuid[])) AS account_id, LATERAL (
        SELECT id, item_number, is_right, content ->> '{QUESTION}' AS vote FROM answers
        WHERE project_id = :project_id AND contributor_id = account_id AND is_right IS NOT NULL
        ORDER BY id DESC LIMIT :window
    ) theirs ORDER BY id DESC LIMIT :window
""")
_COUNT = text("""
    UPDATE project_people p
    SET gold_answered = gold_answered + new.answered, gold_right = gold_right + new.were_right
    FROM (
        SELECT id, sum(step) AS answered, count(*) FILTER (WHERE is_right) AS were_right
        FROM unnest(CAST(:ids AS uuid[]), CAST(:grades AS boolean[])) AS graded (id, is_right),
             CAST(:step AS integer) AS step
        GROUP BY id
    ) new WHERE project_id = :project_id AND account_id = new.id
""")
_ON_ITEM = text(f"""
    SELECT is_right, gold_right, gold_answered FROM answers a
    JOIN project_people p ON p.project_id = a.project_id AND account_id = contributor_id
    WHERE a.project_id = :project_id AND item_number = :number AND is_right IS NOT NULL
    ORDER BY a.id DESC LIMIT {_GRADES_ON_AN_ITEM}
""")
_FORGIVE = text("""
    UPDATE answers SET is_right = NULL
    WHERE project_id = :project_id AND item_number = :number AND NOT is_right
    RETURNING contributor_id
""")


async def record_of(conn: Connection, person: Participant, standard: Standard) -> Record:
    latest = await _latest(conn, person, standard)
    votes = [(row.vote, row.is_right) for row in latest if standard.is_for_checkers]
    right = sum(row.is_right for row in latest)
    return Record(right, len(latest), votes.count((NO, True)), votes.count((YES, False)))


async def failed_by(conn: Connection, person: Participant, standard: Standard) -> list[int]:
    """The numbers of the items."""
    return [row.item_number for row in await _latest(conn, person, standard) if not row.is_right]


async def on_item(conn: Connection, project_id: UUID, number: int) -> list[tuple[bool, Record]]:
    rows = await conn.execute(_ON_ITEM, {"project_id": project_id, "number": number})
    return [(is_right, Record(*record)) for is_right, *record in rows]


async def add(tx: Connection, by_answer: Mapping[UUID, bool]) -> None:
    rows = [{"id": one, "is_right": is_right} for one, is_right in by_answer.items()]
    await write(tx, updating(answers, rows))


async def forgive(tx: Connection, project_id: UUID, number: int) -> list[UUID]:
    """Those who were right keep that, or the item would count against them. Returns the others."""
    account_ids = list(await tx.scalars(_FORGIVE, {"project_id": project_id, "number": number}))
    await count(tx, project_id, [(one, False) for one in account_ids], step=-1)
    return account_ids


async def count(
    tx: Connection, project_id: UUID, graded: Sequence[tuple[UUID, bool]], step: int = 1
) -> None:
    """Add grades to their accounts' totals. A step of -1 takes wrong ones away."""
    ids, grades = [one for one, _ in graded], [is_right for _, is_right in graded]
    await tx.execute(_COUNT, {"project_id": project_id, "ids": ids, "grades": grades, "step": step})


async def _latest(
    conn: Connection, person: Participant, standard: Standard
) -> list[Row[int, bool, str | None]]:
    theirs = {"project_id": person.project_id, "account_ids": person.account_ids}
    return list(await conn.execute(_LATEST, theirs | {"window": standard.window}))
