"""A review's filter, as conditions on submissions."""

from datetime import datetime

from sqlalchemy import ColumnElement, exists, func, true

from domain.collection.filters import SOON, Only, ReviewFilter
from domain.collection.submissions import OPEN, PAID, WITHHELD
from store.accounts.tables import appeals
from store.collection.projects.tables import answers, project_people
from store.collection.tables import submissions

_OTHERS = submissions.alias("others")
_WAS_PAID_BEFORE = exists().where(
    _OTHERS.c.contributor_id == submissions.c.contributor_id,
    _OTHERS.c.buyer_id == submissions.c.buyer_id,
    _OTHERS.c.id != submissions.c.id,
    _OTHERS.c.status.in_(sorted(PAID)),
)
_IS_FLAGGED = exists().where(
    answers.c.submission_id == submissions.c.id,
    answers.c.is_too_fast | answers.c.is_right.is_(False),
)


def matching(wanted: ReviewFilter, now: datetime) -> ColumnElement[bool]:
    condition = {
        Only.DUE_SOON: submissions.c.status.in_(sorted(OPEN))
        & (submissions.c.deadline <= now + SOON),
        Only.NEWCOMERS: ~_WAS_PAID_BEFORE,
        Only.FLAGGED: _IS_FLAGGED,
        Only.APPEALED: exists().where(appeals.c.id == submissions.c.id),
    }.get(wanted.only, true())
    if wanted.words:
        # A search of a withheld text would give it away, a letter at a time.
        condition &= submissions.c.status.not_in(sorted(WITHHELD))
        condition &= func.strpos(func.lower(submissions.c.text), func.lower(wanted.words)) > 0
    if wanted.person:
        condition &= exists().where(
            project_people.c.project_id == submissions.c.job_id,
            project_people.c.account_id == submissions.c.contributor_id,
            project_people.c.pseudonym == wanted.person,
        )
    return condition
