"""The browsers that want pushes, and the pushes on their way to them."""

from uuid import UUID

from cryptography.hazmat.primitives.asymmetric.ec import EllipticCurvePrivateKey
from sqlalchemy import delete, exists, func, select

from domain.commands.lifecycles import PUSH
from domain.notices import push as rules
from domain.notices.push import GOOD_FOR, MAX_SUBSCRIPTIONS, Push, Subscription
from store import installation
from store.commands import wakeups
from store.database import Connection, lock_name
from store.notices.tables import push_subscriptions as subscriptions
from store.notices.tables import pushes
from store.writes import inserting, write


async def vapid_key(conn: Connection) -> EllipticCurvePrivateKey:
    return rules.vapid_key(await installation.secret(conn, installation.PUSH_SECRET))


async def subscribe(tx: Connection, account_id: UUID, session_id: UUID, new: Subscription) -> None:
    """A browser has one endpoint, so whoever had it before is no longer told there."""
    await lock_name(tx, f"push:{account_id}")
    is_same = (subscriptions.c.session_id == session_id) | (
        subscriptions.c.endpoint == new.endpoint
    )
    await tx.execute(delete(subscriptions).where(is_same))
    theirs = select(subscriptions.c.session_id).filter_by(account_id=account_id)
    oldest = theirs.order_by(subscriptions.c.created_at.desc()).offset(MAX_SUBSCRIPTIONS - 1)
    await tx.execute(delete(subscriptions).where(subscriptions.c.session_id.in_(oldest)))
    row = new.model_dump() | {"account_id": account_id, "session_id": session_id}
    await tx.execute(subscriptions.insert().values(row))


async def unsubscribe(conn: Connection, session_id: UUID) -> None:
    await conn.execute(delete(subscriptions).filter_by(session_id=session_id))


async def is_subscribed(conn: Connection, session_id: UUID) -> bool:
    return bool(await conn.scalar(select(exists().where(subscriptions.c.session_id == session_id))))


async def post(tx: Connection, account_id: UUID, payload: str) -> None:
    """To each of the account's browsers, if the transaction commits."""
    theirs = select(subscriptions.c.session_id).filter_by(account_id=account_id)
    session_ids = await tx.scalars(theirs.with_for_update(read=True, key_share=True))
    new = [Push(session_id=session_id, payload=payload) for session_id in session_ids]
    waking = wakeups.adding(PUSH, [one.id for one in new])
    await write(tx, inserting(pushes, [one.model_dump() for one in new]), waking)


async def find(conn: Connection, push_id: UUID) -> tuple[Push, Subscription] | None:
    query = select(pushes, *subscriptions.c["endpoint", "public_key", "auth_secret"]).where(
        pushes.c.id == push_id, subscriptions.c.session_id == pushes.c.session_id
    )
    row = (await conn.execute(query)).mappings().first()
    return (Push.model_validate(row), Subscription.model_validate(row)) if row else None


async def remove(conn: Connection, push_id: UUID) -> None:
    await conn.execute(delete(pushes).filter_by(id=push_id))


async def drop_endpoint(conn: Connection, endpoint: str) -> None:
    await conn.execute(delete(subscriptions).filter_by(endpoint=endpoint))


async def forget_old(conn: Connection) -> None:
    await conn.execute(delete(pushes).where(pushes.c.created_at < func.now() - GOOD_FOR))
