"""Items, and the queue in which they are handed out."""

from collections.abc import Collection, Sequence
from typing import Any
from uuid import UUID

from sqlalchemy import ARRAY, Integer, Result, any_, bindparam, literal_column, select, text

from domain.collection.projects.items import Item
from domain.collection.projects.pages import Participant
from domain.collection.projects.projects import Project
from domain.collection.projects.quality import checks
from domain.collection.projects.tally import Count
from store.collection.projects import projects
from store.collection.projects.tables import items
from store.database import Connection
from store.media import media
from store.writes import Write, as_json

_IN_PROJECT = items.c.project_id == bindparam("project_id")
_ARE_NUMBERED = items.c.number == any_(bindparam("numbers", type_=ARRAY(Integer)))
_NUMBERED = select(items).where(_IN_PROJECT, _ARE_NUMBERED)
_COUNTS = select(*(items.c[name] for name in Count.model_fields)).where(_IN_PROJECT, _ARE_NUMBERED)
_COUNTED = ", ".join(Count.model_fields)
_PART_OF_QUEUE = f"""(
    SELECT {_COUNTED} FROM items i
    WHERE project_id = :project_id AND taken < overlap AND turn > :{{}} AND turn < {{}} AND (
        SELECT count(*) < :per_person AND count(*) = count(submission_id) FROM answers a
        WHERE a.project_id = i.project_id AND item_number = number
          AND contributor_id = ANY(CAST(:account_ids AS uuid[]))
    ) ORDER BY turn LIMIT :wanted
)"""
_NEXT = text(f"""
    {_PART_OF_QUEUE.format("returned_turn", 0)}
    UNION ALL {_PART_OF_QUEUE.format("new_turn", 2**31)} ORDER BY turn LIMIT :wanted
""")
_SOME_GOLD = f"""(
    SELECT {_COUNTED} FROM items i
    WHERE project_id = :project_id AND role = 'gold' AND id {{}} :start AND flagged_at IS NULL
      AND NOT EXISTS (
        SELECT FROM answers a WHERE a.project_id = i.project_id AND item_number = number
          AND contributor_id = ANY(CAST(:account_ids AS uuid[])) OFFSET 0
    ) ORDER BY id LIMIT :wanted
)"""
_GOLD = text(f"{_SOME_GOLD.format('>=')} UNION ALL {_SOME_GOLD.format('<')} LIMIT :wanted")
_CHECKED = text("""
    SELECT a.id, a.project_id, content, data, files FROM answers a
    JOIN items i ON i.project_id = a.project_id AND number = item_number WHERE a.id = ANY(:ids)
""")
_SAVE_COUNTS = """
    UPDATE items SET overlap = new.overlap, taken = new.taken, answered = new.answered,
                     turn = new.turn, role = new.role, room = new.room
    FROM json_populate_recordset(NULL::items, %s::json) AS new
    WHERE items.project_id = %s::uuid AND items.number = new.number
      AND items.number = ANY(%s::integer[])
"""


async def numbered(conn: Connection, project_id: UUID, numbers: Sequence[int]) -> list[Item]:
    """In the order of `numbers`."""
    found = await _read(conn, await conn.execute(_NUMBERED, _these(project_id, numbers)))
    by_number = {item.number: item for item in found}
    return [by_number[number] for number in numbers if number in by_number]


async def first(conn: Connection, project_id: UUID, count: int) -> list[Item]:
    return await numbered(conn, project_id, range(1, count + 1))


async def for_practice(conn: Connection, project: Project) -> list[Item]:
    if not project.practice_count:
        return []
    query = select(items).where(_IN_PROJECT, items.c.role == literal_column("'practice'"))
    found = await _read(conn, await conn.execute(query, {"project_id": project.id}))
    return sorted(found, key=lambda item: item.number)


async def add_the_only_one(tx: Connection, project: Project) -> None:
    """For a form that names no data, such as one that just asks for photos."""
    row = {"project_id": project.id, "number": 1, "turn": 1, "key": "1", "data": {}}
    await tx.execute(
        items.insert().values(**row, overlap=project.answers_wanted, room=project.room)
    )


async def remove_all(tx: Connection, project_id: UUID) -> None:
    await tx.execute(items.delete().where(items.c.project_id == project_id))


async def next_for(
    conn: Connection, project: Project, person: Participant, wanted: int
) -> list[Count]:
    """Items that have a place free, and that this person has not skipped or had their share of."""
    where = person.model_dump(include={"project_id", "new_turn", "returned_turn"})
    limits = {"per_person": project.terms.per_person, "wanted": wanted}
    return _counts(await conn.execute(_NEXT, where | limits | {"account_ids": person.account_ids}))


async def gold_for(conn: Connection, person: Participant, start: UUID, wanted: int) -> list[Count]:
    """Some that this person has not had. Items' ids are random, so they come in no order."""
    where = {"project_id": person.project_id, "account_ids": person.account_ids}
    return _counts(await conn.execute(_GOLD, where | {"start": start, "wanted": wanted}))


async def counts_of(conn: Connection, project_id: UUID, numbers: Collection[int]) -> list[Count]:
    return _counts(await conn.execute(_COUNTS, _these(project_id, numbers))) if numbers else []


def saving_counts(project_id: UUID, counts: Collection[Count]) -> Write | None:
    numbers = "{" + ",".join(str(count.number) for count in counts) + "}"
    rows = as_json([dict(count) for count in counts])
    return Write(_SAVE_COUNTS, (rows, str(project_id), numbers)) if counts else None


def _these(project_id: UUID, numbers: Collection[int]) -> dict[str, Any]:
    return {"project_id": project_id, "numbers": list(numbers)}


def _counts(result: Result[*tuple[Any, ...]]) -> list[Count]:
    return [Count.model_validate(row._asdict()) for row in result]


async def _read(conn: Connection, result: Result[*tuple[Any, ...]]) -> list[Item]:
    """A file that an operator has taken down is left out."""
    rows = [row._asdict() | {"files": row.files or {}} for row in result]
    await _fill_checks(conn, [row for row in rows if row["answer_id"]])
    files = await media.served_by_id(conn, [one for row in rows for one in row["files"].values()])
    for row in rows:
        served = {name: files[one] for name, one in row["files"].items() if one in files}
        row["files"] = {name: checks.as_shown(file) for name, file in served.items()}
    return [Item.model_validate(row) for row in rows]


async def _fill_checks(conn: Connection, rows: list[dict[str, Any]]) -> None:
    """A check keeps no copy of the answer that it is about, so erasing that erases it here too."""
    if rows:
        found = (await conn.execute(_CHECKED, {"ids": [row["answer_id"] for row in rows]})).all()
        form, by_id = await projects.terms_of(conn, found[0].project_id), {a.id: a for a in found}
        for row in rows:
            one = by_id[row["answer_id"]]
            row["data"], row["files"] = checks.shown_of(
                form, one.data, one.files or {}, one.content or {}
            )
