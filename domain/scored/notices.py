"""What the contributors and the buyer of a scored job are told."""

from collections.abc import Iterator
from uuid import UUID

from domain.accounts.complaints import VOIDED
from domain.notices.notices import News, Notice
from domain.scored.changes import ScoredChanges
from domain.scored.events import ScoredEvent


def of_changes(changes: ScoredChanges) -> Iterator[Notice]:
    job, happened = changes.job, {event.type for event in changes.events}
    if ScoredEvent.SCORED_FILE_RECEIVED in happened:
        return  # its sender sees the answer, and knows what a retry replaces

    def told(account_id: UUID, news: News, **facts: object) -> Notice:
        path = f"{'/desk' if news is News.JOB_FINISHED else ''}/scored/{job.id}"
        notice = Notice(account_id=account_id, news=news, path=path, author_id=job.account_id)
        return notice.but(title=job.terms.heading, **facts)

    rejected = [
        changes.files[event.subject_id]
        for event in changes.events
        if event.type is ScoredEvent.SCORED_FILE_REJECTED
    ]
    for file in rejected:
        if file.reasoning.endswith(VOIDED) and file.deadline is None:
            yield told(file.contributor_id, News.WORK_VOIDED)
        else:
            yield told(file.contributor_id, News.WORK_REJECTED, reason=file.reasoning)
    for file in (changes.files[file_id] for file_id in changes.paid_late_ids):
        yield told(file.contributor_id, News.WORK_PAID_LATE, amount_micros=file.net_micros)
    if ScoredEvent.SCORED_JOB_CANCELLED in happened:
        holders = {slot.contributor_id for slot in changes.slots.values()}
        for person_id in holders - {file.contributor_id for file in rejected}:
            yield told(person_id, News.JOB_CANCELLED)
    if ScoredEvent.SCORED_JOB_COMPLETED in happened:
        yield told(job.account_id, News.JOB_FINISHED)
