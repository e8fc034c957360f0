"""Sign-in codes."""

import hmac
from datetime import datetime
from typing import NamedTuple
from uuid import UUID

from sqlalchemy import delete, func, or_, select, update

from domain.accounts import sign_in as rules
from domain.accounts.sign_in import Identity
from domain.accounts.tokens import hash_secret
from domain.events.mail import Mail
from domain.ids import new_id
from store.accounts import branding
from store.accounts.tables import sign_in_codes as codes
from store.database import Connection, lock_name
from store.events import mail


class Linking(NamedTuple):
    """An identity that waits for a code, and the secret of the browser that showed it."""

    identity: Identity
    browser_secret: str


async def issue(
    tx: Connection, email: str, network: str, now: datetime, linking: Linking | None = None
) -> tuple[UUID, Mail]:
    """Make a code, which ends the address's earlier ones, and queue the mail that carries it."""
    for counted in (network, email):  # or requests that are sent together would all pass the limits
        await lock_name(tx, counted)
    result = await tx.execute(
        select(codes)
        .where(
            or_(codes.c.email == email, codes.c.network == network),
            codes.c.created_at > now - rules.DAY,
        )
        .order_by(codes.c.created_at)
    )
    earlier = result.all()
    rules.check_may_send(
        [code.created_at for code in earlier if code.email == email],
        [code.created_at for code in earlier if code.network == network],
        now,
    )
    code_id, code = new_id(), rules.new_code()
    await tx.execute(update(codes).where(codes.c.email == email).values(guesses_left=0))
    await tx.execute(
        codes.insert().values(
            id=code_id,
            email=email,
            network=network,
            code_hash=rules.hash_code(code_id, code),
            guesses_left=rules.GUESSES_PER_CODE,
            created_at=now,
            identity=linking.identity.model_dump() if linking else None,
            browser_hash=hash_secret(linking.browser_secret) if linking else None,
        )
    )
    marketplace = (await branding.read(tx)).name
    message = rules.mail_with(code, email, marketplace, is_linking=linking is not None)
    await mail.add(tx, message)
    return code_id, message


async def guess(tx: Connection, code_id: UUID, typed: str, now: datetime) -> tuple[str | None, int]:
    """Spend a guess. Returns the address if it was right, and how many guesses are left."""
    is_the_one = codes.c.id == code_id
    result = await tx.execute(
        update(codes)
        .where(is_the_one, codes.c.guesses_left > 0, codes.c.created_at > now - rules.CODE_LIFE)
        .values(guesses_left=codes.c.guesses_left - 1)
        .returning(codes)
    )
    if (code := result.first()) is None:
        return None, 0
    if not hmac.compare_digest(code.code_hash, rules.hash_code(code_id, typed)):
        return None, code.guesses_left
    await tx.execute(update(codes).where(is_the_one).values(guesses_left=0))
    return code.email, 0


async def identity_to_link(conn: Connection, code_id: UUID, browser_secret: str) -> Identity | None:
    """None in any other browser, or a stranger could send this page to the address's owner."""
    query = select(codes.c.identity).filter_by(id=code_id, browser_hash=hash_secret(browser_secret))
    found = await conn.scalar(query)
    return Identity.model_validate(found) if found else None


async def forget_old(conn: Connection) -> None:
    await conn.execute(delete(codes).where(codes.c.created_at < func.now() - rules.DAY))
