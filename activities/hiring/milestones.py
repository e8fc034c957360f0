"""The changes to a contract that need no co-signature."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from uuid import UUID

from activities.plans import Occasion
from domain import money
from domain.commands import Done, Made
from domain.events import EventType
from domain.hiring import notices
from domain.hiring.escrow import Escrow
from domain.hiring.invoices import InvoiceKind
from domain.hiring.orders import (
    AddMilestone,
    CancelMilestone,
    DisputeMilestone,
    LeaveContract,
    SettleDispute,
    SubmitMilestone,
)
from store import approvals, mail, operators
from store.database import Connection
from store.hiring import contracts, invoices


async def add(occasion: Occasion, order: AddMilestone) -> Made:
    async with _changing(occasion, order.contract_id) as escrow:
        escrow.add(escrow.contract.next_milestone(occasion.id, order.piece, occasion.now))
    return Made(id=occasion.id)


async def cancel(occasion: Occasion, order: CancelMilestone) -> Done:
    await approvals.lock_spending(occasion.tx, occasion.account_id)
    async with _changing(occasion, order.contract_id) as escrow:
        escrow.cancel(escrow.contract.milestone(order.milestone_id))
        await end_approvals(occasion.tx, escrow)
    return Done()


async def submit(occasion: Occasion, order: SubmitMilestone) -> Done:
    async with _changing(occasion, order.contract_id) as escrow:
        contract = escrow.contract
        milestone = escrow.submit(contract.milestone(order.milestone_id), order.note)
        invoice_id = await invoices.issue(
            occasion.tx, milestone.id, InvoiceKind.PAYOUT, occasion.now
        )
        escrow.announce(EventType.PAYMENT_PENDING, invoice_id, milestone_id=milestone.id)
        await mail.tell(
            occasion.tx, contract.account_id, notices.handed_in(occasion.settings, contract)
        )
    return Done()


async def dispute(occasion: Occasion, order: DisputeMilestone) -> Done:
    async with _changing(occasion, order.contract_id) as escrow:
        escrow.dispute(escrow.contract.milestone(order.milestone_id), order.complaint)
    return Done()


async def leave(occasion: Occasion, order: LeaveContract) -> Done:
    """The command's account is the trainer's."""
    employer_id = (await contracts.get(occasion.tx, order.contract_id)).account_id
    await approvals.lock_spending(occasion.tx, employer_id)
    async with _changing(occasion, order.contract_id) as escrow:
        escrow.leave()
        await end_approvals(occasion.tx, escrow)
    return Done()


async def settle(occasion: Occasion, order: SettleDispute) -> Done:
    """The command's account is the operator's."""
    tx, operator_id = occasion.tx, occasion.account_id
    contract = await contracts.get(tx, order.contract_id)
    await operators.check_impartial(tx, operator_id, contract.account_id, contract.trainer_id)
    await approvals.lock_spending(tx, contract.account_id)
    async with _changing(occasion, order.contract_id) as escrow:
        milestone = escrow.rule(escrow.contract.milestone(order.milestone_id), order.paid_micros)
        if milestone.paid_micros:
            await invoices.issue(tx, milestone.id, InvoiceKind.PAYOUT, occasion.now)
        await end_approvals(tx, escrow)
        action = f"Settled a dispute, paying the trainer {money.dollars(order.paid_micros)}"
        await operators.log(tx, operator_id, action, milestone.id, order.note)
    return Done()


async def end_approvals(tx: Connection, escrow: Escrow) -> None:
    """Those that wait on milestones which have just ended. The caller holds the spending lock."""
    for milestone in escrow.changed.values():
        for subject in (milestone.funding_subject, milestone.release_subject):
            await approvals.supersede(tx, escrow.contract.account_id, subject, None, escrow.now)


@asynccontextmanager
async def _changing(occasion: Occasion, contract_id: UUID) -> AsyncIterator[Escrow]:
    contract = await contracts.get(occasion.tx, contract_id, lock=True)
    escrow = Escrow(contract, occasion.now)
    yield escrow
    await contracts.save(occasion.tx, contract, escrow)
