"""Operators' messages to users. The log is their only record."""

from uuid import UUID

from domain.accounts.letters import Letter
from domain.errors import Conflict
from domain.paging import Page
from store.accounts import accounts, branding, operators
from store.accounts.tables import operator_actions
from store.database import Connection
from store.events import mail

_WROTE = "Wrote to a user"
_SHOWN = 20


async def send(
    tx: Connection, operator_id: UUID, key: str, account_id: UUID, letter: Letter
) -> None:
    account = await accounts.find(tx, account_id)
    if account.email is None or account.deleted_at is not None:
        raise Conflict("This account has no email address")
    if await operators.log_once(tx, operator_id, key, _WROTE, account_id, letter.text):
        await mail.post(tx, letter.mail_to(account.email, (await branding.read(tx)).name))


async def list_to(conn: Connection, account_id: UUID) -> list[operators.Action]:
    which = operator_actions.c.subject_id == account_id, operator_actions.c.action == _WROTE
    return await operators.list_actions(conn, Page(limit=_SHOWN), *which)
