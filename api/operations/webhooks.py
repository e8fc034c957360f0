"""Subscribing to events."""

from collections.abc import Collection

from api.gateway import Gateway
from domain import webhooks as rules
from domain.accounts import Caller
from domain.events import EventType
from domain.ids import new_id
from domain.tokens import new_secret
from domain.webhooks import Dialect, Webhook
from store import webhooks


def check_may_hear(caller: Caller, event_types: Collection[EventType]) -> None:
    for event_type in event_types:
        caller.require(event_type.scope)


async def subscribe(
    gateway: Gateway,
    caller: Caller,
    dialect: Dialect,
    url: str,
    event_types: Collection[EventType],
    description: str = "",
) -> Webhook:
    rules.check_url(url, gateway.settings)
    check_may_hear(caller, event_types)
    webhook = Webhook(
        id=new_id(),
        account_id=caller.account.id,
        creator_id=caller.person.id,
        url=url,
        event_types=event_types,
        secret=new_secret(rules.SECRET_PREFIX),
        dialect=dialect,
        description=description,
        created_at=gateway.now(),
    )
    async with gateway.db.transaction() as tx:
        await webhooks.add(tx, webhook)
    return webhook
