"""The facts that the rules of admission are applied to."""

from datetime import datetime
from uuid import UUID

from sqlalchemy import (
    ColumnElement,
    Uuid,
    bindparam,
    exists,
    func,
    literal_column,
    or_,
    select,
    true,
)

from domain.collection.admission import DAY, Applicant
from domain.collection.jobs import Job
from domain.media import repeats
from domain.money.ledger import Book
from store.accounts import blocks, mailboxes
from store.accounts.tables import teammates
from store.collection.tables import members, submissions
from store.database import Connection
from store.media.tables import media
from store.money import card_money, ledger


def balance_column(person_id: mailboxes.Id) -> ColumnElement[int]:
    """What counts towards the balance ceiling."""
    actual = ledger.balance_column(person_id, Book.AVAILABLE, Book.EARMARKED)
    return actual - card_money.held_column(person_id)


_JOB, _PERSON = bindparam("job_id", type_=Uuid), bindparam("person_id", type_=Uuid)
_BUYER = bindparam("buyer_id", type_=Uuid)
_SINCE = bindparam("since", type_=submissions.c.created_at.type)
_ACCOUNTS = mailboxes.accounts_of(_PERSON).subquery()
_RECENT = (
    select(submissions.c.id, submissions.c.text, submissions.c.created_at)
    .where(
        submissions.c.job_id == _JOB,
        submissions.c.contributor_id == _ACCOUNTS.c.id,
        submissions.c.created_at > _SINCE,
    )
    .offset(literal_column("0"))  # so it is read for each account, and never for the whole job
    .lateral()
)
_THEIRS = _ACCOUNTS.join(_RECENT, true())
_IN_JOB = exists().where(members.c.job_id == _JOB)
_APPLICANT = select(
    exists().where(
        teammates.c.account_id == _BUYER,
        teammates.c.person_id == _PERSON,
        teammates.c.accepted_at.is_not(None),
    ),
    mailboxes.is_own_job_column(_BUYER, _PERSON).label("is_own_job"),
    _IN_JOB.where(members.c.account_id == _PERSON).label("is_member"),
    _IN_JOB.where(
        mailboxes.is_theirs(members.c.account_id, _PERSON), members.c.banned_at.is_not(None)
    ).label("is_banned"),
    blocks.is_blocked_column(_BUYER, _PERSON).label("is_blocked"),
    balance_column(_PERSON),
    select(func.array_agg(_RECENT.c.created_at)).select_from(_THEIRS).scalar_subquery(),
)
_RECENT_IDS = select(_RECENT.c.id).select_from(_THEIRS)
_RECENT_TEXTS = select(_RECENT.c.text).select_from(_THEIRS).where(_RECENT.c.text.is_not(None))


async def applicant(conn: Connection, job: Job, person_id: UUID, now: datetime) -> Applicant:
    result = await conn.execute(
        _APPLICANT,
        {"job_id": job.id, "buyer_id": job.buyer_id, "person_id": person_id, "since": now - DAY},
    )
    is_teammate, is_own_job, is_member, is_banned, is_blocked, actual_micros, times = result.one()
    return Applicant(
        is_buyer=job.buyer_id == person_id or is_teammate,
        is_own_job=is_own_job,
        is_member=is_member,
        is_banned=is_banned,
        is_blocked_by_buyer=is_blocked,
        actual_micros=actual_micros,
        submitted_at=tuple(sorted(times or ())),
    )


async def rival_file_ids(conn: Connection, job: Job, person_id: UUID, now: datetime) -> list[UUID]:
    """The files that this person's next one must not repeat: the example, and their recent ones."""
    recent = await conn.scalars(_RECENT_IDS, _lately(job, person_id, now))
    return [*([job.example.id] if job.example else []), *recent]


async def recent_texts(conn: Connection, job: Job, person_id: UUID, now: datetime) -> list[str]:
    return list(await conn.scalars(_RECENT_TEXTS, _lately(job, person_id, now)))


def _lately(job: Job, person_id: UUID, now: datetime) -> dict[str, object]:
    return {"job_id": job.id, "person_id": person_id, "since": now - repeats.WINDOW}


async def is_anothers_file(conn: Connection, media_id: UUID, job_id: UUID) -> bool:
    """Whether another account sent this job the same file, or the one that this was made from."""
    new, old = media.alias("new"), media.alias("old")
    is_taken = exists().where(
        new.c.id == media_id,
        or_(
            old.c.original_sha256 == new.c.original_sha256,
            old.c.clean_sha256 == new.c.original_sha256,
            old.c.clean_sha256 == new.c.clean_sha256,
        ),
        old.c.owner_id != new.c.owner_id,
        submissions.c.id == old.c.id,
        submissions.c.job_id == job_id,
    )
    return bool(await conn.scalar(select(is_taken)))
