"""Handing one push to a browser's push service: RFC 8030, encrypted by 8291 and signed by 8292."""

import time
from email.utils import parseaddr
from http import HTTPStatus
from urllib.parse import urlsplit

import http_ece
from cryptography.hazmat.primitives.asymmetric import ec
from joserfc import jwt
from joserfc.jwk import ECKey
from temporalio import activity

from activities.outbound import NoAnswer, post_for_status
from domain.commands.messages import Ref
from domain.events.webhooks import ANSWER_WITHIN, reachable_networks
from domain.notices.push import GOOD_FOR, Pushed, Subscription, published
from domain.settings import Settings
from store.database import Database
from store.notices import pushes

_GONE = (HTTPStatus.NOT_FOUND, HTTPStatus.GONE)
_SIGNED_FOR_SECONDS = 12 * 3600


class PushActivities:
    def __init__(self, db: Database, settings: Settings) -> None:
        self._db = db
        self._reachable = reachable_networks(settings)
        self._contact = f"mailto:{parseaddr(settings.mail_from)[1]}"

    @activity.defn(name="send_push")
    async def send(self, ref: Ref) -> Pushed:
        async with self._db.connection() as conn:
            if (found := await pushes.find(conn, ref.id)) is None:
                return Pushed(summary="not sent")
            key = await pushes.vapid_key(conn)
        push, browser = found
        headers = {
            "Authorization": self._authorization(key, browser.endpoint),
            "Content-Encoding": "aes128gcm",
            "Content-Type": "application/octet-stream",
            "TTL": str(int(GOOD_FOR.total_seconds())),
            "Topic": push.id.hex,  # a repeat replaces one that the service still holds
        }
        body = _encrypted(push.payload, browser)
        try:
            status = await post_for_status(
                browser.endpoint, headers, body, self._reachable, ANSWER_WITHIN
            )
        except NoAnswer as trouble:
            return Pushed(summary=str(trouble), is_worth_repeating=True)
        if status == HTTPStatus.TOO_MANY_REQUESTS or status >= HTTPStatus.INTERNAL_SERVER_ERROR:
            return Pushed(summary=str(status), is_worth_repeating=True)
        async with self._db.connection() as conn:
            if status in _GONE:
                await pushes.drop_endpoint(conn, browser.endpoint)
            await pushes.remove(conn, push.id)
        return Pushed(summary=str(status))

    def _authorization(self, key: ec.EllipticCurvePrivateKey, endpoint: str) -> str:
        url = urlsplit(endpoint)
        claims = {
            "aud": f"{url.scheme}://{url.netloc}",
            "exp": int(time.time()) + _SIGNED_FOR_SECONDS,
            "sub": self._contact,
        }
        token = jwt.encode({"alg": "ES256"}, claims, ECKey.import_key(key))
        return f"vapid t={token}, k={published(key)}"


def _encrypted(payload: str, browser: Subscription) -> bytes:
    body: bytes = http_ece.encrypt(
        payload.encode(),
        private_key=ec.generate_private_key(ec.SECP256R1()),
        dh=browser.public_key,
        auth_secret=browser.auth_secret,
        version="aes128gcm",
    )
    return body
