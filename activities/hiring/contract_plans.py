"""What hiring, funding, releasing and ending would do. Each is worked out whole, and then saved."""

from typing import Any

from activities.commands.plans import OrderContext, Plan
from activities.hiring.milestones import end_approvals
from domain.commands.approvals import Links
from domain.errors import FreelancerUnavailable, PaymentMethodRequired
from domain.hiring import quotes
from domain.hiring.changes import ContractChanges
from domain.hiring.contracts import Contract, contract_for
from domain.hiring.conversations import Conversation, ConversationKind
from domain.hiring.events import ContractEvent
from domain.hiring.invoices import InvoiceKind
from domain.hiring.lifecycles import CONTRACT
from domain.hiring.milestones import Milestone
from domain.hiring.notices import hired, shortfall
from domain.hiring.orders import EndContract, FundMilestone, Hire, ReleaseMilestone
from domain.hiring.proposals import ProposalStatus
from store.commands import wakeups
from store.events import events
from store.hiring import contracts, conversations, invoices, proposals, trainers
from store.money import ledger
from store.notices import notices


async def plan_hire(context: OrderContext, order: Hire) -> Plan:
    """The contract and its first milestone both take the approval's id."""
    tx, now = context.tx, context.now
    await proposals.hold_trainer(tx, order.proposal_id)
    candidacy = await proposals.get(tx, order.proposal_id, lock=True)
    proposal, listing, trainer = candidacy.proposal, candidacy.listing, candidacy.trainer
    listing.check_not_taken_down()
    proposal.check_hirable(despite_not_a_fit=order.despite_not_a_fit)
    if not trainer.is_active:
        raise FreelancerUnavailable
    contract = contract_for(context.id, proposal, listing, now)
    changes = ContractChanges(contract, now)
    changes.announce(ContractEvent.CONTRACT_CREATED, contract.id, proposal_id=proposal.id)
    milestone = changes.fund(
        changes.add(contract.first_milestone(context.id, order.piece)), context.settings
    )

    async def hire() -> dict[str, Any]:
        await proposals.save(tx, listing, proposal, proposal.but(status=ProposalStatus.HIRED), now)
        await contracts.add(tx, contract)
        thread = Conversation(
            id=contract.id,
            kind=ConversationKind.CONTRACT,
            account_id=contract.account_id,
            listing_id=listing.id,
            updated_at=now,
        )
        await conversations.add(tx, thread, [trainer.id])
        await conversations.join_channels(tx, listing.id, trainer.id)
        await notices.add(tx, hired(contract))
        await _save(context, contract, changes)
        await invoices.issue(tx, milestone.id, InvoiceKind.FUNDING, now)
        return {
            "hired": True,
            "contract_id": contract.id,
            "job_id": listing.id,
            "freelancer_user_id": trainer.id,
        }

    async def on_asking() -> None:
        await _check_covered(context, milestone, proposal_id=str(proposal.id))

    return Plan(
        order=order,
        subject=f"hire:{proposal.id}",
        quote=quotes.for_funding("Hire a trainer", contract, trainer.display_name, milestone),
        carry_out=hire,
        links=Links(job_id=listing.id, proposal_id=proposal.id),
        is_always_co_signed=True,
        on_asking=on_asking,
    )


async def plan_funding(context: OrderContext, order: FundMilestone) -> Plan:
    tx, (contract, changes, trainer_name) = context.tx, await _open(context, order)
    milestone = changes.fund(contract.milestone(order.milestone_id), context.settings)

    async def fund() -> dict[str, Any]:
        invoice_id = await invoices.issue(tx, milestone.id, InvoiceKind.FUNDING, context.now)
        await _save(context, contract, changes)
        return {"invoice_id": invoice_id, "payment_intent_id": changes.postings[0].key}

    async def on_asking() -> None:
        await _check_covered(context, milestone, milestone_id=str(milestone.id))
        invoice_id = await invoices.issue(tx, milestone.id, InvoiceKind.FUNDING, context.now)
        notice = ContractChanges(contract, context.now)
        notice.announce(ContractEvent.PAYMENT_PENDING, invoice_id, milestone_id=milestone.id)
        await events.append(tx, notice.events[0], context.now)  # the employer's alone

    return Plan(
        order=order,
        subject=milestone.funding_subject,
        quote=quotes.for_funding("Fund a milestone", contract, trainer_name, milestone),
        carry_out=fund,
        links=_links(contract, milestone),
        is_always_co_signed=True,
        on_asking=on_asking,
    )


async def plan_release(context: OrderContext, order: ReleaseMilestone) -> Plan:
    contract, changes, trainer_name = await _open(context, order)
    milestone = changes.release(contract.milestone(order.milestone_id))

    async def release() -> dict[str, Any]:
        invoice_id = await invoices.issue(context.tx, milestone.id, InvoiceKind.PAYOUT, context.now)
        await _save(context, contract, changes)
        return {"invoice_id": invoice_id, "payout_transaction_id": changes.postings[0].key}

    return Plan(
        order=order,
        subject=milestone.release_subject,
        quote=quotes.for_release(contract, trainer_name, milestone),
        carry_out=release,
        links=_links(contract, milestone),
        is_always_co_signed=True,
    )


async def plan_ending(context: OrderContext, order: EndContract) -> Plan:
    contract, changes, trainer_name = await _open(context, order)
    changes.end()

    async def end() -> dict[str, Any]:
        await end_approvals(context.tx, changes)
        await _save(context, contract, changes)
        return {"contract_ended": True}

    return Plan(
        order=order,
        subject=f"end:{contract.id}",
        quote=quotes.for_ending(contract, changes.contract, trainer_name),
        carry_out=end,
        links=_links(contract, None),
        is_always_co_signed=bool(contract.in_escrow),
    )


async def _open(
    context: OrderContext, order: FundMilestone | ReleaseMilestone | EndContract
) -> tuple[Contract, ContractChanges, str]:
    contract = await contracts.get(context.tx, order.contract_id, lock=True)
    trainer = await trainers.get(context.tx, contract.trainer_id)
    return contract, ContractChanges(contract, context.now), trainer.display_name


async def _save(context: OrderContext, locked: Contract, changes: ContractChanges) -> None:
    await wakeups.add(context.tx, CONTRACT, [locked.id])
    await contracts.save(context.tx, locked, changes)


async def _check_covered(context: OrderContext, funded: Milestone, **facts: Any) -> None:
    available_micros = (await ledger.balances_of(context.tx, context.account_id)).available_micros
    if available_micros < funded.held_micros:
        raise PaymentMethodRequired(shortfall(funded, available_micros), **facts)


def _links(contract: Contract, milestone: Milestone | None) -> Links:
    return Links(
        job_id=contract.listing_id, contract_id=contract.id, milestone_id=milestone and milestone.id
    )
