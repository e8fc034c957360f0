"""What the engine knows of drops' rows."""

from datetime import datetime

from domain.drops.lifecycles import DROP
from store.commands.open_rows import OpenRows
from store.database import Database
from store.drops import attachments, purchases, records, tables, work
from store.drops.activity import ACTIVITY
from store.drops.audit import AUDIT
from store.drops.personal_data import PERSONAL_DATA
from store.kind import Kind
from store.media.blobs import Blobs


async def _delete_stale_attachments(db: Database, blobs: Blobs, now: datetime) -> None:
    async with db.connection() as conn:
        stale = await attachments.list_stale(conn, now)
    await blobs.delete(stale.values())
    async with db.connection() as conn:
        await attachments.forget(conn, list(stale))


DROPS = Kind(
    name=records.NAME,
    open_rows={DROP: OpenRows(tables.drops)},
    delete_unused_files=_delete_stale_attachments,
    audit=AUDIT,
    personal_data=PERSONAL_DATA,
    jobs=records.JOBS,
    work=records.WORK,
    activity=ACTIVITY,
    offers=(work.offers,),
    lines=(work.lines,),
    paid_for=work.paid_for,
    purchases=(purchases.SENT_DROPS,),
)
