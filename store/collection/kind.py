"""What the engine knows of collection jobs' rows."""

from datetime import datetime
from functools import partial

from sqlalchemy import exists

from domain.collection.lifecycles import JOB, LEARNING, PAGE, PROJECT, SUBMISSION
from store.collection import (
    examples,
    history,
    jobs,
    offers,
    purchases,
    rankings,
    records,
    submissions,
    tables,
    visits,
)
from store.collection.activity import ACTIVITY
from store.collection.audit import AUDIT
from store.collection.personal_data import PERSONAL_DATA
from store.collection.projects.imports import imports
from store.collection.projects.tables import items, pages, projects
from store.commands.open_rows import OpenRows
from store.database import Database
from store.kind import Kind
from store.media.blobs import Blobs

_HAS_UNWEIGHED_ITEMS = exists().where(items.c.project_id == projects.c.id, items.c.is_unweighed)
_CANCELLED_WORK = """
    SELECT gross_micros FROM submissions s
    WHERE buyer_id = :account_id AND status = 'cancelled' AND deadline > :now
      AND NOT EXISTS (SELECT FROM appeals WHERE id = s.id)
"""


async def _delete_unused(db: Database, blobs: Blobs, now: datetime) -> None:
    await examples.discard_unused(db, blobs, now)
    async with db.connection() as conn:
        await rankings.forget_old(conn)
        await visits.forget_old(conn, now)
    await imports.clear_ended(db, blobs)


COLLECTION = Kind(
    name=records.NAME,
    open_rows={
        JOB: OpenRows(tables.jobs, jobs.EXISTS & jobs.IS_UNFILLED & jobs.IS_PLAIN),
        PROJECT: OpenRows(tables.jobs, tables.jobs.c.is_project & ~tables.jobs.c.is_paused),
        LEARNING: OpenRows(projects, projects.c.needs_learning | _HAS_UNWEIGHED_ITEMS),
        PAGE: OpenRows(pages),
        SUBMISSION: OpenRows(tables.submissions),
    },
    audit=AUDIT,
    personal_data=PERSONAL_DATA,
    jobs=records.JOBS,
    work=records.WORK,
    activity=ACTIVITY,
    offers=(offers.public_jobs, offers.joined_jobs, offers.open_projects),
    lines=(history.lines,),
    paid_for=history.paid_for,
    finished_work=offers.FINISHED_WORK,
    purchases=(purchases.PROJECTS, purchases.JOBS),
    delete_unused_files=_delete_unused,
    pending_micros=submissions.pending_micros,
    find_appealable=submissions.find,
    kept_for_appeals=_CANCELLED_WORK,
    on_suspending=jobs.pause_all,
    on_locking_down=partial(jobs.pause_all, as_owner=True),
)
