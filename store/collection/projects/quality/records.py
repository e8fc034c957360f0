"""What has been learnt of a project's voters, and the answers that it is learnt from."""

import asyncio
from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import datetime
from uuid import UUID

from sqlalchemy import Text, case, cast, func, null, select, update

from domain.collection.projects.aggregation.crowds import GUESS, Common, Crowd, Voter
from domain.collection.projects.answers import Answered
from domain.collection.projects.forms import Form, Question
from domain.collection.projects.projects import Project
from domain.collection.projects.quality import lessons
from domain.collection.projects.quality.lessons import Given, Lesson
from store.collection.projects.counted import OF_THE_ITEM, WITH_PEOPLE, counted_by
from store.collection.projects.tables import answers, items, project_people, projects, voter_records
from store.database import Connection, Database
from store.writes import Write, as_json, records, write

_EVERYONE = ""
_SAVE = f"""
    INSERT INTO voter_records SELECT * FROM {records(voter_records)}
    ON CONFLICT (project_id, voter, question) DO UPDATE SET record = excluded.record
"""


async def crowds_for(
    conn: Connection, project: Project, found: Sequence[Answered]
) -> dict[str, Crowd]:
    """With only those who answered these items."""
    if not (found and lessons.can_teach(project)):
        return {}
    voters = {str(answer.contributor_id) for one in found for answer in one.answers}
    query = select(voter_records).filter_by(project_id=project.id)
    theirs: dict[str, dict[str, Voter]] = defaultdict(dict)
    common = {}
    for row in await conn.execute(
        query.where(voter_records.c.voter.in_([_EVERYONE, GUESS, *voters]))
    ):
        if row.voter == _EVERYONE:
            common[row.question] = Common.model_validate(row.record)
        else:
            theirs[row.question][row.voter] = Voter.model_validate(row.record)
    return {name: Crowd(common=one, voters=theirs[name]) for name, one in common.items()}


async def learn(
    db: Database, project: Project, paid_by: datetime | None = None
) -> dict[str, Lesson]:
    """By question, with no lock held. With `paid_by`, it comes out the same whenever it is done."""
    learnt = {}
    for question in lessons.taught_by(project.terms) if lessons.can_teach(project) else ():
        async with db.connection() as conn:
            given = await _latest(conn, project.id, project.terms, question, paid_by)
        learnt[question.name] = await asyncio.to_thread(lessons.lesson_from, question, given)
    return learnt


async def save(tx: Connection, project: Project, learnt: Mapping[str, Lesson]) -> None:
    """Someone who was not among the latest voters keeps the record that they had."""
    rows = [
        {"project_id": project.id, "voter": voter, "question": name, "record": record}
        for name, (crowd, _) in learnt.items()
        if crowd is not None
        for voter, record in ((_EVERYONE, crowd.common), *crowd.voters.items())
    ]
    await write(tx, Write(_SAVE, (await asyncio.to_thread(as_json, rows),)))
    agreement = {name: round(one.alpha, 4) for name, one in learnt.items() if one.alpha is not None}
    was_asked_again = projects.c.learnt_from != project.learnt_from
    own = update(projects).filter_by(id=project.id)
    await tx.execute(own.values(agreement=agreement, needs_learning=was_asked_again))


async def _latest(
    conn: Connection, project_id: UUID, form: Form, question: Question, paid_by: datetime | None
) -> list[Given]:
    name = question.name
    is_in_doubt = items.c.flagged_at <= paid_by if paid_by else items.c.flagged_at.is_not(None)
    query = (
        WITH_PEOPLE.with_only_columns(
            answers.c.item_number,
            cast(project_people.c.pseudonym, Text),
            answers.c.content[name],
            case((is_in_doubt, null()), else_=items.c.gold[name]),
            items.c.guess[name],
        )
        .join(items, OF_THE_ITEM)
        .where(answers.c.project_id == project_id, counted_by(paid_by))
        .where(func.octet_length(answers.c.content[name].astext) <= lessons.MAX_TEXT_BYTES)
        .order_by(answers.c.id.desc())
        .limit(lessons.most_given(form, question))
    )
    return [Given(*row) for row in reversed((await conn.execute(query)).all())]
