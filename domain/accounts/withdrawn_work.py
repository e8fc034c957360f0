"""Withdrawing work that was paid for. The pay stays, and so does the place that it filled."""

from uuid import UUID

from domain.accounts.records import Record
from domain.commands.commands import Routed
from domain.errors import CannotWithdraw
from domain.notices.notices import News, Notice


class WithdrawWork(Routed):
    kind = "work_withdraw"
    work_id: UUID


def can_withdraw(work: Record) -> bool:
    return work.is_paid and not (work.is_blocked or work.is_vote)


def check_can_withdraw(work: Record) -> None:
    if work.is_vote:
        raise CannotWithdraw("A vote decides another person's pay, so it cannot be withdrawn")
    if not can_withdraw(work):
        raise CannotWithdraw


def notice_to_buyer(work: Record) -> Notice:
    return Notice(
        account_id=work.buyer_id,
        news=News.WORK_WITHDRAWN,
        path=work.desk_path,
        title=work.title,
        author_id=work.buyer_id,
    )
