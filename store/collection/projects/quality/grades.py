"""The answers that were right or wrong, and the records that they add up to."""

from collections.abc import Collection, Mapping
from uuid import UUID

from sqlalchemy import Row, text

from domain.collection.projects.pages import Participant
from domain.collection.projects.quality.gold import Record, Standard
from store.collection.projects.tables import answers
from store.database import Connection
from store.writes import updating, write

_GRADES_ON_AN_ITEM = 200  # the latest

_LATEST = text("""
    SELECT item_number, is_right FROM unnest(CAST(:account_ids AS uuid[])) AS account_id, LATERAL (
        SELECT id, item_number, is_right FROM answers
        WHERE project_id = :project_id AND contributor_id = account_id AND is_right IS NOT NULL
        ORDER BY id DESC LIMIT :window
    ) theirs ORDER BY id DESC LIMIT :window
""")
_RECOUNT = text("""
    UPDATE project_people p SET (gold_answered, gold_right) = (
        SELECT count(*), count(*) FILTER (WHERE is_right) FROM answers
        WHERE project_id = p.project_id AND contributor_id = account_id AND is_right IS NOT NULL
    ) WHERE project_id = :project_id AND account_id = ANY(:account_ids)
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
    return Record(sum(row.is_right for row in latest), len(latest))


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
    await recount(tx, project_id, account_ids)
    return account_ids


async def recount(tx: Connection, project_id: UUID, account_ids: Collection[UUID]) -> None:
    await tx.execute(_RECOUNT, {"project_id": project_id, "account_ids": list(account_ids)})


async def _latest(
    conn: Connection, person: Participant, standard: Standard
) -> list[Row[int, bool]]:
    theirs = {"project_id": person.project_id, "account_ids": person.account_ids}
    return list(await conn.execute(_LATEST, theirs | {"window": standard.window}))
