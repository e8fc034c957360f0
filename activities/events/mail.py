"""Sending mail."""

import asyncio
import smtplib
import ssl
from email.message import EmailMessage
from email.policy import EmailPolicy
from email.utils import formatdate
from urllib.parse import unquote, urlsplit

from temporalio import activity
from temporalio.exceptions import ApplicationError

from domain.commands.messages import Ref
from domain.events.mail import Mail
from domain.settings import Settings
from store.accounts import branding
from store.database import Database
from store.events import mail

_SECONDS = 20
_LOCAL_HOSTS = ("localhost", "127.0.0.1", "::1")


class MailActivities:
    def __init__(self, db: Database, settings: Settings) -> None:
        self._db = db
        self._settings = settings

    @activity.defn(name="send_mail")
    async def send(self, ref: Ref) -> None:
        async with self._db.connection() as conn:
            message = await mail.find(conn, ref.id)
            if self._settings.smtp_url is None:
                await mail.put_in_outbox(conn, ref.id)
                return
            sender = (await branding.read(conn)).sender(self._settings.mail_from)
        if message is not None:
            try:
                await asyncio.to_thread(
                    self._deliver, message, sender, self._settings.smtp_url.get_secret_value()
                )
            except OSError as error:  # its text may name the recipient, which a history must not
                is_final = isinstance(error, smtplib.SMTPRecipientsRefused) and all(
                    code >= 500 for code, _ in error.recipients.values()
                )
                raise ApplicationError(type(error).__name__, non_retryable=is_final) from None
            async with self._db.connection() as conn:
                await mail.remove(conn, ref.id)

    def _deliver(self, message: Mail, sender: str, smtp_url: str) -> None:
        letter = EmailMessage()
        letter["From"], letter["To"] = sender, message.recipient
        letter["Subject"], letter["Date"] = message.subject, formatdate()
        # The same at every attempt, so that a mail server can drop a repeat.
        letter["Message-ID"] = f"<{message.id}@{urlsplit(self._settings.base_url).hostname}>"
        letter.set_content(message.body)
        if message.unsubscribe_url is not None:
            # Folded, a long URL would become encoded words, which mail programs do not read here.
            letter.policy = EmailPolicy(refold_source="none")
            letter.set_raw("List-Unsubscribe", f"<{message.unsubscribe_url}>")
            letter["List-Unsubscribe-Post"] = "List-Unsubscribe=One-Click"

        url, tls = urlsplit(smtp_url), ssl.create_default_context()
        host = url.hostname or ""
        with (
            smtplib.SMTP_SSL(host, url.port or 465, timeout=_SECONDS, context=tls)
            if url.scheme == "smtps"
            else smtplib.SMTP(host, url.port or 587, timeout=_SECONDS)
        ) as server:
            if url.scheme == "smtp" and host not in _LOCAL_HOSTS:
                server.starttls(context=tls)
            if url.username:
                server.login(unquote(url.username), unquote(url.password or ""))
            server.send_message(letter, to_addrs=[message.recipient])
