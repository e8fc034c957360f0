"""Notices in words. Each sentence is whole in `texts`, and a user's words stand apart from it."""

from collections.abc import Sequence

import jinja2
import pydantic_core

from domain.events.mail import Mail
from domain.money.money import dollars
from domain.notices.notices import NOTICES, Notice
from domain.text import one_line

MAX_IN_A_MAIL = 20
MAX_PUSH_CHARACTERS = 300  # of its body, which keeps it within a push service's 4,096 bytes

_TEXTS = jinja2.Environment(
    loader=jinja2.PackageLoader(__package__, "texts"),
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    auto_reload=False,
)


def headline(notice: Notice) -> str:
    amount = dollars(notice.amount_micros)
    return _say("headline", news=notice.news, count=notice.count, amount=amount)


_TEXTS.filters |= {"headline": headline, "one_line": one_line}


def mail_of(notices: Sequence[Notice], recipient: str, base_url: str, token: str) -> Mail:
    unsubscribe_url = f"{base_url}/unsubscribe/{token}"
    body = _say(
        "mail",
        shown=notices[:MAX_IN_A_MAIL],
        has_more=len(notices) > MAX_IN_A_MAIL,
        base_url=base_url,
        unsubscribe_url=unsubscribe_url,
    )
    return Mail(
        recipient=recipient,
        subject=_subject(notices),
        body=f"{body}\n",
        unsubscribe_url=unsubscribe_url,
    )


def push_of(notices: Sequence[Notice]) -> str:
    """What `push-worker.js` shows. A browser shows one push with a tag, however often it comes."""
    first, is_alone = notices[0], len(notices) == 1
    lines = (first.title, first.reason) if is_alone else map(headline, notices[:MAX_IN_A_MAIL])
    shown = {
        "title": _subject(notices),
        "body": "\n".join(filter(None, map(one_line, lines)))[:MAX_PUSH_CHARACTERS],
        "path": first.path if is_alone else NOTICES,
        "tag": first.id,
    }
    return pydantic_core.to_json(shown).decode()


def _subject(notices: Sequence[Notice]) -> str:
    return headline(notices[0]) if len(notices) == 1 else _say("several", count=len(notices))


def _say(name: str, **facts: object) -> str:
    return _TEXTS.get_template(f"{name}.txt").render(facts).strip()
