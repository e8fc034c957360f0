"""What the two sides of an appeal are told."""

from domain.accounts.complaints import Ruling
from domain.accounts.records import Record
from domain.notices.notices import MY_WORK, News, Notice


def appealed(work: Record) -> Notice:
    """The appeal's words are for an operator."""
    return _to_buyer(work, News.APPEAL_MADE)


def charged(work: Record) -> Notice:
    """Its contributor hears of the payment, as of any that is late."""
    return _to_buyer(work, News.APPEAL_CHARGED).but(amount_micros=work.amount_micros or 0)


def ruled(work: Record, ruling: Ruling) -> Notice:
    news = News.APPEAL_UPHELD if ruling is Ruling.UPHELD else News.APPEAL_DISMISSED
    return _to_buyer(work, news).but(account_id=work.author_id, path=MY_WORK)


def _to_buyer(work: Record, news: News) -> Notice:
    return Notice(
        account_id=work.buyer_id,
        news=news,
        path=work.desk_path,
        title=work.title,
        author_id=work.buyer_id,
    )
