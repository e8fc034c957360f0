"""What a buyer does about the people who have worked for it."""

from collections.abc import Sequence
from uuid import UUID

from api.gateway import Gateway
from api.operations.approvals import execute_or_ask
from domain.accounts.accounts import Caller
from domain.accounts.blocks import Block
from domain.collection.contributors.bonuses import Bonus, BonusTerms, PayBonus
from domain.collection.contributors.contributors import Contributor, Who
from domain.commands.approvals import Asker
from store.accounts import blocks
from store.collection.contributors import bonuses, contributors
from store.collection.projects import projects


async def listed(
    gateway: Gateway,
    caller: Caller,
    project_id: UUID | None,
    *,
    min_accuracy: float | None,
    cursor: UUID | None,
    limit: int,
) -> tuple[list[Contributor], str | None]:
    buyer_id = caller.account.id
    async with gateway.db.connection() as conn:
        project = await projects.get_owned(conn, project_id, buyer_id) if project_id else None
        found = await contributors.list_for(
            conn, buyer_id, project, min_accuracy=min_accuracy, after=cursor, limit=limit + 1
        )
    return found[:limit], str(found[limit - 1].id) if len(found) > limit else None


async def pay_bonus(gateway: Gateway, caller: Caller, terms: BonusTerms, key: str) -> Bonus:
    order = PayBonus(asker=Asker.of(caller), terms=terms)
    command, approval = await execute_or_ask(gateway, caller, order, key)
    bonus_id = approval.id if approval else command.id
    async with gateway.db.connection() as conn:
        return (await bonuses.find_all(conn, [bonus_id]))[bonus_id]


async def invite(
    gateway: Gateway, caller: Caller, project_id: UUID, contributor_ids: Sequence[UUID]
) -> tuple[UUID, ...]:
    async with gateway.db.transaction() as tx:
        project = await projects.get_owned(tx, project_id, caller.account.id, lock=True)
        return await contributors.invite(tx, project, contributor_ids)


async def block(gateway: Gateway, caller: Caller, who: Who) -> Block:
    async with gateway.db.transaction() as tx:
        person = await contributors.find(tx, caller.account.id, who)
        return await blocks.add(tx, caller.account.id, person, gateway.now())


async def unblock(gateway: Gateway, caller: Caller, block_id: UUID) -> None:
    async with gateway.db.connection() as conn:
        await blocks.remove(conn, caller.account.id, block_id)
