"""The versions of the terms and the privacy notice, and whom to write to about them."""

from datetime import datetime
from email.utils import parseaddr

from sqlalchemy import func, select

from domain.accounts.terms import FIRST_VERSION, Texts, first_texts
from domain.errors import NotFound
from domain.settings import Settings
from store import installation
from store.accounts.tables import terms_versions
from store.database import Connection, lock_name

CURRENT_VERSION = select(func.coalesce(func.max(terms_versions.c.version), FIRST_VERSION))


async def current_version(conn: Connection) -> int:
    return await conn.scalar(CURRENT_VERSION) or FIRST_VERSION


async def get(conn: Connection, version: int) -> Texts:
    if version == FIRST_VERSION:
        return first_texts()
    row = (await conn.execute(select(terms_versions).filter_by(version=version))).first()
    if row is None:
        raise NotFound("There is no such version")
    return Texts.model_validate(row._asdict())


async def publish(tx: Connection, terms: str, privacy: str, now: datetime) -> Texts | None:
    """None if they are the current texts."""
    await lock_name(tx, "terms")
    texts = (await get(tx, await current_version(tx))).followed_by(terms, privacy, now)
    if texts is not None:
        await tx.execute(terms_versions.insert().values(texts.model_dump()))
    return texts


async def contact(conn: Connection, settings: Settings) -> str:
    return await installation.recall(conn, installation.CONTACT) or parseaddr(settings.mail_from)[1]
