"""What a co-signer is shown of a hire, a funding, a release, and the end of a contract."""

from domain.commands.approvals import Charge, Fact, Quote
from domain.hiring.contracts import Contract
from domain.hiring.fields import PaymentType
from domain.hiring.milestones import Milestone, MilestoneStatus, fees_on
from domain.money import money
from domain.settings import Settings


def for_funding(title: str, contract: Contract, trainer_name: str, funded: Milestone) -> Quote:
    return Quote(
        title=title,
        facts=_facts(contract, trainer_name, funded),
        charges=_charges(funded),
        note="This is held in escrow. The trainer is paid only when you release it.",
        needs_micros=funded.held_micros,
    )


def for_release(contract: Contract, trainer_name: str, milestone: Milestone) -> Quote:
    return Quote(
        title="Release a payment",
        facts=_facts(contract, trainer_name, milestone),
        charges=_charges(milestone),
        note="This is paid from escrow, and cannot be undone.",
    )


def for_ending(contract: Contract, ended: Contract, trainer_name: str) -> Quote:
    """It gives no reported figure, or every report would void an approval that is waiting."""
    outcomes = (
        Fact(
            label=milestone.title,
            text=f"{money.dollars(milestone.held_micros)} "
            + _fate(milestone, ended.milestone(milestone.id)),
        )
        for milestone in contract.in_escrow
    )
    return Quote(
        title="End a contract",
        facts=(
            Fact(label="Job", text=contract.title),
            Fact(label="Trainer", text=trainer_name),
            *outcomes,
        ),
        note="Unspent escrow comes back with its fees. An operator settles what was handed in.",
    )


def charges_for_hiring(amount_micros: int, settings: Settings) -> tuple[Charge, ...]:
    """Of a contract's first milestone."""
    return _itemized(amount_micros, *fees_on(amount_micros, 1, settings))


def _fate(before: Milestone, after: Milestone) -> str:
    if after.status is MilestoneStatus.REFUNDED:
        return "comes back"
    if before.status is MilestoneStatus.FUNDED:
        return "goes to dispute, as your platform has reported work on it"
    return "goes to dispute"


def _facts(contract: Contract, trainer_name: str, milestone: Milestone) -> tuple[Fact, ...]:
    unit = "hours" if contract.payment_type is PaymentType.PAY_PER_HOUR else "labels"
    return Fact.each_of(
        {
            "Job": contract.title,
            "Trainer": trainer_name,
            "Rate": f"{money.dollars(contract.rate_micros)} {contract.payment_type.unit}",
            "Milestone": milestone.title,
            "Work": milestone.description,
            "Volume": f"{milestone.volume.normalize():,f} {unit}" if milestone.volume else "",
            "Due": f"{milestone.due_at:%Y-%m-%d}" if milestone.due_at else "",
        }
    )


def _charges(milestone: Milestone) -> tuple[Charge, ...]:
    return _itemized(milestone.amount_micros, milestone.fee_micros, milestone.initiation_fee_micros)


def _itemized(pay_micros: int, fee_micros: int, initiation_micros: int) -> tuple[Charge, ...]:
    return tuple(
        Charge(label=label, amount_micros=amount)
        for label, amount in (
            ("To the trainer", pay_micros),
            ("Marketplace fee", fee_micros),
            ("Contract initiation fee", initiation_micros),
        )
        if amount
    )
