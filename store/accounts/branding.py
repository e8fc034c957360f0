"""The marketplace's brand, and the copy of it that each gateway keeps."""

import math
import time
from contextlib import suppress
from uuid import UUID

from domain.accounts.branding import Brand
from store import installation
from store.accounts import operators
from store.database import OUTAGES, Connection, Database, lock_name
from store.media import media

KEPT_SECONDS = 10


class KeptBrand:
    """Every page shows the brand, so only one request in KEPT_SECONDS reads it."""

    def __init__(self) -> None:
        self.current = Brand()
        self._read_at = -math.inf

    async def refresh_if_old(self, db: Database) -> None:
        if time.monotonic() - self._read_at >= KEPT_SECONDS:
            await self.refresh(db)

    async def refresh(self, db: Database) -> None:
        self._read_at = began_at = time.monotonic()
        with suppress(*OUTAGES):  # the page that says so has the last brand that was read
            async with db.connection() as conn:
                brand = await read(conn)
            if self._read_at == began_at:  # or else a later read has overtaken this one
                self.current = brand


async def read(conn: Connection) -> Brand:
    return Brand.model_validate_json(await installation.recall(conn, installation.BRAND) or "{}")


async def change(tx: Connection, operator_id: UUID, new: Brand, *, keeps_logo: bool) -> None:
    await lock_name(tx, installation.BRAND)
    old = await read(tx)
    if keeps_logo:
        new = new.but(logo_key=old.logo_key)
    if new.logo_key != old.logo_key:
        if new.logo_key and (logo := await media.find_by_key(tx, new.logo_key)):
            await media.keep_example(tx, logo.id, for_good=True)
        # Not at once, since other gateways still link to it.
        if old.logo_key and (replaced := await media.find_by_key(tx, old.logo_key)):
            await media.keep_example(tx, replaced.id, for_good=False)
    await installation.remember(tx, installation.BRAND, new.model_dump_json())
    note = f"to {new.name}, {new.colour or 'the usual colour'}, {new.logo_key or 'the usual logo'}"
    await operators.log(tx, operator_id, "Changed the branding", None, note)
