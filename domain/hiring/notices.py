"""What employers and trainers are told. A message's words stay in its conversation."""

from collections.abc import Iterator
from uuid import UUID

from domain.hiring.budgets import BudgetState
from domain.hiring.contracts import Contract
from domain.hiring.listings import Listing
from domain.hiring.milestones import Milestone, MilestoneStatus
from domain.money import money
from domain.notices.notices import News, Notice


def invited(listing: Listing, trainer_id: UUID) -> Notice:
    return Notice(
        account_id=trainer_id,
        news=News.INVITED_TO_APPLY,
        path=f"/jobs/{listing.id}",
        title=listing.title_for_trainers,
        author_id=listing.account_id,
    )


def hired(contract: Contract) -> Notice:
    return _about(contract, contract.trainer_id, News.HIRED)


def of_message(conversation_id: UUID, reader_id: UUID) -> Notice:
    return Notice(account_id=reader_id, news=News.MESSAGE_RECEIVED, path=path_of(conversation_id))


def path_of(conversation_id: UUID) -> str:
    return f"/messages/{conversation_id}"


def of_changes(before: Contract, after: Contract) -> Iterator[Notice]:
    statuses = {milestone.id: milestone.status for milestone in before.milestones}
    for milestone in after.milestones:
        if milestone.status is not (was := statuses.get(milestone.id)):
            yield from _of_milestone(after, milestone, was)
    if after.is_finished and not before.is_finished:
        for party_id in (after.account_id, after.trainer_id):
            yield _about(after, party_id, News.CONTRACT_FINISHED)


def of_budget(contract: Contract, state: BudgetState) -> list[Notice]:
    """A trainer hears only when it is time to stop."""
    if state is BudgetState.LOW:
        return [_about(contract, contract.account_id, News.BUDGET_LOW)]
    return [
        _about(contract, contract.account_id, News.BUDGET_USED_UP),
        _about(contract, contract.trainer_id, News.WORK_UNFUNDED),
    ]


def shortfall(funded: Milestone, available_micros: int) -> str:
    return (
        f"This needs {money.dollars(funded.held_micros)} with its fees, and the balance is "
        f"{money.dollars(available_micros)}. A human must add funds first."
    )


def _of_milestone(
    contract: Contract, milestone: Milestone, was: MilestoneStatus | None
) -> list[Notice]:
    both, paid_micros = (contract.account_id, contract.trainer_id), milestone.paid_micros
    if milestone.status is MilestoneStatus.DISPUTED:
        return [_about(contract, party_id, News.DISPUTE_OPENED) for party_id in both]
    if was is MilestoneStatus.DISPUTED:
        return [_about(contract, party_id, News.DISPUTE_SETTLED, paid_micros) for party_id in both]
    if milestone.status is MilestoneStatus.SUBMITTED:
        return [_about(contract, contract.account_id, News.MILESTONE_HANDED_IN)]
    if milestone.status is MilestoneStatus.PAID:
        return [_about(contract, contract.trainer_id, News.MILESTONE_PAID, paid_micros)]
    return []


def _about(contract: Contract, account_id: UUID, news: News, amount_micros: int = 0) -> Notice:
    return Notice(
        account_id=account_id,
        news=news,
        path=f"/contracts/{contract.id}",
        amount_micros=amount_micros,
        title=contract.title,
        author_id=contract.account_id,
    )
