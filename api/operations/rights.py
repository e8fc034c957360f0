"""A contributor's rights in one piece of work, of any kind."""

from datetime import datetime
from typing import NamedTuple
from uuid import UUID

from api.gateway import Gateway
from api.operations.commands import execute
from domain.accounts import withdrawn_work as rules
from domain.accounts.accounts import Caller
from domain.accounts.consent import Consent
from domain.accounts.records import Record
from domain.accounts.withdrawn_work import WithdrawWork
from store.accounts import consents, lookup, withdrawn_work


class Rights(NamedTuple):
    work: Record
    consent: Consent | None
    withdrawn_at: datetime | None

    @property
    def can_withdraw(self) -> bool:
        return rules.can_withdraw(self.work)


async def rights_in(gateway: Gateway, caller: Caller, work_id: UUID) -> Rights:
    async with gateway.db.snapshot() as tx:
        return Rights(
            await lookup.get_own_work(tx, work_id, caller.account.id),
            (await consents.by_work_id(tx, [work_id])).get(work_id),
            await withdrawn_work.time_of(tx, work_id),
        )


async def withdraw(gateway: Gateway, caller: Caller, work_id: UUID) -> Rights:
    """Doing it again changes nothing."""
    if (rights := await rights_in(gateway, caller, work_id)).withdrawn_at:
        return rights
    rules.check_can_withdraw(rights.work)
    await execute(gateway, caller, WithdrawWork(work_id=work_id))
    return await rights_in(gateway, caller, work_id)
