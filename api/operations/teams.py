"""Inviting teammates, changing their roles, and removing them."""

from uuid import UUID

from api.gateway import Gateway
from api.operations.approvals import execute_or_ask
from domain.accounts import teams as rules
from domain.accounts.accounts import Caller, Role
from domain.accounts.teams import Invited, Team
from domain.commands.approvals import Asker
from domain.commands.commands import ChangeRole
from domain.errors import OwnerRequired
from store.accounts import branding, teams
from store.commands import approvals
from store.database import Connection
from store.events import mail


async def invite(gateway: Gateway, caller: Caller, email: str) -> Invited:
    caller.require_owner()
    async with gateway.db.transaction() as tx:
        outcome, invitation = await teams.invite(tx, caller, email, gateway.now())
        if invitation is not None:
            is_listed = outcome is Invited.MEMBER_ADDED
            path = f"teams/{caller.account.id}" if is_listed else f"invitations/{invitation.id}"
            link = f"{gateway.settings.base_url}/{path}"
            marketplace = (await branding.read(tx)).name
            await mail.post(tx, rules.mail_inviting(email, caller.person, link, marketplace))
            if caller.is_key and caller.account.email is not None:
                link = f"{gateway.settings.base_url}/desk/team"
                await mail.post(tx, rules.mail_telling(caller.account.email, email, link))
    return outcome


async def withdraw_invitation(gateway: Gateway, caller: Caller, invitation_id: UUID) -> None:
    caller.require_owner()
    async with gateway.db.connection() as conn:
        await teams.end_invitation(conn, caller.account.id, invitation_id, gateway.now())


async def change_role(gateway: Gateway, caller: Caller, person_id: UUID, role: Role) -> None:
    """A token needs a co-signature, or an agent could appoint someone to co-sign for it."""
    caller.require_owner()
    async with gateway.db.transaction() as tx:
        team = await teams.get(tx, caller.account.id, gateway.now(), lock=True)
        if caller.can_co_sign:
            await teams.set_role(tx, team, person_id, role, gateway.now())
        if caller.can_co_sign or team.changeable(person_id).role is role:
            return
    order = ChangeRole(asker=Asker.of(caller), person_id=person_id, role=role)
    await execute_or_ask(gateway, caller, order)


async def remove(gateway: Gateway, caller: Caller, person_id: UUID) -> None:
    """A token may not remove an owner, unless that owner holds it."""
    if person_id == caller.person.id:
        await leave(gateway, caller.account.id, person_id)
        return
    caller.require_owner()
    async with gateway.db.transaction() as tx:
        team = await _lock(gateway, tx, caller.account.id)
        if team.changeable(person_id).role is Role.OWNER and not caller.can_co_sign:
            raise OwnerRequired("Only an owner who is signed in can remove an owner")
        await teams.remove(tx, team, person_id, gateway.now())


async def leave(gateway: Gateway, account_id: UUID, person_id: UUID) -> None:
    """Give up a seat, or decline one. Nothing that the team does can prevent it."""
    async with gateway.db.transaction() as tx:
        await teams.remove(tx, await _lock(gateway, tx, account_id), person_id, gateway.now())


async def _lock(gateway: Gateway, tx: Connection, account_id: UUID) -> Team:
    await approvals.lock_spending(tx, account_id)
    return await teams.get(tx, account_id, gateway.now(), lock=True)
