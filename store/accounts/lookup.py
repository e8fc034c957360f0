"""Finding things of any kind: by id, workflow id, email, alias, title, wallet or signature."""

from collections.abc import Callable, Collection
from typing import NamedTuple
from uuid import UUID

from sqlalchemy import ColumnElement, Table, false, func, or_, select

from domain.accounts.accounts import Account
from domain.accounts.complaints import Appealable
from domain.accounts.records import Record
from domain.errors import NotFound, SubmissionNotFound
from domain.ids import find_id
from domain.money.transfers import Transfer
from domain.paging import Page
from store.accounts.tables import accounts
from store.database import Connection
from store.kind import Records
from store.kinds import KINDS
from store.money import transfers as transfer_store
from store.money.tables import deposit_addresses, transfers

MAX_MATCHES = 20  # from each table
_TABLES = [table for kind in KINDS for table in (kind.jobs, kind.work)]


class Matches(NamedTuple):
    accounts: list[Account]
    records: list[Record]
    transfers: list[Transfer]


async def look_up(conn: Connection, words: str) -> Matches:
    """A job's id also finds its latest work."""
    folded, wanted_id = words.casefold(), find_id(words)

    async def rows(table: Table, *by_words: ColumnElement[bool]) -> list[dict[str, object]]:
        wanted = table.c.id == wanted_id if wanted_id else or_(*by_words)
        query = select(table).where(wanted).order_by(table.c.id.desc()).limit(MAX_MATCHES)
        return [row._asdict() for row in await conn.execute(query)]

    def is_wanted(table: Records) -> ColumnElement[bool]:
        if wanted_id:
            return or_(table.id == wanted_id, table.job_id == wanted_id)
        if table.folded_title is None:
            return false()
        # Some titles are folded by the database, whose locale may fold only ASCII.
        return or_(*(func.strpos(table.folded_title, w) > 0 for w in (folded, func.lower(words))))

    owner = select(deposit_addresses.c.account_id).where(deposit_addresses.c.address == words)
    people = await rows(
        accounts,
        func.strpos(accounts.c.email, folded) > 0,
        accounts.c.id.in_(owner),
        *(accounts.c.id.in_(k.accounts_known_as(words)) for k in KINDS if k.accounts_known_as),
    )
    sent = await rows(transfers, transfers.c.address == words, transfers.c.signature == words)
    return Matches(
        accounts=[Account.model_validate(row) for row in people],
        records=await _records(conn, is_wanted, MAX_MATCHES),
        transfers=[Transfer.model_validate(row) for row in sent],
    )


async def records_of(conn: Connection, account_id: UUID) -> Matches:
    return Matches(
        accounts=[],
        records=await _records(conn, lambda table: table.author_id == account_id, MAX_MATCHES),
        transfers=await transfer_store.list_payouts(conn, account_id, Page(limit=MAX_MATCHES)),
    )


async def records_by_id(conn: Connection, ids: Collection[UUID]) -> dict[UUID, Record]:
    found = await _records(conn, lambda table: table.id.in_(ids), len(ids))
    return {record.id: record for record in found}


async def get_record(conn: Connection, record_id: UUID) -> Record:
    if (record := (await records_by_id(conn, [record_id])).get(record_id)) is None:
        raise NotFound
    return record


async def get_own_work(conn: Connection, work_id: UUID, person_id: UUID) -> Record:
    work = (await records_by_id(conn, [work_id])).get(work_id)
    if work is None or work.is_job or work.author_id != person_id:
        raise SubmissionNotFound
    return work


async def find_appealable(conn: Connection, work_id: UUID) -> Appealable | None:
    for kind in KINDS:
        if kind.find_appealable and (work := await kind.find_appealable(conn, work_id)):
            return work
    return None


async def _records(
    conn: Connection, which: Callable[[Records], ColumnElement[bool]], limit: int
) -> list[Record]:
    """Newest first."""
    found: list[Record] = []
    for table in _TABLES:
        query = select(table.id).where(which(table)).order_by(table.id.desc()).limit(limit)
        if ids := list(await conn.scalars(query)):
            found += await table.read(conn, ids)
    return sorted(found, key=lambda record: record.created_at, reverse=True)
