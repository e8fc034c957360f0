"""What changing a teammate's role would do."""

from typing import Any

from activities.plans import Occasion, Plan
from domain.commands import ChangeRole
from domain.teams import quote_for_role
from store import teams


async def plan_role(occasion: Occasion, order: ChangeRole) -> Plan:
    team = await teams.get(occasion.tx, occasion.account_id, occasion.now, lock=True)

    async def change() -> dict[str, Any]:
        await teams.set_role(occasion.tx, team, order.person_id, order.role, occasion.now)
        return {"user_id": order.person_id, "role": order.role.upper()}

    return Plan(
        order=order,
        subject=f"role:{order.person_id}",
        quote=quote_for_role(team.changeable(order.person_id), order.role),
        carry_out=change,
        is_always_co_signed=True,
    )
