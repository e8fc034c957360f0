"""Signing in with a code that is sent by email, or with an identity that a provider knows."""

import hashlib
import math
import secrets
from collections.abc import Sequence
from datetime import datetime, timedelta
from uuid import UUID

from domain.errors import Throttled
from domain.events.mail import Mail
from domain.model import Model

SESSION_LIFE = timedelta(days=30)
CODE_LIFE = timedelta(minutes=10)
CODE_DIGITS = 6
GUESSES_PER_CODE = 5

HOUR, DAY = timedelta(hours=1), timedelta(days=1)
# So someone who guesses at one address has 50 tries a day, each with a chance of one in a million.
_SENDS_TO_ONE_ADDRESS = ((5, HOUR), (10, DAY))
_SENDS_FROM_ONE_NETWORK = ((60, HOUR),)
_GMAIL_DOMAINS = ("gmail.com", "googlemail.com")


class Identity(Model):
    issuer: str
    subject: str
    email: str
    name: str
    is_vouched_for: bool  # the provider knows that the address is theirs today


def google_vouches_for(email: str, hosted_domain: object) -> bool:
    """Only where Google runs the mailbox. Any other may have changed hands since it checked."""
    return bool(hosted_domain) or email.rpartition("@")[2] in _GMAIL_DOMAINS


def new_code() -> str:
    return f"{secrets.randbelow(10**CODE_DIGITS):0{CODE_DIGITS}d}"


def hash_code(code_id: UUID, typed: str) -> bytes:
    """People type a code with spaces or a dash, as their mail app showed it."""
    return hashlib.sha256(code_id.bytes + "".join(filter(str.isalnum, typed)).encode()).digest()


def check_may_send(
    to_address: Sequence[datetime], from_network: Sequence[datetime], now: datetime
) -> None:
    """Both are the times of earlier codes, oldest first."""
    check_pace(to_address, _SENDS_TO_ONE_ADDRESS, now)
    check_pace(from_network, _SENDS_FROM_ONE_NETWORK, now)


def check_pace(
    oldest_first: Sequence[datetime], limits: Sequence[tuple[int, timedelta]], now: datetime
) -> None:
    for most, window in reversed(limits):
        if len(oldest_first) >= most and (wait := oldest_first[-most] + window - now) > timedelta():
            seconds = math.ceil(wait.total_seconds())
            raise Throttled(
                f"Too many codes have been sent. Try again in {math.ceil(seconds / 60)} minutes.",
                retry_after_seconds=seconds,
            )


def mail_with(code: str, email: str, marketplace: str, *, is_linking: bool) -> Mail:
    linking = (
        f"It also links a Google account to your {marketplace} account. Whoever holds the Google "
        f"account that is registered to {email} can then sign in as you, with no code.\n\n"
    )
    return Mail(
        recipient=email,
        subject=f"Your {marketplace} sign-in code",
        body=f"Your code is {code}. It works for {CODE_LIFE.seconds // 60} minutes.\n\n"
        f"{linking if is_linking else ''}"
        f"Nobody from {marketplace} will ever ask you for it. If you did not try to sign in, you "
        "can ignore this message.\n",
    )
