"""The members and the allowlist of a private job."""

from collections.abc import Iterable
from uuid import UUID

from sqlalchemy import ARRAY, Text, any_, delete, exists, func, literal, select, update

from domain.accounts.accounts import Account
from domain.accounts.places import Place
from domain.collection import jobs as job_rules
from domain.collection.jobs import Job
from domain.collection.members import MAX_ALLOWED_EMAILS, AllowedEmail, Door, Member
from domain.errors import Banned, Blocked, Invalid, NotFound, OwnJob
from domain.ids import new_id
from store.accounts import blocks, mailboxes
from store.accounts.tables import accounts
from store.collection import jobs
from store.collection.projects.tables import project_people
from store.collection.tables import allowed_emails, members
from store.database import Connection
from store.writes import inserting, write

_IS_ERASED = accounts.c.deleted_at.is_not(None).label("is_erased")
_MEMBERS = select(members, accounts.c.email, accounts.c.name, _IS_ERASED).join(
    accounts, accounts.c.id == members.c.account_id
)


async def join(tx: Connection, share_token: str, account: Account, place: Place) -> Job:
    # Under the job's lock, two people cannot both take the last place.
    job = await jobs.lock_by_share_token(tx, share_token)
    if await mailboxes.is_own_job(tx, job.buyer_id, account.id):
        raise OwnJob
    if await blocks.is_blocked(tx, job.buyer_id, account.id):
        raise Blocked
    place.check_among(job.countries)
    theirs = await _find_all(tx, job.id, account.id)
    if any(member.banned_at for member in theirs):
        raise Banned
    if account.id not in (member.account_id for member in theirs):
        (await _door(tx, job, account.email)).check_entry()
        await tx.execute(members.insert().values(job_id=job.id, account_id=account.id))
    return job


async def rotate_share_token(tx: Connection, locked: Job) -> Job:
    job = locked.but(share_token=job_rules.new_share_token())
    await jobs.save(tx, job)
    return job


async def list_members(conn: Connection, job_id: UUID) -> list[Member]:
    query = _MEMBERS.where(members.c.job_id == job_id).order_by(members.c.joined_at)
    return [Member.model_validate(row) for row in (await conn.execute(query)).mappings()]


async def set_banned(tx: Connection, locked: Job, account_id: UUID, is_banned: bool) -> None:
    """For every account of their mailbox.

    A project's member can also be named by their pseudonym, which is all that a page has.
    """
    known_as = select(project_people.c.account_id).filter_by(
        project_id=locked.id, pseudonym=account_id
    )
    newest = known_as.order_by(project_people.c.account_id.desc())
    account_id = (locked.is_project and await tx.scalar(newest)) or account_id
    if not (theirs := await _find_all(tx, locked.id, account_id)):
        raise NotFound("This user has not joined the job")
    for member in theirs:
        is_the_one = (members.c.job_id == locked.id) & (members.c.account_id == member.account_id)
        if is_banned == (member.banned_at is not None):
            continue
        if member.is_erased:  # only its ban was kept
            await tx.execute(delete(members).where(is_the_one))
            continue
        if not is_banned:
            (await _door(tx, locked, member.email)).check_room()
        banned_at = func.now() if is_banned else None
        await tx.execute(update(members).where(is_the_one).values(banned_at=banned_at))


async def allow(tx: Connection, locked: Job, emails: Iterable[str]) -> list[AllowedEmail]:
    """Add the addresses that are new, and return the entries for all that were given."""
    wanted = list(dict.fromkeys(emails))
    if not wanted:
        return []
    listed = {entry.email for entry in await list_allowed(tx, locked.id, wanted)}
    new = [email for email in wanted if email not in listed]
    count = await tx.scalar(select(func.count()).where(allowed_emails.c.job_id == locked.id))
    if (count or 0) + len(new) > MAX_ALLOWED_EMAILS:
        raise Invalid(f"An allowlist holds at most {MAX_ALLOWED_EMAILS} addresses")
    rows = [{"id": new_id(), "job_id": locked.id, "email": email} for email in new]
    await write(tx, inserting(allowed_emails, rows))
    return await list_allowed(tx, locked.id, wanted)


async def list_allowed(
    conn: Connection, job_id: UUID, only: list[str] | None = None
) -> list[AllowedEmail]:
    query = select(allowed_emails).where(allowed_emails.c.job_id == job_id)
    if only is not None:
        query = query.where(allowed_emails.c.email == any_(literal(only, ARRAY(Text))))
    result = await conn.execute(query.order_by(allowed_emails.c.created_at, allowed_emails.c.email))
    return [AllowedEmail.model_validate(row) for row in result.mappings()]


async def disallow(tx: Connection, locked: Job, entry_id: UUID) -> None:
    result = await tx.execute(
        delete(allowed_emails).where(
            allowed_emails.c.job_id == locked.id, allowed_emails.c.id == entry_id
        )
    )
    if not result.rowcount:
        raise NotFound("This job's allowlist has no such entry")


async def _find_all(conn: Connection, job_id: UUID, person_id: UUID) -> list[Member]:
    """This account and its aliases, where they have joined."""
    is_theirs = mailboxes.is_theirs(members.c.account_id, person_id)
    result = await conn.execute(_MEMBERS.where(members.c.job_id == job_id, is_theirs))
    return [Member.model_validate(row) for row in result.mappings()]


async def _door(conn: Connection, job: Job, email: str | None) -> Door:
    active = select(func.count()).where(members.c.job_id == job.id, members.c.banned_at.is_(None))
    any_entry = exists().where(allowed_emails.c.job_id == job.id)
    result = await conn.execute(
        select(
            active.scalar_subquery().label("active_count"),
            any_entry.label("has_allowlist"),
            any_entry.where(allowed_emails.c.email == email).label("is_listed"),
        )
    )
    return Door(max_members=job.max_members, **result.one()._asdict())
