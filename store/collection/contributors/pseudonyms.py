"""The one pseudonym that a mailbox has with a buyer."""

from uuid import UUID

from sqlalchemy import Uuid, bindparam, select

from domain.collection.projects.pages import pseudonym_of
from store import installation
from store.accounts import mailboxes
from store.collection.projects.tables import project_people
from store.collection.tables import jobs
from store.database import Connection

_GIVEN = (
    select(project_people.c.pseudonym)
    .join(jobs, jobs.c.id == project_people.c.project_id)
    .where(
        jobs.c.buyer_id == bindparam("buyer_id"),
        mailboxes.is_theirs(project_people.c.account_id, bindparam("person_id", type_=Uuid)),
    )
    .limit(1)
)


async def of(conn: Connection, buyer_id: UUID, person_id: UUID) -> UUID:
    """A first one comes from the oldest account, so aliases that start together agree on it."""
    given: UUID | None = await conn.scalar(_GIVEN, {"buyer_id": buyer_id, "person_id": person_id})
    if given is not None:
        return given
    oldest_id = min(await mailboxes.account_ids(conn, person_id), default=person_id)
    secret = await installation.secret(conn, installation.LINK_SECRET)
    return pseudonym_of(secret, buyer_id, oldest_id)
