"""What a drop's sender and entrants are told."""

from collections.abc import Iterator
from uuid import UUID

from domain.drops.changes import DropChanges
from domain.drops.drops import DropStatus
from domain.notices.notices import News, Notice

_TO_ITS_SENDER = {
    DropStatus.AWAITING_RANKING: News.DROP_NEEDS_RANKING,
    DropStatus.VERIFIED: News.JOB_FINISHED,
    DropStatus.FAILED: News.DROP_UNENTERED,
}


def of_changes(changes: DropChanges) -> Iterator[Notice]:
    drop = changes.drop
    if drop.status is changes.before.status:
        return

    def told(account_id: UUID, news: News, path: str) -> Notice:
        return Notice(
            account_id=account_id, news=news, path=path, title=drop.title, author_id=drop.account_id
        )

    if news := _TO_ITS_SENDER.get(drop.status):
        yield told(drop.account_id, news, f"/desk/drops/{drop.id}")
    if drop.status is DropStatus.VERIFIED:
        for entry in drop.entries:
            news = News.DROP_WON if entry.paid_micros else News.DROP_LOST
            notice = told(entry.person_id, news, f"/drops/{drop.id}")
            yield notice.but(amount_micros=entry.paid_micros, reason=entry.rationale)
