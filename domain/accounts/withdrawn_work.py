"""Withdrawing work that was paid for. The pay stays, and so does the place that it filled."""

from uuid import UUID

from domain.accounts.records import Record
from domain.commands.commands import Routed
from domain.errors import CannotWithdraw
from domain.events.mail import Letter
from domain.settings import Settings


class WithdrawWork(Routed):
    kind = "work_withdraw"
    work_id: UUID


def can_withdraw(work: Record) -> bool:
    return work.is_paid and not work.is_blocked


def check_can_withdraw(work: Record) -> None:
    if not can_withdraw(work):
        raise CannotWithdraw


def notice_to_buyer(work: Record, settings: Settings) -> Letter:
    return Letter(
        subject="A contributor has withdrawn work that you paid for",
        news=(
            f"A contributor has withdrawn their {work.noun} {work.id} from your job {work.job_id}."
            "\n\nIt is deleted here, and left out of later exports, results and downloads. "
            "Delete your copies of it, or replace them with a new export, and do not use it again. "
            "You need not retrain a model. The payment stands."
        ),
        link=f"{settings.base_url}/terms",
    )
