"""What a kind of job declares about its rows. The engine knows a kind by nothing else."""

from collections.abc import Awaitable, Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any
from uuid import UUID

from sqlalchemy import ColumnElement, Select, Subquery

from domain.accounts.accounts import Caller
from domain.accounts.complaints import Appealable
from domain.accounts.purchases import Standing
from domain.accounts.records import Record
from domain.commands.lifecycles import Lifecycle
from domain.paging import Page
from domain.settings import Settings
from domain.work.history import Line, PaidFor
from domain.work.offers import Offer, Seeker
from store.commands.open_rows import OpenRows
from store.database import Connection, Database
from store.media.blobs import Blobs

OnAccount = Callable[[Connection, UUID], Awaitable[None]]
# Each of these two reads a page, newest first.
Offers = Callable[[Connection, Seeker, Page, Settings], Awaitable[list[Offer]]]
Lines = Callable[[Connection, UUID, Page], Awaitable[list[Line]]]
Rows = Select[*tuple[Any, ...]]


@dataclass(frozen=True, kw_only=True)
class Audit:
    # Each query returns a sentence for every fault that it finds.
    checks: Mapping[str, str]
    # The entries that its rows call for: subject_id, account_id, book and amount_micros.
    escrow_entries: str | None = None


@dataclass(frozen=True, kw_only=True)
class PersonalData:
    """Its SQL is given the account's `:id`."""

    sections: Mapping[str, str]  # of the export, which is given `:media_url` too
    is_busy: str  # a row, for as long as the account cannot be erased
    erasure: Sequence[str]  # given `:email`, and the `:placeholder` that takes its place
    lock: OnAccount | None = None  # rows that come before the account's in the order of locks
    before_erasure: OnAccount | None = None


@dataclass(frozen=True, kw_only=True)
class Records:
    """The columns by which a table is searched, and how the rows that are found are read."""

    id: ColumnElement[Any]
    author_id: ColumnElement[Any]
    job_id: ColumnElement[Any]
    folded_title: ColumnElement[Any] | None = None
    read: Callable[[Connection, Sequence[UUID]], Awaitable[list[Record]]]


@dataclass(frozen=True, kw_only=True)
class Activity:
    """A line of the operator's figures. Its SQL is given `:since`, and must use an index on it."""

    label: str
    filled_when: str  # what `filled_at` is, to follow the words "Filled when"
    posted: str  # for each job: buyer_id, posted_at, and filled_at or null
    sent: str  # for each piece of work: author_id


@dataclass(frozen=True, kw_only=True)
class Purchases:
    """One sort of thing that a buyer's desk lists."""

    name: str  # each has its page at /desk/<name>/<id>
    noun: str
    pieces: str  # what its progress is counted in
    reached_by: Callable[[Caller], Rows]  # id, created_at, state and waiting_count
    read: Callable[[Connection, Sequence[UUID]], Awaitable[dict[UUID, Standing]]]
    subjects: Subquery  # the subject_id of each of its postings, with its own purchase_id
    paid_work: Subquery | None = None  # subject_id, purchase_id, paid_at and pieces


@dataclass(frozen=True, kw_only=True)
class Kind:
    name: str
    open_rows: Mapping[Lifecycle, OpenRows]
    audit: Audit
    personal_data: PersonalData
    jobs: Records
    work: Records
    activity: Sequence[Activity]
    purchases: Sequence[Purchases]

    offers: Sequence[Offers]  # for the feed
    lines: Sequence[Lines]  # for one person's history
    # What payments were for, by the subjects of their postings.
    paid_for: Callable[[Connection, Collection[UUID]], Awaitable[dict[UUID, PaidFor]]]
    # SQL for decided work: job_id, person_id, started_at, sent_at, net_micros and is_paid. It
    # needs an index on the job, the person and the time of sending.
    finished_work: str | None = None

    # Deletes the files that nothing uses any more.
    delete_unused_files: Callable[[Database, Blobs, datetime], Awaitable[None]] | None = None
    # The accounts that an operator's words name, by something that only this kind knows.
    accounts_known_as: Callable[[str], Select[UUID]] | None = None

    # What a person will have if all their undecided work is paid.
    pending_micros: Callable[[Connection, UUID], Awaitable[int]] | None = None
    find_appealable: Callable[[Connection, UUID], Awaitable[Appealable | None]] | None = None
    # SQL for the prices that `:account_id` must keep at `:now`, for appeals that may yet come.
    kept_for_appeals: str | None = None

    # These two run before the account's row is locked, and the next two after.
    on_suspending: OnAccount | None = None
    on_locking_down: OnAccount | None = None
    on_suspended: OnAccount | None = None
    on_restored: OnAccount | None = None
    # It is given the team's id, and then the person's.
    on_leaving_team: Callable[[Connection, UUID, UUID], Awaitable[None]] | None = None
