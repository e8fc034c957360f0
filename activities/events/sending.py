"""Sending an event to a webhook."""

import time
from typing import Any
from uuid import UUID

import httpx
import pydantic_core
from temporalio import activity

from activities.events.deliveries import read_delivery
from activities.kind import BodyWriter
from activities.kinds import KINDS
from activities.outbound import NoAnswer, post_for_status
from domain.commands.messages import Ref
from domain.events import webhooks as rules
from domain.events.webhooks import Answer, Dialect
from domain.settings import Settings
from store.database import Connection, Database
from store.events import events, keyring


async def _plain_body(conn: Connection, event_id: UUID, _: Settings) -> dict[str, Any]:
    return (await events.get(conn, event_id)).record().model_dump(mode="json")


_BODIES: dict[Dialect, BodyWriter] = {
    Dialect.OPENTRAIN: _plain_body,
    **{dialect: writer for kind in KINDS for dialect, writer in kind.webhook_bodies.items()},
}


class SendingActivities:
    def __init__(self, db: Database, settings: Settings) -> None:
        self._db = db
        self._settings = settings
        self._reachable = rules.reachable_networks(settings)

    @activity.defn(name="send_event")
    async def send(self, ref: Ref) -> Answer:
        async with self._db.connection() as conn:
            if (found := await read_delivery(conn, ref.id)) is None or found[1].status.has_ended:
                return Answer(summary="not sent")
            webhook, delivery = found
            secret = rules.unseal_secret(await keyring.load(conn, self._settings), webhook)
            if secret is None:
                return Answer(summary="not sent: the operator's key does not open its secret")
            published = await _BODIES[webhook.dialect](conn, delivery.event_id, self._settings)
        vendor = "FirstHandAPI" if webhook.dialect is Dialect.FIRSTHAND else "OpenTrain"
        sender = f"{vendor}-Partner" if webhook.dialect is Dialect.PARTNER else vendor
        body = pydantic_core.to_json(published)
        headers = {
            "Content-Type": "application/json",
            "User-Agent": f"{sender}-Webhooks/1.0 (compatible; Gleanery)",
            f"X-{vendor}-Event": published["type"],
            f"X-{vendor}-Delivery": str(delivery.id),
            # The wall's time and not the workflow's: the receiver compares it with its own.
            f"X-{vendor}-Signature": rules.signature(secret, body, int(time.time())),
        }
        try:
            status = await post_for_status(
                webhook.url, headers, body, self._reachable, rules.ANSWER_WITHIN
            )
        except NoAnswer as trouble:
            return Answer(summary=str(trouble))
        return Answer(is_accepted=httpx.codes.is_success(status), summary=str(status))
