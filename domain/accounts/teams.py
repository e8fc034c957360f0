"""An account's team: the people who buy with its money."""

from datetime import datetime, timedelta
from enum import StrEnum
from uuid import UUID

from domain.accounts.accounts import Account, Role, Scope
from domain.commands.approvals import Fact, Quote
from domain.errors import Conflict, NotFound, Throttled
from domain.events.mail import Mail
from domain.model import Model

INVITATION_LIFE = timedelta(days=7)
MAX_SIZE = 200  # with those who are invited
MAX_INVITATIONS_A_DAY = 100


class Invited(StrEnum):
    INVITE_CREATED = "invite_created"
    MEMBER_ADDED = "member_added"
    ALREADY_MEMBER = "already_member"


class Teammate(Model):
    person_id: UUID
    name: str
    email: str | None
    role: Role
    allowance_id: UUID | None  # the account's own holder has none
    scope_cap: tuple[Scope, ...] | None = None
    joined_at: datetime
    has_accepted: bool = True


class Invitation(Model):
    """Its id is no secret: only someone signed in with its address can accept it."""

    id: UUID
    account_id: UUID
    email: str
    scope_cap: tuple[Scope, ...] | None
    created_at: datetime
    expires_at: datetime


class Team(Model):
    account: Account
    teammates: tuple[Teammate, ...]
    invitations: tuple[Invitation, ...]

    def changeable(self, person_id: UUID) -> Teammate:
        if person_id == self.account.id:
            raise Conflict("The account's own holder is always an owner")
        if found := [one for one in self.teammates if one.person_id == person_id]:
            return found[0]
        raise NotFound("There is no such teammate")

    def check_room(self, invited_today: int) -> None:
        if len(self.teammates) + len(self.invitations) >= MAX_SIZE:
            raise Conflict(f"A team can have {MAX_SIZE} people", limit=MAX_SIZE)
        if invited_today >= MAX_INVITATIONS_A_DAY:
            raise Throttled(
                f"A team can invite {MAX_INVITATIONS_A_DAY} people in 24 hours",
                retry_after_seconds=3600,
            )


def quote_for_role(teammate: Teammate, role: Role) -> Quote:
    return Quote(
        title=f"Make a teammate {'an owner' if role is Role.OWNER else 'a member'}",
        facts=(Fact(label="Teammate", text=teammate.email or ""),),
        note="An owner can co-sign, and spend all of this account's money. A member cannot.",
    )


def mail_inviting(email: str, inviter: Account, link: str, marketplace: str) -> Mail:
    """It names the inviter by their address, which they have proved, and not by their own words."""
    return Mail(
        recipient=email,
        subject=f"A team on {marketplace}",
        body=f"{inviter.email} has invited you to a team on {marketplace}.\n\n{link}\n\n"
        "Nothing changes for you unless you join it. Your own account and money stay yours, and "
        "you can leave at any time.\n",
    )


def mail_telling(owner_email: str, email: str, link: str) -> Mail:
    return Mail(
        recipient=owner_email,
        subject="Your agent has invited someone",
        body=f"{email} has been invited to your team, by one of your API keys. They can do what "
        f"that key can, and can spend nothing. You can remove them here:\n\n{link}\n",
    )
