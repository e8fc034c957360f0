"""What people have agreed to, and what each piece of work was sent under."""

from collections.abc import Collection
from datetime import datetime
from typing import Any
from uuid import UUID

from sqlalchemy import ColumnElement, Uuid, bindparam, exists, func, literal, select, update
from sqlalchemy.dialects.postgresql import aggregate_order_by, insert

from domain.accounts.consent import Consent, ConsentRequest, Standing, Subject
from domain.settings import Settings
from store.accounts import mailboxes, terms
from store.accounts.tables import accounts, agreements, withdrawn_work, work_consents
from store.database import Connection, is_among

_PERSON, _JOB = bindparam("person_id", type_=Uuid), bindparam("job_id", type_=Uuid)
# Of a key that is repeated, JSON keeps the last.
_LATEST = func.jsonb_object_agg(
    agreements.c.subject, aggregate_order_by(agreements.c.version, agreements.c.version)
)
_STANDING = select(
    terms.CURRENT_VERSION.label("current_version"),
    select(_LATEST).where(agreements.c.account_id == _PERSON).label("agreed"),
    exists()
    .where(accounts.c.id == _PERSON, accounts.c.has_agreed_in_advance)
    .label("has_agreed_in_advance"),
    exists()
    .where(
        withdrawn_work.c.job_id == _JOB, mailboxes.is_theirs(withdrawn_work.c.account_id, _PERSON)
    )
    .label("has_withdrawn"),
)
_TERMS_OF_WORK = [work_consents.c[name] for name in Consent.model_fields]


def column(work_id: ColumnElement[Any]) -> ColumnElement[Any]:
    """A piece of work's `Consent` as one JSON value, or null, for use inside another query."""
    as_json = func.to_jsonb(work_consents.table_valued())
    query = select(as_json).select_from(work_consents).where(work_consents.c.id == work_id)
    return query.scalar_subquery()


async def standing(conn: Connection, person_id: UUID, job_id: UUID | None = None) -> Standing:
    row = (await conn.execute(_STANDING, {"person_id": person_id, "job_id": job_id})).one()
    return Standing.model_validate(row._asdict() | {"agreed": row.agreed or {}})


async def check_may_start(
    conn: Connection, person_id: UUID, job_id: UUID, request: ConsentRequest, settings: Settings
) -> None:
    """Where work begins, and never where it is handed in, since the terms may change between."""
    (await standing(conn, person_id, job_id)).check_may_start(request, settings)


async def agree(
    tx: Connection,
    person_id: UUID,
    version: int,
    subjects: Collection[Subject],
    now: datetime,
    *,
    is_by_key: bool,
) -> None:
    """`version` is the one that the person was shown."""
    (await standing(tx, person_id)).check_is_current(version)
    row = {"account_id": person_id, "version": version, "is_by_key": is_by_key, "created_at": now}
    rows = [row | {"subject": subject} for subject in sorted(set(subjects))]
    await tx.execute(insert(agreements).values(rows).on_conflict_do_nothing())


async def agree_in_advance(tx: Connection, account_id: UUID) -> None:
    await tx.execute(update(accounts).filter_by(id=account_id).values(has_agreed_in_advance=True))


async def record(
    tx: Connection, work_id: UUID, person_id: UUID, job_id: UUID, request: ConsentRequest
) -> None:
    """In the transaction that takes the work in, under the job's lock, which a withdrawal takes."""
    theirs = await standing(tx, person_id, job_id)
    theirs.check_has_not_withdrawn()
    if (consent := theirs.consent_to(request)) is not None:
        said = consent.model_dump(mode="json")
        adding = insert(work_consents).values(id=work_id, account_id=person_id, **said)
        await tx.execute(adding.on_conflict_do_update(index_elements=["id"], set_=said))


async def copy(tx: Connection, work_id: UUID, part_id: UUID) -> None:
    """For a part of some work that has become a piece of its own."""
    same = (work_consents.c.account_id, *_TERMS_OF_WORK)
    whole = select(literal(part_id, Uuid), *same).where(work_consents.c.id == work_id)
    await tx.execute(insert(work_consents).from_select([work_consents.c.id, *same], whole))


async def by_work_id(conn: Connection, work_ids: Collection[UUID]) -> dict[UUID, Consent]:
    query = select(work_consents).where(is_among(work_consents.c.id))
    rows = await conn.execute(query, {"ids": list(work_ids)}) if work_ids else ()
    return {row.id: Consent.model_validate(row._asdict()) for row in rows}
