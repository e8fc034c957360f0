"""The changes to a contract that need no co-signature."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from uuid import UUID

from activities.commands.plans import OrderContext
from domain.commands.commands import Done, Made
from domain.hiring.changes import ContractChanges
from domain.hiring.events import ContractEvent
from domain.hiring.invoices import InvoiceKind
from domain.hiring.orders import (
    AddMilestone,
    CancelMilestone,
    DisputeMilestone,
    LeaveContract,
    SettleDispute,
    SubmitMilestone,
)
from domain.money import money
from store.accounts import operators
from store.commands import approvals
from store.database import Connection
from store.hiring import contracts, invoices


async def add(context: OrderContext, order: AddMilestone) -> Made:
    async with _changing(context, order.contract_id) as changes:
        changes.add(changes.contract.next_milestone(context.id, order.piece, context.now))
    return Made(id=context.id)


async def cancel(context: OrderContext, order: CancelMilestone) -> Done:
    await approvals.lock_spending(context.tx, context.account_id)
    async with _changing(context, order.contract_id) as changes:
        changes.cancel(changes.contract.milestone(order.milestone_id))
        await end_approvals(context.tx, changes)
    return Done()


async def submit(context: OrderContext, order: SubmitMilestone) -> Done:
    async with _changing(context, order.contract_id) as changes:
        contract = changes.contract
        milestone = changes.submit(contract.milestone(order.milestone_id), order.note)
        invoice_id = await invoices.issue(context.tx, milestone.id, InvoiceKind.PAYOUT, context.now)
        changes.announce(ContractEvent.PAYMENT_PENDING, invoice_id, milestone_id=milestone.id)
    return Done()


async def dispute(context: OrderContext, order: DisputeMilestone) -> Done:
    async with _changing(context, order.contract_id) as changes:
        changes.dispute(changes.contract.milestone(order.milestone_id), order.complaint)
    return Done()


async def leave(context: OrderContext, order: LeaveContract) -> Done:
    """The command's account is the trainer's."""
    employer_id = (await contracts.get(context.tx, order.contract_id)).account_id
    await approvals.lock_spending(context.tx, employer_id)
    async with _changing(context, order.contract_id) as changes:
        changes.leave()
        await end_approvals(context.tx, changes)
    return Done()


async def settle(context: OrderContext, order: SettleDispute) -> Done:
    """The command's account is the operator's."""
    tx, operator_id = context.tx, context.account_id
    contract = await contracts.get(tx, order.contract_id)
    await operators.check_impartial(tx, operator_id, contract.account_id, contract.trainer_id)
    await approvals.lock_spending(tx, contract.account_id)
    async with _changing(context, order.contract_id) as changes:
        milestone = changes.rule(changes.contract.milestone(order.milestone_id), order.paid_micros)
        if milestone.paid_micros:
            await invoices.issue(tx, milestone.id, InvoiceKind.PAYOUT, context.now)
        await end_approvals(tx, changes)
        action = f"Settled a dispute, paying the trainer {money.dollars(order.paid_micros)}"
        await operators.log(tx, operator_id, action, milestone.id, order.note)
    return Done()


async def end_approvals(tx: Connection, changes: ContractChanges) -> None:
    """Those that wait on milestones which have just ended. The caller holds the spending lock."""
    for milestone in changes.changed.values():
        for subject in (milestone.funding_subject, milestone.release_subject):
            await approvals.supersede(tx, changes.contract.account_id, subject, None, changes.now)


@asynccontextmanager
async def _changing(context: OrderContext, contract_id: UUID) -> AsyncIterator[ContractChanges]:
    contract = await contracts.get(context.tx, contract_id, lock=True)
    changes = ContractChanges(contract, context.now)
    yield changes
    await contracts.save(context.tx, contract, changes)
