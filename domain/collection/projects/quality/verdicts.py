"""What gold and checks decide of a page, under `review: auto`."""

from collections.abc import Sequence
from datetime import datetime
from uuid import UUID

from domain.collection.projects.answers import Answered
from domain.collection.projects.projects import Project
from domain.collection.projects.quality.checks import needs_check
from domain.collection.projects.quality.gold import Record, Standard, standard_of
from domain.collection.reviews import Decision, Review
from domain.collection.submissions import Status, Submission

_BY_GOLD = "Rejected automatically: "
_BY_CHECKS = "Other contributors checked this, and most said that it is not what was asked for."


def verdict_on(
    project: Project,
    page: Submission,
    answered: Sequence[Answered],
    record: Record,
    now: datetime,
    *,
    is_barred: bool,
    is_final: bool,
) -> Review | None:
    """None leaves it to its buyer, or to the timer. It is final when the timer is about to pay."""
    standard = standard_of(project)
    is_trusted = standard is not None and standard.is_met_by(record) and not is_barred

    def review(decision: Decision, reason: str | None = None, *item_ids: UUID) -> Review:
        named = item_ids or None
        return Review(submission_ids=(page.id,), decision=decision, reason=reason, item_ids=named)

    if page.status is Status.REJECTED:  # the gold that failed them may have been flagged since
        is_by_gold = (page.reason or "").startswith(_BY_GOLD) and page.can_be_reconsidered(now)
        return review(Decision.OVERTURN) if is_by_gold and is_trusted else None
    if is_barred and standard is not None:
        return review(Decision.REJECT, _BY_GOLD + _shortfall(project, standard, record))
    if project.checked_id is not None:  # a vote is paid for once it could have been outvoted
        return review(Decision.APPROVE) if all(one.item.is_done for one in answered) else None

    outcomes = {one.item.id: _outcome(project, one, is_final) for one in answered}
    failed = [item_id for item_id, outcome in outcomes.items() if outcome is False]
    is_whole = None not in outcomes.values() and (is_trusted or standard is None)
    if failed and (is_whole or is_final or len(failed) == page.answer_count):
        return review(Decision.REJECT, _BY_CHECKS, *failed)
    return review(Decision.APPROVE) if is_whole and outcomes else None


def _outcome(project: Project, answered: Answered, is_final: bool) -> bool | None:
    """Where there is nothing to check, only gold can vouch for an answer."""
    answer = answered.answers[0]
    if answer.votes is not None:
        return answer.votes.outcome(is_final=is_final)
    is_vouched_for = project.terms.gold and not needs_check(
        project.terms, answered.item, answer.values
    )
    return True if is_vouched_for else None


def _shortfall(project: Project, standard: Standard, record: Record) -> str:
    if record.is_asleep:
        return f"You passed {record.let_through} answers that all the other checkers failed."
    if project.checked_id is not None:
        what = "votes of yours were right, where all the other checkers agreed"
    else:
        what = "answers of yours were right, on items whose right answer the buyer had given"
    needed = f"{100 * standard.min_accuracy:g}%"
    return f"{record.right} of {record.answered} {what}. This project needs {needed}."
