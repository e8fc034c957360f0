"""Pages, and the people who take them."""

from datetime import datetime
from uuid import UUID

from sqlalchemy import Uuid, bindparam, literal_column, select

from domain.collection.admission import Applicant
from domain.collection.projects.pages import Participant, WorkPage
from domain.collection.projects.projects import Project
from domain.errors import PageNotFound
from store.accounts import mailboxes
from store.collection import admission
from store.collection.contributors import pseudonyms
from store.collection.projects.tables import pages, project_people
from store.database import Connection, is_among
from store.writes import Write, as_json, inserting, records, updating

_ONE = select(pages).where(pages.c.id == bindparam("page_id"))
_LEASED = select(pages).where(
    pages.c.project_id == bindparam("project_id"),
    is_among(pages.c.contributor_id),
    pages.c.status == literal_column("'leased'"),  # spelled as in the index
)
_PARTICIPANTS = select(project_people).where(
    project_people.c.project_id == bindparam("project_id"),
    mailboxes.is_theirs(project_people.c.account_id, bindparam("account_id", type_=Uuid)),
)
_SAVE_PARTICIPANT = f"""
    INSERT INTO project_people SELECT * FROM {records(project_people)}
    ON CONFLICT (project_id, account_id) DO UPDATE SET
        about_you = excluded.about_you, taken = excluded.taken, has_lapsed = excluded.has_lapsed,
        new_turn = excluded.new_turn, returned_turn = excluded.returned_turn
"""


async def find(conn: Connection, page_id: UUID) -> WorkPage | None:
    row = (await conn.execute(_ONE, {"page_id": page_id})).first()
    return WorkPage.model_validate(row._asdict()) if row else None


async def get_own(conn: Connection, page_id: UUID, person_id: UUID) -> WorkPage:
    if (page := await find(conn, page_id)) is None or page.contributor_id != person_id:
        raise PageNotFound
    return page


async def leased_to(conn: Connection, person: Participant) -> list[WorkPage]:
    rows = await conn.execute(_LEASED, {"project_id": person.project_id, "ids": person.account_ids})
    return [WorkPage.model_validate(row._asdict()) for row in rows]


async def participant(conn: Connection, project: Project, person_id: UUID) -> Participant:
    """A newcomer has no row yet. An alias takes the pseudonym that its mailbox has here."""
    key = {"project_id": project.id, "account_id": person_id}
    rows = await conn.execute(_PARTICIPANTS, key)
    found = {row.account_id: Participant.model_validate(row._asdict()) for row in rows}
    own, aliases = found.pop(person_id, None), list(found.values())
    if own is None and aliases:
        own = Participant(**key, pseudonym=aliases[0].pseudonym)
    elif own is None:
        pseudonym = await pseudonyms.of(conn, project.job.buyer_id, person_id)
        own = Participant(**key, pseudonym=pseudonym)
    return own.together_with(aliases)


async def standing_of(
    conn: Connection, project: Project, person_id: UUID, now: datetime
) -> tuple[Applicant, Participant]:
    """Whoever may not work on a project may not check its answers."""
    job = project.job.but(id=project.origin_id)
    person = await participant(conn, project, person_id)
    if project.checked_id is not None and person.barred_at is None:
        origin = await participant(conn, project.but(job=job), person_id)
        person = person.but(barred_at=origin.barred_at)
    return await admission.applicant(conn, job, person_id, now), person


def adding(page: WorkPage) -> Write | None:
    return inserting(pages, [page.model_dump()])


def ending(page: WorkPage) -> Write | None:
    return updating(pages, [page.model_dump(include={"id", "status", "deadline"})])


def saving_participant(person: Participant) -> Write:
    return Write(
        _SAVE_PARTICIPANT, (as_json([person.model_dump(include=set(project_people.c.keys()))]),)
    )
