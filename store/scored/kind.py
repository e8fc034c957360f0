"""What the engine knows of scored jobs' rows."""

from domain.scored.lifecycles import SCORED_FILE, SCORED_JOB, SLOT
from store.commands.open_rows import OpenRows
from store.kind import Kind
from store.scored import files, purchases, records, work
from store.scored.activity import ACTIVITY
from store.scored.audit import AUDIT
from store.scored.personal_data import PERSONAL_DATA
from store.scored.tables import scored_files, scored_jobs, slots

_IS_LIVE = scored_jobs.c.completed_at.is_(None) & scored_jobs.c.cancelled_at.is_(None)

SCORED = Kind(
    name=records.NAME,
    open_rows={
        SCORED_JOB: OpenRows(scored_jobs, _IS_LIVE),
        SLOT: OpenRows(slots),
        SCORED_FILE: OpenRows(scored_files),
    },
    audit=AUDIT,
    personal_data=PERSONAL_DATA,
    jobs=records.JOBS,
    work=records.WORK,
    activity=ACTIVITY,
    offers=(work.offers,),
    lines=(work.file_lines, work.slot_lines),
    paid_for=work.paid_for,
    finished_work=work.FINISHED_WORK,
    purchases=(purchases.SCORED_JOBS,),
    pending_micros=files.pending_micros,
    find_appealable=files.find,
)
