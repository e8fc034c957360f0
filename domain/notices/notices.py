"""A notice: something that one person should hear of, kept as facts and worded when it is shown."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from enum import StrEnum
from typing import Self
from uuid import UUID

from pydantic import Field

from domain.ids import new_id
from domain.model import Model

JOINED_FOR = timedelta(hours=1)
KEPT_FOR = timedelta(days=90)
MOST_COUNTED = 100  # unread notices, in the navigation
MY_WORK, EARNINGS, FUNDS, NOTICES = "/submissions", "/earnings", "/desk/funds", "/notices"


class Topic(StrEnum):
    """What a person can turn off. Mail about an account's security is no notice, and has none."""

    REJECTIONS = "rejections"
    RULINGS = "rulings"
    BONUSES = "bonuses"
    PAYOUTS = "payouts"
    INVITATIONS = "invitations"
    MESSAGES = "messages"
    DECISIONS = "decisions"
    APPEALS = "appeals"
    FINISHED_JOBS = "finished_jobs"
    LOW_FUNDS = "low_funds"
    WITHDRAWN_WORK = "withdrawn_work"


class News(StrEnum):
    """What has happened. Each has a sentence in `texts/headline.txt`."""

    topic: Topic

    def __new__(cls, name: str, topic: Topic) -> Self:
        news = str.__new__(cls, name)
        news._value_, news.topic = name, topic
        return news

    WORK_REJECTED = "work_rejected", Topic.REJECTIONS
    WORK_VOIDED = "work_voided", Topic.REJECTIONS
    WORK_UNPAID = "work_unpaid", Topic.REJECTIONS
    JOB_CANCELLED = "job_cancelled", Topic.REJECTIONS
    DROP_LOST = "drop_lost", Topic.REJECTIONS
    WORK_PAID_LATE = "work_paid_late", Topic.RULINGS
    APPEAL_UPHELD = "appeal_upheld", Topic.RULINGS
    APPEAL_DISMISSED = "appeal_dismissed", Topic.RULINGS
    APPEAL_CHARGED = "appeal_charged", Topic.RULINGS
    DISPUTE_SETTLED = "dispute_settled", Topic.RULINGS
    BONUS_RECEIVED = "bonus_received", Topic.BONUSES
    PAYOUT_CONFIRMED = "payout_confirmed", Topic.PAYOUTS
    PAYOUT_FAILED = "payout_failed", Topic.PAYOUTS
    MILESTONE_PAID = "milestone_paid", Topic.PAYOUTS
    DROP_WON = "drop_won", Topic.PAYOUTS
    INVITED_TO_PROJECT = "invited_to_project", Topic.INVITATIONS
    INVITED_TO_APPLY = "invited_to_apply", Topic.INVITATIONS
    HIRED = "hired", Topic.INVITATIONS
    MESSAGE_RECEIVED = "message_received", Topic.MESSAGES
    CO_SIGN_REQUESTED = "co_sign_requested", Topic.DECISIONS
    MILESTONE_HANDED_IN = "milestone_handed_in", Topic.DECISIONS
    DROP_NEEDS_RANKING = "drop_needs_ranking", Topic.DECISIONS
    APPEAL_MADE = "appeal_made", Topic.APPEALS
    DISPUTE_OPENED = "dispute_opened", Topic.APPEALS
    JOB_FINISHED = "job_finished", Topic.FINISHED_JOBS
    DROP_UNENTERED = "drop_unentered", Topic.FINISHED_JOBS
    CONTRACT_FINISHED = "contract_finished", Topic.FINISHED_JOBS
    FUNDS_LOW = "funds_low", Topic.LOW_FUNDS
    FUNDS_OUT = "funds_out", Topic.LOW_FUNDS
    BUDGET_LOW = "budget_low", Topic.LOW_FUNDS
    BUDGET_USED_UP = "budget_used_up", Topic.LOW_FUNDS
    WORK_WITHDRAWN = "work_withdrawn", Topic.WITHDRAWN_WORK
    WORK_UNFUNDED = "work_unfunded", Topic.LOW_FUNDS


class Notice(Model):
    id: UUID = Field(default_factory=new_id)
    account_id: UUID
    news: News
    path: str  # of the page that shows more
    count: int = 1
    amount_micros: int = 0
    title: str = ""  # of its job
    reason: str = ""
    author_id: UUID | None = None  # of those two, which are erased with that account
    once_key: str | None = None  # an account gets one notice with a key


class KeptNotice(Notice):
    is_read: bool
    created_at: datetime


def joined(notices: Iterable[Notice]) -> list[Notice]:
    """Those that say the same to the same person become one, with their counts and amounts."""
    alike: dict[tuple[object, ...], Notice] = {}
    for one in notices:
        sense = (one.account_id, one.news, one.path, one.title, one.reason)
        if (first := alike.get(sense)) is not None:
            amount_micros = first.amount_micros + one.amount_micros
            one = first.but(count=first.count + one.count, amount_micros=amount_micros)
        alike[sense] = one
    return list(alike.values())
