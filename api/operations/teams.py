"""Inviting teammates, changing their roles, and removing them."""

from uuid import UUID

from api.gateway import Gateway
from api.operations.approvals import execute_or_refer
from domain import teams as rules
from domain.accounts import Caller, Role
from domain.approvals import Asker
from domain.commands import ChangeRole
from domain.errors import OwnerRequired
from domain.teams import Invited
from store import approvals, mail, teams


async def invite(gateway: Gateway, caller: Caller, email: str) -> Invited:
    caller.require_owner()
    async with gateway.db.transaction() as tx:
        outcome, invitation = await teams.invite(tx, caller, email, gateway.now())
        if invitation is not None:
            is_added = outcome is Invited.MEMBER_ADDED
            path = "desk/team" if is_added else f"invitations/{invitation.id}"
            link = f"{gateway.settings.base_url}/{path}"
            await mail.post(tx, rules.mail_inviting(email, caller.person, link, is_added=is_added))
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
    await execute_or_refer(gateway, caller, order)


async def remove(gateway: Gateway, caller: Caller, person_id: UUID) -> None:
    """Anyone may leave. A token may not remove an owner."""
    async with gateway.db.transaction() as tx:
        await approvals.lock_spending(tx, caller.account.id)
        team = await teams.get(tx, caller.account.id, gateway.now(), lock=True)
        if person_id != caller.person.id:
            caller.require_owner()
        if team.changeable(person_id).role is Role.OWNER and not caller.can_co_sign:
            raise OwnerRequired("Only an owner who is signed in can remove an owner")
        await teams.remove(tx, team, person_id, gateway.now())
