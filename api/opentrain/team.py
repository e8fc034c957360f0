"""The account's team."""

from typing import Annotated, Literal
from uuid import UUID

from fastapi import APIRouter

from api.gateway import Gateway, TheGateway
from api.opentrain.access import needs
from api.operations import teams as operations
from api.referrals import MAY_NEED_APPROVAL
from domain.accounts import Caller, Role, Scope
from domain.features import Feature
from domain.teams import Invited
from domain.text import Email
from domain.wire import Instant, Wire
from store import teams

router = APIRouter(prefix="/team", tags=["team"])

_Reader = Annotated[Caller, needs(Scope.TEAM_READ, feature=Feature.TEAM)]
_Writer = Annotated[
    Caller, needs(Scope.TEAM_WRITE, feature=Feature.TEAM, owner_to="invite team members")
]


class Organization(Wire):
    id: UUID
    name: str
    owner_user_id: UUID
    owner_name: str | None


class Member(Wire):
    user_id: UUID
    role: str
    name: str | None
    email: str | None
    joined_at: Instant


class Invite(Wire):
    id: UUID
    email: str
    created_at: Instant
    expires_at: Instant


class TeamView(Wire):
    organization: Organization
    members: list[Member]
    invites: list[Invite]


class OneTeam(Wire):
    team: TeamView


class InviteSent(OneTeam):
    ok: bool = True
    status: Invited
    email: str


class NewInvite(Wire):
    email: Email


class NewRole(Wire):
    role: Literal["OWNER", "MEMBER"]


@router.get("")
async def get_team(gateway: TheGateway, caller: _Reader) -> OneTeam:
    return OneTeam(team=await _view(gateway, caller))


@router.post("/invites")
async def invite_teammate(gateway: TheGateway, caller: _Writer, body: NewInvite) -> InviteSent:
    """They join as a member, who cannot co-sign and whose allowance is nothing."""
    status = await operations.invite(gateway, caller, body.email)
    return InviteSent(status=status, email=body.email, team=await _view(gateway, caller))


@router.delete("/invites/{invite_id}")
async def withdraw_invite(gateway: TheGateway, caller: _Writer, invite_id: UUID) -> OneTeam:
    await operations.withdraw_invitation(gateway, caller, invite_id)
    return OneTeam(team=await _view(gateway, caller))


@router.patch("/members/{user_id}", responses=MAY_NEED_APPROVAL)
async def change_role(
    gateway: TheGateway, caller: _Writer, user_id: UUID, body: NewRole
) -> OneTeam:
    """A change waits for an owner's co-signature."""
    await operations.change_role(gateway, caller, user_id, Role(body.role.lower()))
    return OneTeam(team=await _view(gateway, caller))


@router.delete("/members/{user_id}")
async def remove_teammate(gateway: TheGateway, caller: _Writer, user_id: UUID) -> OneTeam:
    """Their tokens and webhooks for this team go with them."""
    await operations.remove(gateway, caller, user_id)
    return OneTeam(team=await _view(gateway, caller))


async def _view(gateway: Gateway, caller: Caller) -> TeamView:
    async with gateway.db.snapshot() as tx:
        team = await teams.get(tx, caller.account.id, gateway.now())
    account = team.account
    return TeamView(
        organization=Organization(
            id=account.id,
            name=account.team_name,
            owner_user_id=account.id,
            owner_name=account.name or None,
        ),
        members=[
            Member(
                user_id=one.person_id,
                role=one.role.upper(),
                name=one.name or None,
                email=one.email,
                joined_at=one.joined_at,
            )
            for one in team.teammates
        ],
        invites=[Invite(**dict(invitation)) for invitation in team.invitations],
    )
