"""Mail on its way out. It is deleted once SMTP has taken it, or kept for the sandbox's outbox."""

from uuid import UUID

from sqlalchemy import delete, func, select, update

from domain.commands.lifecycles import MAIL
from domain.events.mail import KEPT_FOR, Mail, Note
from store.accounts import accounts
from store.commands import wakeups
from store.database import Connection
from store.events.tables import mail


async def add(tx: Connection, message: Mail) -> None:
    await tx.execute(mail.insert().values(message.model_dump()))


async def post(tx: Connection, message: Mail) -> None:
    """It is sent if the transaction commits."""
    await add(tx, message)
    await wakeups.add(tx, MAIL, [message.id])


async def tell(tx: Connection, account_id: UUID, notice: Note) -> None:
    account = await accounts.find(tx, account_id)
    if account.email is not None and account.deleted_at is None:
        body = f"{notice.news}\n\n{notice.link}\n"
        await post(tx, Mail(recipient=account.email, subject=notice.subject, body=body))


async def find(conn: Connection, mail_id: UUID) -> Mail | None:
    row = (await conn.execute(select(mail).where(mail.c.id == mail_id))).first()
    return Mail.model_validate(row._asdict()) if row else None


async def remove(conn: Connection, mail_id: UUID) -> None:
    await conn.execute(delete(mail).where(mail.c.id == mail_id))


async def put_in_outbox(conn: Connection, mail_id: UUID) -> None:
    await conn.execute(update(mail).where(mail.c.id == mail_id).values(is_sent=True))


async def list_outbox(conn: Connection, limit: int) -> list[Mail]:
    result = await conn.execute(
        select(mail).where(mail.c.is_sent).order_by(mail.c.id.desc()).limit(limit)
    )
    return [Mail.model_validate(row._asdict()) for row in result]


async def forget_old(conn: Connection) -> None:
    await conn.execute(delete(mail).where(mail.c.created_at < func.now() - KEPT_FOR))
