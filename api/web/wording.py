"""Between the product's values and what people read and type."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from decimal import Decimal

from pydantic import ValidationError
from pydantic.alias_generators import to_snake

from domain.accounts.accounts import Scope
from domain.deadlines import duration
from domain.errors import Invalid
from domain.hiring.partners.scopes import PartnerScope
from domain.money import money

# Refusals are worded for the API. These are its names as the forms have them.
_FORM_WORDS = {
    "Raise pictures_desired": "Raise the target",
    "pictures_desired": "the target",
    "pay_rate": "the pay",
    "example_image_url": "an example",
    "example_text": "an example",
    "character_count_min": "the shortest length",
    "character_count_max": "the longest length",
    "audio_length_max_seconds": "the longest recording",
    "video_length_max_seconds": "the longest recording",
    "max_members": "the most members",
    "hourly_cap": "the most from one person in an hour",
    "daily_cap": "the most from one person in a day",
    "media_orientation": "the orientation",
    "geo_restriction": "countries",
    "set is_active: false": "pause it",
    "Pause it with is_active: false": "Pause it instead",
    "the deposit_address that GET /v1/account shows": "your deposit address",
    "picture limit": "target",
    "price_per_file_cents": "the price, in cents",
    "accepted_formats": "the formats",
    "amountUsd": "the amount",
    "A human must add funds": "Add funds",
}
PARTNER_SCOPE_WORDS = {
    PartnerScope.LINKS_READ: "See which of its projects are linked to your jobs",
    PartnerScope.LINKS_WRITE: "Link its projects to any of your hiring jobs, and unlink them",
    PartnerScope.CONTRACTS_READ: "See the contracts on linked jobs, and their budgets",
    PartnerScope.PARTICIPANTS_READ: "See each hired trainer's short name, country and profile",
    PartnerScope.PARTICIPANTS_EMAIL: "See trainers' work addresses, with your separate consent",
    PartnerScope.USAGE_WRITE: "Report hours and labels, which count against a contract's budget",
    PartnerScope.WEBHOOKS_MANAGE: "Be told who is hired on linked jobs, and how budgets stand",
}
SCOPE_WORDS = {
    Scope.JOBS_READ: "See jobs and their work",
    Scope.JOBS_WRITE: "Post jobs and review work",
    Scope.PROPOSALS_READ: "See proposals",
    Scope.PROPOSALS_WRITE: "Invite trainers, and ask to hire",
    Scope.MESSAGES_READ: "Read messages",
    Scope.MESSAGES_WRITE: "Send messages",
    Scope.PAYMENTS_READ: "See the balance and approvals",
    Scope.PAYMENTS_WRITE: "Ask you for top-ups and payments",
    Scope.TEAM_READ: "See the team",
    Scope.TEAM_WRITE: "Invite and remove members",
    Scope.WEBHOOKS_MANAGE: "Have events sent to its server",
}
_AMOUNT = re.compile(r"\$?\s*([0-9]{1,9}(?:[.,][0-9]{1,2})?|[.,][0-9]{1,2})\s*%?")
_DECIMAL = re.compile(r"\$?\s*([0-9]{1,9}(?:,[0-9]{1,2})?|[0-9]{0,9}\.[0-9]{1,6}|0?,[0-9]{1,6})")


def for_people(detail: str) -> str:
    for api_words, form_words in _FORM_WORDS.items():
        detail = detail.replace(api_words, form_words)
    return detail[:1].upper() + detail[1:]


def hundredths(typed: str, what: str) -> int:
    """Dollars as cents, or a percentage as basis points. A phone's keypad may have only a comma."""
    if (match := _AMOUNT.fullmatch(typed.strip())) is None:
        raise Invalid(f"{what} must be a number with at most two decimals, such as 1.50")
    return int(Decimal(match[1].replace(",", ".")) * 100)


def decimal(typed: str, what: str) -> Decimal:
    """Up to six decimals. "1,000" could be one or a thousand, so it is refused."""
    if (match := _DECIMAL.fullmatch(typed.strip())) is None:
        raise Invalid(f"{what} must be a plain number, such as 1200 or 0.05")
    return Decimal(match[1].replace(",", "."))


@contextmanager
def naming_the_field() -> Iterator[None]:
    try:
        yield
    except ValidationError as error:
        problem = error.errors()[0]
        name = to_snake(str(problem["loc"][0])) if problem["loc"] else "the form"
        raise Invalid(f"Check {name}: {problem['msg'].removeprefix('Value error, ')}") from None


def typed_dollars(amount_micros: int) -> str:
    """For a field that `hundredths` will read back."""
    return money.dollars(amount_micros).lstrip("$").replace(",", "")


def relative(from_now: timedelta) -> str:
    if from_now > timedelta():
        return f"in {duration(from_now)}"
    return "just now" if -from_now < timedelta(minutes=1) else f"{duration(-from_now)} ago"


def percent(share: float) -> str:
    return f"{share:.0%}"


def plain(number: Decimal) -> str:
    return f"{number.normalize():,f}"


def field_words(name: str) -> str:
    return to_snake(name).replace("_", " ").capitalize()
