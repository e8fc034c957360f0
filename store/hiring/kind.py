"""What the engine knows of hiring's rows."""

from domain.hiring.lifecycles import CONTRACT, LISTING
from domain.hiring.listings import ListingStatus
from store.commands.open_rows import OpenRows
from store.hiring import listing_feed, purchases, records, work
from store.hiring.activity import ACTIVITY
from store.hiring.audit import AUDIT
from store.hiring.contracts import IS_DISPUTED
from store.hiring.listings import unshare_all
from store.hiring.partners import aliases
from store.hiring.personal_data import PERSONAL_DATA
from store.hiring.tables import contracts, listings
from store.kind import Kind

HIRING = Kind(
    name=records.NAME,
    open_rows={
        LISTING: OpenRows(listings, listings.c.status == ListingStatus.OPEN.value),
        CONTRACT: OpenRows(contracts, contracts.c.ended_at.is_(None) | IS_DISPUTED),
    },
    audit=AUDIT,
    personal_data=PERSONAL_DATA,
    jobs=records.JOBS,
    work=records.WORK,
    activity=ACTIVITY,
    offers=(work.offers,),
    lines=(work.lines,),
    paid_for=work.paid_for,
    purchases=(purchases.LISTINGS,),
    accounts_known_as=aliases.holder_of,
    on_suspended=listing_feed.note_all_closed,
    on_restored=listing_feed.note_all_published,
    on_leaving_team=unshare_all,
)
