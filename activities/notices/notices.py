"""Turning a person's unsent notices into one mail, and one push for each of their browsers."""

from collections.abc import Sequence

from temporalio import activity

from domain.commands.messages import Moment, Standing
from domain.deadlines import is_due
from domain.notices import wording
from domain.notices.boxes import BoxStatus, Channel, unsubscribe_token
from domain.notices.notices import JOINED_FOR, Notice
from domain.settings import Settings
from store import installation
from store.accounts import accounts
from store.database import Connection, Database
from store.events import mail
from store.notices import boxes, notices, pushes


class NoticeActivities:
    def __init__(self, db: Database, settings: Settings) -> None:
        self._db = db
        self._settings = settings

    @activity.defn(name="read_notices")
    async def read(self, step: Moment) -> Standing:
        async with self._db.connection() as conn:
            if (deadline := (await boxes.get(conn, step.id)).deadline) is not None:
                return Standing(status=BoxStatus.JOINING, deadline=deadline, account_id=step.id)
            status = BoxStatus.DUE if await notices.has_unsent(conn, step.id) else BoxStatus.QUIET
        return Standing(status=status, account_id=step.id)

    @activity.defn(name="send_notices")
    async def send(self, step: Moment) -> None:
        """One transaction takes the notices and posts them, so none is lost or posted twice."""
        async with self._db.transaction() as tx:
            await accounts.lock(tx, step.id)  # an erasure comes wholly before this, or after it
            account, box = await accounts.find(tx, step.id), await boxes.get(tx, step.id)
            if account.deleted_at or (box.deadline and not is_due(box.deadline, step.now)):
                return
            unsent = await notices.take_unsent(tx, step.id)
            await boxes.set_deadline(tx, step.id, step.now + JOINED_FOR if unsent else None)
            if account.email and (mailed := box.wanted(Channel.MAIL, unsent)):
                await self._mail(tx, account.email, mailed)
            if pushed := box.wanted(Channel.PUSH, unsent):
                await pushes.post(tx, step.id, wording.push_of(pushed))

    async def _mail(self, tx: Connection, address: str, theirs: Sequence[Notice]) -> None:
        secret = await installation.secret(tx, installation.LINK_SECRET)
        token = unsubscribe_token(secret, theirs[0].account_id)
        await mail.post(tx, wording.mail_of(theirs, address, self._settings.base_url, token))
